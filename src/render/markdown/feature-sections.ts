import type { FeaturePlan, Item, ItemKind, PlannedFile } from '../../plan/plan.js';
import { inlineCode, markdownText } from '../escape.js';
import type { ReportedFeature } from '../report.js';
import { boxName, itemKey, TICK_ALL, takeKey } from './box-keys.js';
import { box } from './boxes.js';
import { type Diff, entries, type Layout, type Page } from './budget.js';
import { type Block, bullets, codeList, count, folded, indented, paragraphs, section, sentence } from './text.js';

export const ASKED_AGAIN =
  '⚠️ **The file changed after you ticked it, so this is not applied.** Read the diff and tick again.';

const MIGRATION_ADVICE =
  'Run `php artisan migrate:status` first: a migration can fail on a database that already holds data.';
const HAND_ADVICE = 'Push your merge to this branch and tick the box.';
const TAKE_ADVICE = " Or comment `/upgrade-kit take <path>` for the kit's whole file.";
const DEPENDENCY_SECTION = /^require|dependencies$/i;
const MAX_CELL_LENGTH = 60;
const FILES_IN_THE_OPEN = 12;

function itemName(item: Item): string {
  if (item.path !== null) return inlineCode(item.path);
  return item.kind === 'adopt' ? "**Adopt the kit's version**" : '**Earlier kit changes**';
}

function itemNames(plan: FeaturePlan, ids: readonly string[]): string {
  return [...new Set(plan.items.filter(({ id }) => ids.includes(id)).map(itemName))].join(', ');
}

export function changesDependencies({ keys }: Item): boolean {
  return keys.some(({ key, applied }) => applied && DEPENDENCY_SECTION.test(key[0] ?? ''));
}

/** The diff under the table has the whole of a long value. */
function cell(value: string | null): string {
  if (value === null) return 'none';
  return inlineCode(value.length > MAX_CELL_LENGTH ? `${value.slice(0, MAX_CELL_LENGTH)}…` : value).replaceAll(
    '|',
    '\\|',
  );
}

/** Long values that begin alike are shown from shortly before they differ. */
function fromFirstDifference(values: readonly (string | null)[]): (string | null)[] {
  const [first = '', ...others] = values.flatMap((value) => value ?? []);
  const differences = others.map((other) => first.split('').findIndex((letter, at) => letter !== other[at]));
  const shared = Math.min(...differences.filter((at) => at >= 0), first.length);
  const isHidden = shared > MAX_CELL_LENGTH / 2 && shared < first.length && first.length > MAX_CELL_LENGTH;
  const start = isHidden ? first.lastIndexOf(' ', shared - MAX_CELL_LENGTH / 4) + 1 : 0;
  return values.map((value) => (value !== null && start > 0 ? `…${value.slice(start)}` : value));
}

function keyTable({ keys }: Item): Block {
  const differing = keys.filter(({ yours, upstreamAfter, applied }) => applied || yours !== upstreamAfter);
  const rows = differing.map(({ key, yours, upstreamBefore, upstreamAfter, applied, note }) => {
    const effect = applied ? "takes the kit's" : `keeps yours${note === null ? '' : `: ${markdownText(note)}`}`;
    const values = fromFirstDifference([yours, upstreamBefore, upstreamAfter]);
    return `| ${[key.join(' › '), ...values].map(cell).join(' | ')} | ${effect} |`;
  });
  const head = ['| Key | Yours | Kit before | Kit after | A tick |', '| --- | --- | --- | --- | --- |'];
  return rows.length > 0 && [...head, ...rows].join('\n');
}

function broughtAlong({ brings }: Item): Block {
  const lines = brings.map(({ title, paths }) => `${markdownText(title)}: ${codeList(paths)}`);
  return lines.length > 0 && folded(`What comes along (${lines.length})`, bullets(lines));
}

export function takeDiff(item: Item): Diff {
  return { label: 'What you lose (the lines marked -)', edits: item.take ?? [], path: item.path };
}

function itemDiff(item: Item, taken: boolean): Diff {
  if (taken) return takeDiff(item);
  if (item.upstreamChange !== null) return { label: "The kit's change", edits: [item.upstreamChange], path: item.path };
  return { label: 'Diff', edits: item.edits, path: item.path };
}

