import { type KitCommit, type KitFile, pathOf, type Step } from '../../kits/history.js';
import { isManifest } from '../../kits/paths.js';
import type { FrameworkMajor } from '../../manifests/frameworks.js';
import { MANIFESTS, type ManifestName } from '../../manifests/json.js';
import type { Judge, Skip, Verdict } from '../judge.js';
import { port } from '../port.js';
import { checkTake, offerPartial } from './alternatives.js';
import { settle } from './bring.js';
import { placeOnEarlier } from './builds-on.js';
import { Draft, type Obstacle } from './draft.js';
import { dismissHands, dropIdlePackages, foreignCore } from './loose-ends.js';
import { majorsNeededBy } from './majors.js';
import { keepUsedPackages } from './unused-packages.js';
import { stepsByFile, verdictsOfCommit } from './verdicts.js';

export interface Worked {
  draft: Draft;
  /** All of the feature's steps, also those that the app has. */
  steps: ReadonlyMap<KitFile, readonly Step[]>;
  blockedBy: FrameworkMajor[];
  /** Why the feature cannot come in at all, if not for a major. */
  refusal?: string;
}

function isDue({ kind }: Verdict): boolean {
  return kind === 'missing' || kind === 'builds-on';
}

function misfit({ judge, site }: Draft, step: Step): Obstacle {
  const copy = judge.copyOf(step.file);
  if (!step.before)
    return {
      note: copy?.isUntouched
        ? 'You have an older kit file of this name, with another job.'
        : 'You have a file of your own here.',
    };
  if (copy?.text === null) return { note: 'You changed this binary file.' };
  if (!copy?.isUntouched) return { note: 'You changed the same code.' };
  const skipped = step.file.steps.filter(({ commit }) => commit > copy.floor && commit < step.commit);
  const bumps = skipped.flatMap(({ commit }) => site.history.facts.changes[commit]?.bumps ?? []);
  const major = bumps.findLast((bump) => (site.packages.majorOf(bump.framework) ?? bump.major) < bump.major);
  const named = major ?? bumps.at(-1);
  return {
    note: named
      ? `It builds on the kit's rewrite of this file for ${named.framework} ${named.major}.`
      : 'It builds on kit changes that do not fit.',
    major,
  };
}

function toHand(draft: Draft, file: KitFile, obstacle: Obstacle): void {
  draft.ports.delete(file);
  draft.hands.set(file, obstacle);
}

function place(draft: Draft, file: KitFile, steps: readonly Step[]): void {
  const { judge, site } = draft;
  const last = steps.at(-1) as Step;
  const isNew = !judge.copyOf(file);
  const namesake = isNew ? site.layout.namesakeOf(file) : undefined;
  const ported = port(judge, steps);
  if (namesake)
    toHand(draft, file, { note: `You have a file of this name at ${namesake}. Adding upstream's would make two.` });
  else if (isNew && /\.tsx?$/.test(pathOf(last)) && site.layout.isConvertedFolder(pathOf(last))) {
    toHand(draft, file, { note: 'You turned the files beside it into JavaScript, and this one is TypeScript.' });
  } else if (ported) draft.ports.set(file, ported);
  else toHand(draft, file, misfit(draft, steps[0] as Step));
}

