import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan, Item, ItemKind, PlannedFile } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import type { PlanOptions } from '../options.js';
import { diffText, itemDetails, itemDiff } from './item.js';
import type { Style } from './style.js';
import { itemName, itemNames, STATE_NAMES, shortCommit, sizeAndMarks } from './wording.js';

const MOST_PRESENT_NAMED = 5;

function waiting(plan: FeaturePlan, waitsFor: readonly string[]): string {
  return waitsFor.length === 0 ? '' : `; waits for ${itemNames(plan, waitsFor)}`;
}

function fileLine(path: string, remark: string, style: Style): string {
  const name = `  ${terminalLine(path)}`;
  if (!style.isTerminal || name.length + remark.length + 2 < style.width) return `${name}  ${style.dim(remark)}`;
  return `${name}\n${style.dim(style.wrap(remark, '    '))}`;
}

function appliedLine(plan: FeaturePlan, file: PlannedFile, style: Style, { diff }: PlanOptions): string {
  const what = file.status === 'new' ? 'new' : 'you had not changed it';
  const line = fileLine(file.path, what + waiting(plan, file.waitsFor), style);
  return diff ? `${line}\n${diffText(file.edits, style, file.path)}` : line;
}

function skippedLines(files: readonly PlannedFile[], style: Style): string[] {
  const present = files.filter(({ status }) => status === 'already-present');
  const folded = present.length > MOST_PRESENT_NAMED ? present : [];
  const lines = files
    .filter((file) => !folded.includes(file))
    .map(({ path, status, reason, note }) => {
      const why = note ?? (status === 'already-present' ? 'already has the change' : (reason ?? status));
      return fileLine(path, terminalLine(why), style);
    });
  return folded.length === 0 ? lines : [...lines, style.dim(`  ${folded.length} files already have the change.`)];
}

/** An item's name, what a yes does, and what depends on it. */
export function itemText(plan: FeaturePlan, item: Item, style: Style): string {
  const held = plan.files.filter(({ waitsFor }) => waitsFor.includes(item.id)).length;
  const sentences = [
    terminalLine(item.summary),
    held === 1 && '1 file waits for this.',
    held > 1 && `${held} files wait for this.`,
    item.waitsFor.length > 0 && `It waits for ${itemNames(plan, item.waitsFor)}.`,
  ];
  const summary = style.wrap(sentences.filter(Boolean).join(' '), '    ');
  return [`  ${style.bold(itemName(item))}`, summary, ...itemDetails(item, style), ...itemDiff(item, style)].join('\n');
}

/** What to know before a feature is applied, and again before it is deployed. */
export function cautionLines({ feature, warnings }: FeaturePlan, style: Style, indent = ''): string[] {
  const line = (text: string): string => style.wrap(terminalLine(text), indent, `${indent}  `);
  return [...feature.notes.map(line), ...warnings.map((warning) => style.yellow(line(`Warning: ${warning}`)))];
}

/** Everything that a feature would do, with the diff of each question. */
export function planText(plan: FeaturePlan, style: Style, options: PlanOptions): string {
  const { feature, files, items } = plan;
  const source = `${kitRepository(plan.app.kit)} ${shortCommit(feature)}, ${feature.date}, ${sizeAndMarks(plan)}`;
  const followUps = feature.followUps.map(({ id, title }) => `Fixed later by ${id}: ${title}`);
  const head = [
    `${style.bold(terminalLine(feature.title))} (${feature.id}): ${STATE_NAMES[plan.state]}`,
    style.dim(source),
    style.dim(feature.url),
    ...followUps.map((line) => style.wrap(terminalLine(line))),
    ...cautionLines(plan, style),
  ].join('\n');
  if (plan.answer !== null) return `${head}\n\n${style.wrap(terminalLine(plan.answer))}`;

  const section = (heading: string, entries: string[], size = entries.length): string =>
    size === 0 ? '' : `${style.bold(`${heading} (${size})`)}\n${entries.join('\n')}`;
  const questions = (heading: string, wanted: (kind: ItemKind) => boolean): string => {
    const texts = items.filter(({ kind }) => wanted(kind)).map((item) => itemText(plan, item, style));
    return section(heading, [texts.join('\n\n')], texts.length);
  };
  const applied = files.filter(({ action }) => action === 'apply');
  const skipped = files.filter(({ action }) => action === 'skip');
  return [
    head,
    section(
      'Applied without asking',
      applied.map((file) => appliedLine(plan, file, style, options)),
    ),
    questions('Your call', (kind) => kind !== 'hand' && kind !== 'migration'),
    questions('Migrations', (kind) => kind === 'migration'),
    questions('Merge by hand', (kind) => kind === 'hand'),
    section('Skipped', skippedLines(skipped, style), skipped.length),
  ]
    .filter(Boolean)
    .join('\n\n');
}
