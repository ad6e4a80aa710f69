import { shipsBehaviour } from '../../catalog/kind.js';
import { pathOf, type Step } from '../../kits/history.js';
import { isTest } from '../../kits/paths.js';
import { MANIFESTS } from '../../manifests/json.js';
import type { Verdict } from '../judge.js';
import type { Draft } from './draft.js';

/** When all of a change is for code that the app is not built on, there is nothing to merge by hand either. */
export function dismissHands(draft: Draft): void {
  for (const [file, { note }] of draft.hands) {
    const copy = draft.judge.copyOf(file);
    const reason = copy?.isUntouched ? 'untouched' : 'customized';
    draft.skips.set(file, {
      kind: 'skip',
      note,
      ...(copy ? { status: 'differs', reason } : { status: 'new', reason: 'needs-earlier' }),
    });
  }
  draft.hands.clear();
}

/** Packages are there for the feature's code. When the app has and gets none of that, it needs none of them. */
export function dropIdlePackages(draft: Draft, verdicts: ReadonlyMap<Step, Verdict>): void {
  const code = [...verdicts].filter(([step]) => step.after && shipsBehaviour(pathOf(step)));
  const isLeftOut = ([{ file }]: [Step, Verdict]): boolean =>
    /^(removed|needs-earlier)$/.test(draft.skips.get(file)?.reason ?? '');
  if (code.length === 0 || !code.every(isLeftOut) || draft.ports.size + draft.hands.size > 0) return;
  for (const name of MANIFESTS) {
    for (const plan of draft.manifests[name].writes) {
      draft.manifests[name] = draft.manifests[name].keeping(plan, 'It is for code that your app does not have.');
    }
  }
}

/** A feature that adds files, and cannot be wired into this app, would only leave loose ends there. */
export function foreignCore({ hands, own }: Draft): string | undefined {
  const isCore = (step: Step): boolean => !step.before && !isTest(pathOf(step));
  const hand = [...own.values()].flat().some(isCore)
    ? [...hands.values()].find(({ isForeign }) => isForeign)
    : undefined;
  return hand && `${hand.note} Move the app onto that first, or port this by hand.`;
}