function itemEntry(item: Item, step: ReportedFeature, askedAgain: readonly string[]): (layout: Layout) => string {
  const choice = step.decisions[item.id]?.choice;
  const taken = choice === 'take';
  const diff = itemDiff(item, taken);
  const waiting = step.resolution.waiting.filter(({ waitsFor }) => waitsFor.includes(item.id)).length;
  const own = step.resolution.waiting.find(({ path }) => path === item.path)?.waitsFor.filter((id) => id !== item.id);
  const summary = taken ? "Replaced with the kit's whole file. Untick to get yours back." : sentence(item.summary);
  const holds = !choice && waiting > 0 ? ` ${count(waiting, 'file waits', 'files wait')} for this.` : '';
  const locks = changesDependencies(item) ? ' This also updates the lockfile.' : '';
  const stale = [itemKey(item), takeKey(item)].some((key) => askedAgain.includes(boxName(key)));
  return (layout) => {
    const label = `${itemName(item)}: ${summary}${locks}${holds}`;
    const details = paragraphs(
      stale && ASKED_AGAIN,
      choice !== undefined && !!own?.length && `Not applied yet: it waits for ${itemNames(step.plan, own)}.`,
      !layout.brief && !taken && keyTable(item),
      !layout.brief && broughtAlong(item),
      diff.edits.length > 0 && layout.diff(diff),
    );
    return paragraphs(box(taken ? takeKey(item) : itemKey(item), label, choice !== undefined), indented(details));
  };
}

function fileList(lines: string[], layout: Layout): Block {
  if (layout.brief) return false;
  return lines.length > FILES_IN_THE_OPEN ? folded('Files', bullets(lines)) : bullets(lines);
}

function appliedLines({ plan, resolution }: ReportedFeature): string[] {
  const untouched = new Set(plan.files.filter(({ reason }) => reason === 'untouched').map(({ path }) => path));
  return resolution.writes.map(({ path, content }) => {
    if (content === null) return `${inlineCode(path)}: deleted`;
    if (resolution.added.includes(path)) return `${inlineCode(path)}: new`;
    return `${inlineCode(path)}: ${untouched.has(path) ? 'you had not changed it' : 'after your tick'}`;
  });
}

function waitingLines({ plan, resolution }: ReportedFeature): string[] {
  const asked = new Set(plan.items.map(({ path }) => path));
  return resolution.waiting
    .filter(({ path }) => !asked.has(path))
    .map(({ path, waitsFor }) => `${inlineCode(path)}: needs ${itemNames(plan, waitsFor)}`);
}

function isLeftOut(file: PlannedFile): boolean {
  return file.action === 'skip' && file.status !== 'already-present';
}

export function skippedLines(plan: FeaturePlan): string[] {
  return plan.files
    .filter(isLeftOut)
    .map(({ path, note }) => `${inlineCode(path)}: ${sentence(note ?? 'you removed or declined it.')}`);
}

/** The boxes that one tick stands for; none when there are too few to be worth it. */
export function losslessKeys({ plan, decisions }: ReportedFeature): string[] {
  const keys = plan.items.filter(({ id, lossless }) => lossless && decisions[id]?.choice !== 'take').map(itemKey);
  return keys.length > 1 ? keys : [];
}

/** What one feature's pull request asks, has applied, and holds back. */
export function featureSections(step: ReportedFeature, ticked: readonly string[], askedAgain: readonly string[]): Page {
  const items = step.plan.items.map((item) => ({ kind: item.kind, render: itemEntry(item, step, askedAgain) }));
  const ofKind = (wanted: (kind: ItemKind) => boolean): typeof items => items.filter(({ kind }) => wanted(kind));
  const calls = ofKind((kind) => kind !== 'hand' && kind !== 'migration');
  const migrations = ofKind((kind) => kind === 'migration');
  const hands = ofKind((kind) => kind === 'hand');
  const [applied, waiting, skipped] = [appliedLines(step), waitingLines(step), skippedLines(step.plan)];
  const takeable = step.plan.items.some(({ kind, take }) => kind === 'hand' && take !== null);
  const lossless = losslessKeys(step).length;
  const withMigrations = step.plan.items.some((item) => item.kind === 'migration' && item.lossless);
  const tickAll = `**Tick all** that lose none of your code (${lossless} boxes${withMigrations ? ', migrations too' : ''}).`;

  return (layout) => {
    const boxes = (list: typeof items): string => entries(list, layout, ({ render }) => render(layout));
    // With boxes left out, one tick would stand for diffs that nobody has seen.
    const offersAll = lossless > 0 && layout.maxEntries >= items.length;
    const all = offersAll && box(TICK_ALL, tickAll, ticked.includes(TICK_ALL));
    return paragraphs(
      section('Applied', applied.length, fileList(applied, layout)),
      calls.length > 0 ? section('Your call', calls.length, all, boxes(calls)) : all,
      section('Migrations', migrations.length, MIGRATION_ADVICE, boxes(migrations)),
      section('Merge by hand', hands.length, HAND_ADVICE + (takeable ? TAKE_ADVICE : ''), boxes(hands)),
      section('Waiting', waiting.length, fileList(waiting, layout)),
      section('Left out', skipped.length, fileList(skipped, layout)),
    );
  };
}
