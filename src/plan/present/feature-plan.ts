import type { Feature, MajorBump } from '../../catalog/feature.js';
import { type KitFile, pathOf, type Step } from '../../kits/history.js';
import { isLockfile, isManifest, isTest } from '../../kits/paths.js';
import { LARGE_FEATURE_FILES, MAX_CUSTOMIZED_FILES } from '../../limits.js';
import { type FrameworkMajor, majorBump } from '../../manifests/frameworks.js';
import { MANIFESTS } from '../../manifests/json.js';
import type { Site } from '../app/site.js';
import type { Draft, Part } from '../draft/draft.js';
import type { Worked } from '../draft/work-out.js';
import type { FeaturePlan, FeatureState, Item, PlannedFile } from '../plan.js';
import { type Port, textOf } from '../port.js';
import { EARLIER, earlierItem, handEntry, needsEarlier, portEntry, standingOf } from './file-entries.js';
import { type Entry, newItem, plannedFile } from './item.js';
import { manifestEntry } from './manifest-entry.js';
import { findParallel } from './parallel.js';
import { signInWarnings } from './sign-in-warnings.js';
import { linkWaits } from './waiting.js';
import { packageWarnings, productionWarnings, typeWarnings, widenedTypeWarnings } from './warnings.js';

const PRESENT = 'Your app has this already: every file holds the change.';

function changesNothing({ files }: Site, port: Port): boolean {
  const { from, to, mode } = port;
  return (
    from !== null &&
    from === to &&
    textOf(port) !== null &&
    textOf(port) === files.text(from) &&
    mode === files.entry(from)?.mode
  );
}

function presentFile({ site, judge }: Draft, step: Step): PlannedFile {
  const path = site.files.fullPath(judge.pathOf(step));
  return plannedFile({ path, upstreamPath: pathOf(step), status: 'already-present', reason: null, action: 'skip' });
}

function fileEntry(draft: Draft, file: KitFile, steps: readonly Step[]): Entry {
  const [port, hand, skip] = [draft.ports.get(file), draft.hands.get(file), draft.skips.get(file)];
  if (hand) return handEntry(draft, file, draft.own.get(file) ?? steps, hand);
  if (port && !changesNothing(draft.site, port)) return portEntry(draft, port);
  const present = presentFile(draft, steps.at(-1) as Step);
  return {
    file: skip ? { ...present, status: skip.status, reason: skip.reason, note: skip.note } : present,
    items: [],
  };
}

function entriesOf({ draft, steps }: Worked): Map<Part, Entry> {
  const entries = new Map<Part, Entry>();
  for (const file of new Set([...steps.keys(), ...draft.ports.keys()])) {
    const own = steps.get(file) ?? draft.ports.get(file)?.steps ?? [];
    if (!isManifest(file.paths[0] ?? '')) entries.set(file, fileEntry(draft, file, own));
  }
  for (const name of MANIFESTS) {
    const entry = manifestEntry(
      draft,
      name,
      [...steps.values()].flat().filter((step) => pathOf(step) === name),
    );
    if (entry) entries.set(name, entry);
  }
  return entries;
}

function stateOf(files: readonly PlannedFile[], items: readonly Item[], leavesWork: boolean): FeatureState {
  if (leavesWork || items.some(({ lossless }) => !lossless)) return 'needs-hand';
  if (items.length > 0) return 'needs-ticks';
  if (files.some(({ action }) => action === 'apply')) return 'automatic';
  const isPresent = files.some(({ status }) => status === 'already-present');
  return isPresent && !files.some(({ status, upstreamPath }) => status === 'differs' && !isTest(upstreamPath))
    ? 'present'
    : 'not-applicable';
}

export function emptyPlan(site: Site, feature: Feature, files: PlannedFile[]): FeaturePlan {
  const open = files.filter(({ status }) => status !== 'already-present');
  return {
    ...{ app: site.app, feature, state: 'present', answer: null, blockedBy: [], files, items: [], warnings: [] },
    large: files.length > LARGE_FEATURE_FILES,
    touchesManifest: open.some(({ upstreamPath }) => isManifest(upstreamPath) || isLockfile(upstreamPath)),
  };
}

function withoutWrites(plan: FeaturePlan, state: FeatureState, answer: string): FeaturePlan {
  const files = plan.files.map(
    (file): PlannedFile => ({ ...file, action: 'skip', item: null, waitsFor: [], edits: [] }),
  );
  return { ...plan, state, answer, files, items: [], warnings: [] };
}

function bumpsOf(majors: readonly FrameworkMajor[]): MajorBump[] {
  return [...new Map(majors.map(majorBump).map((bump) => [bump.name, bump])).values()];
}