function draftFiles(
  judge: Judge,
  verdicts: ReadonlyMap<Step, Verdict>,
  manifests: readonly Step[],
  kept: Map<KitFile, Skip>,
): Draft {
  const own = stepsByFile(
    [...verdicts].flatMap(([step, verdict]) => (isDue(verdict) && !kept.has(step.file) ? [step] : [])),
  );
  const draft = new Draft(judge, own);
  for (const [step, verdict] of verdicts)
    if (verdict.kind === 'skip' && !own.has(step.file)) draft.skips.set(step.file, verdict);
  for (const [file, skip] of kept) draft.skips.set(file, skip);
  for (const step of manifests) {
    const name = pathOf(step) as ManifestName;
    const isLacked = [...own.values()]
      .flat()
      .some((other) => other.commit === step.commit && judge.copyOf(other.file)?.isUntouched);
    // What differs from a change that the app started with is the owner's doing.
    if (step.commit > judge.site.era || isLacked) draft.manifests[name] = draft.manifests[name].withStep(step);
  }

  const onEarlier = new Map<KitFile, number>();
  for (const [file, steps] of own) {
    const verdict = verdicts.get(steps[0] as Step);
    if (verdict?.kind === 'builds-on') onEarlier.set(file, verdict.commit);
    else if (judge.copyOf(file) || steps.at(-1)?.after) place(draft, file, steps);
  }
  const hasSome = [...verdicts].some(([step, { kind }]) => kind === 'present' && judge.copyOf(step.file));
  const isAllThereIs = !hasSome && draft.ports.size + draft.hands.size === 0;
  const placed = [...draft.ports.keys()];
  const obstacleTo = (file: KitFile): Obstacle | null => {
    const ported = draft.ports.get(file);
    return ported ? draft.attempt(() => settle(draft, ported)) : null;
  };
  const deletions = placed.filter((file) => draft.ports.get(file)?.to === null);
  for (const file of placed.filter((one) => !deletions.includes(one))) {
    const obstacle = obstacleTo(file);
    if (obstacle) toHand(draft, file, obstacle);
  }
  for (const [file, commit] of onEarlier) placeOnEarlier(draft, file, commit, isAllThereIs);
  // Last, when it is known which of a file's users are rewritten.
  for (const file of deletions) {
    const obstacle = obstacleTo(file);
    if (!obstacle) continue;
    const reason = judge.copyOf(file)?.isUntouched ? 'untouched' : 'customized';
    const note = `Upstream deleted it, and it stays. ${obstacle.note.replace('It takes away', 'It provides')}`;
    const skip: Skip = { kind: 'skip', status: 'deleted-upstream', reason, note };
    // Other files may have counted on this one being gone.
    return draftFiles(judge, verdicts, manifests, new Map(kept).set(file, skip));
  }
  return draft;
}

/** Works out which files a feature's commits write, which are left to the owner, and what waits for what. */
export function workOut(judge: Judge, commits: readonly KitCommit[], options: { withAlternatives: boolean }): Worked {
  const { site } = judge;
  const steps = stepsByFile(commits.flatMap((commit) => commit.steps));
  const verdicts = new Map<Step, Verdict>();
  const manifests: Step[] = [];
  const blockedBy: FrameworkMajor[] = [];
  for (const commit of commits) {
    const ofCommit = verdictsOfCommit(judge, commit.steps);
    const ownManifests = commit.steps.filter((step) => isManifest(pathOf(step)));
    const due = [...ofCommit].flatMap(([step, verdict]) => (isDue(verdict) ? [step] : []));
    const majors = [...due, ...(commit.index > site.era ? ownManifests : [])].flatMap((step) =>
      majorsNeededBy(site, step),
    );
    // One chore that needs a newer framework does not hold up the others.
    if (majors.length > 0 && commits.length > 1) continue;
    blockedBy.push(...majors);
    manifests.push(...ownManifests);
    for (const [step, verdict] of ofCommit) verdicts.set(step, verdict);
  }
  if (blockedBy.length > 0) {
    const due = [...verdicts].flatMap(([step, verdict]) => (verdict.kind === 'present' ? [] : [step]));
    return { draft: new Draft(judge, stepsByFile([...due, ...manifests])), steps, blockedBy };
  }

  const draft = draftFiles(judge, verdicts, manifests, new Map());
  const [replaced] = MANIFESTS.flatMap((name) => keepUsedPackages(draft, name) ?? []);
  const hands = [...draft.hands.values()];
  if (draft.ports.size === 0 && hands.every(({ major }) => major))
    blockedBy.push(...hands.flatMap(({ major }) => major ?? []));
  if (draft.ports.size === 0 && hands.every(({ isForeign }) => isForeign)) dismissHands(draft);
  if (commits.length === 1) dropIdlePackages(draft, verdicts);
  const refusal = replaced ?? foreignCore(draft);
  if (options.withAlternatives) {
    const customized = [...draft.ports.keys()].filter((file) => judge.copyOf(file)?.isUntouched === false);
    for (const file of [...draft.hands.keys(), ...customized]) checkTake(draft, file);
    for (const file of draft.hands.keys()) offerPartial(draft, file);
  }
  return { draft, steps, blockedBy, refusal: commits.length > 1 ? undefined : refusal };
}
