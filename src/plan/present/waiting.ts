import { remember } from '../../memo.js';
import type { Draft, Part } from '../draft/draft.js';
import type { Item } from '../plan.js';
import { EARLIER } from './file-entries.js';
import type { Entry } from './item.js';

/** Turns "this file needs that one" into the items that each file and item waits for, however indirectly. */
export function linkWaits(
  draft: Draft,
  entries: ReadonlyMap<Part, Entry>,
  shared: { earlier?: Item; adopt?: Item },
): void {
  const suppliers = new Map<Part, Set<Part>>();
  for (const [waiter, supplier] of draft.waits) remember(suppliers, waiter, () => new Set()).add(supplier);
  const together = [...entries].filter(([, { file }]) => file.item === EARLIER).map(([part]) => part);
  for (const part of together) suppliers.set(part, new Set([...(suppliers.get(part) ?? []), ...together]));

  const itemsBehind = (start: Part): string[] => {
    const reached = new Set([start]);
    for (const part of reached) for (const supplier of suppliers.get(part) ?? []) reached.add(supplier);
    reached.delete(start);
    const ids = [...reached].flatMap((part) => entries.get(part)?.file.item ?? []);
    const own = entries.get(start)?.file.item;
    return [...new Set([...(shared.adopt ? [shared.adopt.id] : []), ...ids])].filter((id) => id !== own);
  };
  for (const [part, { file, items }] of entries) {
    if (file.action === 'skip') continue;
    file.waitsFor = itemsBehind(part);
    for (const item of items) item.waitsFor = file.waitsFor;
    if (file.item === EARLIER && shared.earlier) shared.earlier.waitsFor = file.waitsFor;
  }
}
