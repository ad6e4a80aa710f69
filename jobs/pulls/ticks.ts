import type { Decision, Decisions, FeaturePlan } from '../../src/plan/plan.js';
import { itemKey, TICK_ALL, takeKey } from '../../src/render/markdown/box-keys.js';
import { unhandledTicks } from '../../src/render/markdown/boxes.js';
import type { PullMarker } from '../../src/render/markdown/marker.js';

/** The keys that the owner says yes to. The tick-all box stands for the keys that were shown with it, and no others. */
export function wantedKeys(body: string, marker: PullMarker): Set<string> {
  const { ticked, unticked } = unhandledTicks(body, marker.ticked);
  const wanted = new Set([...marker.ticked, ...(ticked.includes(TICK_ALL) ? marker.lossless : [])]);
  for (const key of [TICK_ALL, ...unticked, ...(unticked.includes(TICK_ALL) ? marker.lossless : [])])
    wanted.delete(key);
  for (const key of ticked) if (key !== TICK_ALL) wanted.add(key);
  return wanted;
}

/** A key holds a digest of its diff, so one that was given to another diff decides nothing. */
export function decide(plan: FeaturePlan, keys: ReadonlySet<string>): Decisions {
  return Object.fromEntries(
    plan.items.flatMap((item): [string, Decision][] => {
      const { id, fingerprint } = item;
      if (item.take !== null && keys.has(takeKey(item))) return [[id, { choice: 'take', fingerprint }]];
      return keys.has(itemKey(item)) ? [[id, { choice: 'accept', fingerprint }]] : [];
    }),
  );
}

export function decidedKeys({ items }: FeaturePlan, decisions: Decisions): string[] {
  return items.flatMap((item) => {
    const choice = decisions[item.id]?.choice;
    return choice === undefined ? [] : [choice === 'take' ? takeKey(item) : itemKey(item)];
  });
}
