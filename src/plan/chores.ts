import type { Feature } from '../catalog/feature.js';
import type { KitCommit } from '../kits/history.js';
import { Draft } from './draft/draft.js';
import { stepsByFile } from './draft/verdicts.js';
import type { Judge } from './judge.js';
import type { FeaturePlan } from './plan.js';
import { port } from './port.js';
import { emptyPlan } from './present/feature-plan.js';
import { standingOf } from './present/file-entries.js';
import { plannedFile } from './present/item.js';

/**
 * The Maintenance entry spans most of an app's files, and is seldom wanted. For the catalog, one file that has to be
 * merged by hand settles its state; the entry then lists the files of the chores since the app began, and no items.
 */
export function choresNeedingHands(
  judge: Judge,
  commits: readonly KitCommit[],
  feature: Feature,
): FeaturePlan | undefined {
  const { site } = judge;
  const steps = stepsByFile(commits.filter(({ index }) => index > site.era).flatMap((commit) => commit.steps));
  const edited = [...steps].filter(([file]) => judge.copyOf(file) && !/\.(json|lock)$/.test(file.paths[0] ?? ''));
  const needsHands = edited.some(([, own]) => {
    const due = own.filter((step) => judge.verdict(step).kind === 'missing');
    return due.length > 0 && port(judge, due) === null;
  });
  if (!needsHands) return undefined;
  const draft = new Draft(judge, steps);
  const files = edited.map(([, own]) => plannedFile({ ...standingOf(draft, own), action: 'ask' }));
  return { ...emptyPlan(site, feature, files), state: 'needs-hand' };
}
