import { type KitFile, pathOf, type Step, type Version } from '../../kits/history.js';
import { isMigration } from '../../kits/paths.js';
import type { Draft, HandMerge } from '../draft/draft.js';
import type { FileEdit, Item, PlannedFile } from '../plan.js';
import type { Port } from '../port.js';
import { type Entry, editsOf, newItem, plannedFile } from './item.js';

export const EARLIER = 'earlier';

type Standing = Pick<PlannedFile, 'path' | 'upstreamPath' | 'status' | 'reason' | 'editedLater'>;

/** What the evidence shows about the file, whatever is then done with it. */
export function standingOf({ site, judge }: Draft, steps: readonly Step[]): Standing {
  const [first, last] = [steps[0] as Step, steps.at(-1) as Step];
  const copy = judge.copyOf(last.file);
  const print = (version: Version | null): string | undefined => site.history.facts.blobs[version?.oid ?? '']?.[2];
  const editedLater = last.after !== null && print(last.file.steps.at(-1)?.after ?? null) !== print(last.after);
  const known = { path: site.files.fullPath(judge.pathOf(last)), upstreamPath: pathOf(last), editedLater };
  if (!copy) {
    const namesake = site.layout.namesakeOf(last.file) !== undefined;
    return { ...known, status: 'new', reason: first.before ? 'needs-earlier' : namesake ? 'moved' : 'added' };
  }
  const reason = copy.isUntouched ? 'untouched' : 'customized';
  if (!last.after) return { ...known, status: 'deleted-upstream', reason };
  if (copy.place.isMoved) return { ...known, status: 'new', reason: 'moved' };
  const isRenamed =
    !isMigration(known.upstreamPath) &&
    steps.some(({ before, after }) => before?.path === copy.place.kitPath && after?.path !== before.path);
  return { ...known, status: isRenamed ? 'deleted-upstream' : 'differs', reason };
}

function kitBytes({ site }: Draft, file: KitFile, version: Version | null): Buffer | null {
  if (!version) return null;
  const text = site.kit.text(file, version);
  return text === null ? (site.history.bytes(version.oid) ?? null) : Buffer.from(text);
}

/** The feature's own version of the file, never the kit's latest. */
function takeEdits(draft: Draft, { file, after }: Step, to: string | null): FileEdit[] | null {
  const { site, judge } = draft;
  if (!after || to === null || draft.untakeable.has(file)) return null;
  const from = judge.copyOf(file)?.place.path ?? null;
  const content = site.kit.text(file, after) ?? kitBytes(draft, file, after);
  return editsOf(site, { from, to, content, mode: site.files.entry(from ?? '')?.mode ?? after.mode });
}

function question(
  port: Port,
  { status, reason }: Standing,
  isStrict: boolean,
): Pick<Item, 'kind' | 'summary' | 'lossless'> | null {
  const isUntouched = reason === 'untouched';
  if (isMigration(port.to ?? port.from ?? '') && port.to !== null) {
    const summary =
      port.from === null
        ? 'Add this migration. Run php artisan migrate:status first: on a database with data it can fail.'
        : 'Edit this migration. A database that has run it stays as it is; php artisan migrate:status shows whether yours has.';
    return { kind: 'migration', summary, lossless: true };
  }
  if (port.to === null) {
    const summary = isUntouched
      ? 'Delete it, as upstream did. You had not changed it.'
      : 'Delete it, as upstream did. Your changes to it go with it.';
    return { kind: 'delete', summary, lossless: isUntouched };
  }
  if (port.from === null) return null;
  if (port.from !== port.to) {
    return {
      kind: 'rename',
      summary: `Rename it to ${port.to}, as upstream did${isUntouched ? '' : ', with your changes'}.`,
      lossless: true,
    };
  }
  if (status === 'new')
    return {
      kind: 'moved',
      summary: `Upstream has this code in ${pathOf(port.steps[0] as Step)}. Its change fits your file.`,
      lossless: true,
    };
  if (isUntouched)
    return isStrict ? { kind: 'merge', summary: 'You had not changed it. Apply the change.', lossless: true } : null;
  return { kind: 'merge', summary: 'Customized. The change fits your version, and your text stays.', lossless: true };
}

