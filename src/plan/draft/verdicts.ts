import { type KitFile, pathOf, type Step } from '../../kits/history.js';
import { isManifest } from '../../kits/paths.js';
import type { Judge, Verdict } from '../judge.js';

const MANY_NEW_FILES = 15;
const MOST = 0.7;
const OUTWEIGHS = 3;

/** The owner has ported a large feature, such as teams, in their own way: most of its new files are there. */
function isTakenOver(judge: Judge, steps: readonly Step[]): boolean {
  const created = steps.filter(({ before }) => !before);
  return (
    created.length >= MANY_NEW_FILES && created.filter(({ file }) => judge.copyOf(file)).length >= created.length * MOST
  );
}

/** A file's verdict is one thing; read beside the commit's other files, some cases become clear. */
export function verdictsOfCommit(judge: Judge, steps: readonly Step[]): Map<Step, Verdict> {
  const verdicts = new Map(
    steps.filter((step) => !isManifest(pathOf(step))).map((step) => [step, judge.verdict(step)]),
  );
  if (isTakenOver(judge, steps)) return new Map([...verdicts.keys()].map((step) => [step, { kind: 'present' }]));
  const edits = [...verdicts].filter(([step]) => step.before && step.after && judge.copyOf(step.file));
  const lacked = edits.filter(([, { kind }]) => kind === 'missing');
  const isOld = (steps[0]?.commit ?? 0) <= judge.site.era;
  const isPlainlyLacked = lacked.some(([step]) => judge.copyOf(step.file)?.isUntouched);
  const isHeld =
    !isPlainlyLacked && (isOld || (lacked.length === 0 && edits.some(([, { kind }]) => kind === 'present')));
  const held = edits.filter(([, { kind }]) => kind === 'present');
  const hasEveryNewFile = steps.every((step) => step.before || judge.copyOf(step.file));
  // The app started with this change and nearly all files still show it, so the owner has rewritten the others.
  const isRewritten = isOld && !isPlainlyLacked && hasEveryNewFile && held.length >= lacked.length * OUTWEIGHS;
  for (const [step] of isRewritten ? lacked : []) verdicts.set(step, { kind: 'present' });
  for (const [step, verdict] of verdicts) {
    // Upstream took this part back later: it is due only if the app lacks the rest too.
    if (verdict.kind === 'undone') verdicts.set(step, { kind: isHeld ? 'present' : 'missing' });
    // The feature was reverted as a whole, so its new files are missing with it and were not singled out.
    const isReverted =
      !step.before && verdict.kind === 'skip' && verdict.reason === 'removed' && lacked.length === edits.length;
    if (isReverted && (isOld ? isPlainlyLacked : lacked.length > 0)) verdicts.set(step, judge.verdictAsNew(step));
  }
  return verdicts;
}

export function stepsByFile(steps: Iterable<Step>): Map<KitFile, Step[]> {
  const byFile = new Map<KitFile, Step[]>();
  for (const step of steps) byFile.set(step.file, [...(byFile.get(step.file) ?? []), step]);
  return byFile;
}