function blockedPlan({ draft, steps, blockedBy }: Worked, feature: Feature): FeaturePlan {
  const files = [...steps].map(([file, own]) => {
    const step = own.at(-1) as Step;
    if (isManifest(pathOf(step))) return { ...presentFile(draft, step), status: 'lockfile' as const };
    const verdict = draft.judge.verdict(step);
    if (verdict.kind === 'skip')
      return { ...presentFile(draft, step), status: verdict.status, reason: verdict.reason, note: verdict.note };
    return draft.own.has(file) ? plannedFile({ ...standingOf(draft, own), action: 'skip' }) : presentFile(draft, step);
  });
  const bumps = bumpsOf(blockedBy);
  const answer = `This needs ${bumps.map(({ name }) => name).join(' and ')} first. ${bumps.map(({ advice }) => advice).join(' ')}`;
  return { ...emptyPlan(draft.site, feature, files), state: 'blocked', answer, blockedBy: bumps };
}

/** A major is never applied. It counts as present once the app is on it, however it got there. */
export function majorPlan(site: Site, feature: Feature, majors: readonly FrameworkMajor[]): FeaturePlan {
  const plan = emptyPlan(site, feature, []);
  const used = majors.filter(({ framework }) => site.packages.majorOf(framework) !== undefined);
  const bumps = bumpsOf(used.filter(({ framework, major }) => (site.packages.majorOf(framework) ?? major) < major));
  if (used.length === 0)
    return { ...plan, state: 'not-applicable', answer: `Your app does not use ${majors[0]?.framework}.` };
  if (bumps.length === 0) return { ...plan, answer: `Your app is on ${feature.title} already.` };
  const answer = `${feature.title} is a major upgrade, too wide for one feature. ${bumps.map(({ advice }) => advice).join(' ')}`;
  return { ...plan, state: 'blocked', answer, blockedBy: bumps, touchesManifest: true };
}

export function featurePlan(worked: Worked, feature: Feature): FeaturePlan {
  if (worked.blockedBy.length > 0) return blockedPlan(worked, feature);
  const { draft } = worked;
  const entries = entriesOf(worked);
  const files = [...entries.values()].map(({ file }) => file);
  const brought = [...draft.ports.values()].filter((port) => entries.get(port.file)?.file.item === EARLIER);
  const earlier = brought.length > 0 ? earlierItem(draft, brought) : undefined;
  const [anchor] = brought;
  for (const port of [...draft.ports.values()].filter(
    (one) => anchor && needsEarlier(draft, one) && !brought.includes(one),
  )) {
    // A migration of an earlier change has a box of its own, but the two only make sense together.
    draft.wait(port.file, anchor?.file ?? port.file);
    draft.wait(anchor?.file ?? port.file, port.file);
  }
  const parallel = files.some(({ action }) => action !== 'skip') ? findParallel(worked) : undefined;
  const adopt = parallel && newItem({ id: 'adopt', kind: 'adopt', path: null, summary: parallel.summary });
  linkWaits(draft, entries, { earlier, adopt });
  const items = [adopt ?? [], earlier ?? [], ...[...entries.values()].map((entry) => entry.items)].flat();
  const state = stateOf(
    files,
    items,
    [...draft.skips.values()].some(({ leavesWork }) => leavesWork),
  );
  const plan = {
    ...emptyPlan(draft.site, feature, files),
    state,
    items,
    warnings: [productionWarnings, signInWarnings, packageWarnings, typeWarnings, widenedTypeWarnings].flatMap((find) =>
      find(draft),
    ),
    equivalents: parallel?.equivalents,
    hasNoPlace: parallel?.hasNoPlace,
  };

  const customized = files.filter(({ reason, action }) => reason === 'customized' && action === 'ask').length;
  if (customized > MAX_CUSTOMIZED_FILES) {
    const answer = `This touches ${customized} files that you customized, too many to go through as a list. Upgrade by hand, with upstream's commit as the guide.`;
    return withoutWrites(plan, 'needs-hand', answer);
  }
  if (worked.refusal !== undefined) return withoutWrites(plan, 'needs-hand', worked.refusal);
  if (state === 'present') return { ...plan, answer: PRESENT };
  if (files.some(({ action }) => action !== 'skip')) return plan;
  const why = files
    .filter(({ note }) => note !== null)
    .slice(0, 3)
    .map(({ path, note }) => `${path}: ${note}`);
  return {
    ...plan,
    answer: [
      'Nothing of this can be written to your app.',
      ...(files.length > 0 ? why : ['It only changes the installer.']),
    ].join(' '),
  };
}