export function needsEarlier(draft: Draft, port: Port): boolean {
  return port.steps.some((step) => !draft.isOwn(step));
}

/** A file that builds on earlier changes has no item of its own: it is written by the one `earlier` item. */
export function portEntry(draft: Draft, port: Port): Entry {
  const { site } = draft;
  const standing = standingOf(draft, port.steps);
  if (port.from !== null && !draft.judge.copyOf(port.file))
    Object.assign(standing, { path: site.files.fullPath(port.from), reason: 'moved' });
  const edits = editsOf(site, port);
  const asked = question(port, standing, site.asksForUntouched);
  if (needsEarlier(draft, port)) {
    if (port.from === null) standing.reason = 'needs-earlier';
    const note = 'It needs earlier kit changes.';
    if (asked?.kind !== 'migration')
      return { file: plannedFile({ ...standing, action: 'ask', item: EARLIER, note }), items: [] };
  }
  if (!asked) return { file: plannedFile({ ...standing, action: 'apply', edits }), items: [] };
  const isOwnersText = port.from !== null && draft.judge.copyOf(port.file)?.isUntouched === false;
  const take = isOwnersText ? takeEdits(draft, port.steps.at(-1) as Step, port.to) : null;
  const item = newItem({ id: `file:${standing.path}`, path: standing.path, ...asked, edits, take });
  return { file: plannedFile({ ...standing, action: 'ask', item: item.id, note: asked.summary }), items: [item] };
}

export function handEntry(draft: Draft, file: KitFile, steps: readonly Step[], { note, partial }: HandMerge): Entry {
  const standing = standingOf(draft, steps);
  const { path } = standing;
  const [first, last] = [steps[0] as Step, steps.at(-1) as Step];
  const from = partial ? Buffer.from(partial.upstream) : kitBytes(draft, file, first.before);
  const upstreamChange: FileEdit = {
    path,
    from,
    to: kitBytes(draft, file, last.after),
    mode: last.after?.mode ?? '100644',
  };
  const take = takeEdits(draft, last, draft.judge.pathOf(last));
  const hand = newItem({
    id: `hand:${path}`,
    kind: 'hand',
    path,
    summary: note,
    lossless: false,
    upstreamChange,
    take,
  });
  const summary = 'Customized. Part of the change fits and stands alone; apply that part.';
  const fitting = partial
    ? [newItem({ id: `file:${path}`, kind: 'partial', path, summary, edits: editsOf(draft.site, partial.port) })]
    : [];
  return { file: plannedFile({ ...standing, action: 'ask', item: hand.id, note }), items: [...fitting, hand] };
}

export function earlierItem(draft: Draft, ports: readonly Port[]): Item {
  const { site, judge } = draft;
  const steps = [
    ...ports.flatMap((port) => port.steps.filter((step) => !draft.isOwn(step))),
    ...draft.broughtManifests,
  ];
  const commits = [...new Set(steps.map(({ commit }) => commit))].sort((a, b) => a - b);
  const brings = commits.flatMap((index) => {
    const change = site.catalog.changes[index];
    const paths = [
      ...new Set(steps.filter(({ commit }) => commit === index).map((step) => site.files.fullPath(judge.pathOf(step)))),
    ];
    return change ? [{ id: change.feature.id, title: change.feature.title, commit: change.commit.sha, paths }] : [];
  });
  const count = (number: number, thing: string): string => `${number} ${thing}${number === 1 ? '' : 's'}`;
  const customized = ports.filter(({ file }) => judge.copyOf(file)?.isUntouched === false);
  const yours = customized.length > 0 ? `, ${customized.length} of them customized` : '';
  return newItem({
    id: EARLIER,
    kind: 'earlier',
    path: null,
    summary: `Bring in what this builds on from ${count(brings.length, 'earlier kit change')}: ${count(ports.length, 'file')}${yours}.`,
    lossless: customized.every(({ to }) => to !== null),
    edits: ports.flatMap((port) => editsOf(site, port)),
    brings,
  });
}
