import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan, Item, PlannedFile } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import type { PlanOptions } from '../options.js';
import { diffText, itemDetails, itemDiff } from './item.js';
import type { Style } from './style.js';
import { itemName, itemNames, STATE_NAMES, shortCommit, sizeAndMarks } from './wording.js';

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

function skippedLine(file: PlannedFile, style: Style): string {
  const reason = file.status === 'already-present' ? 'already has the change' : (file.reason ?? file.status);
  return fileLine(file.path, terminalLine(file.note ?? reason), style);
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

export function warningLines(plan: FeaturePlan, style: Style): string[] {
  return plan.warnings.map((warning) => style.yellow(style.wrap(`Warning: ${terminalLine(warning)}`, '', '  ')));
}

export const MIGRATION_ADVICE = 'Run `php artisan migrate:status` first: a migration can fail on a database with data.';

/** Everything that a feature would do, with the diff of each question. */
export function planText(plan: FeaturePlan, style: Style, options: PlanOptions): string {
  const { feature, files, items } = plan;
  const source = `${kitRepository(plan.app.kit)} ${shortCommit(feature)}, ${feature.date}, ${sizeAndMarks(plan)}`;
  const followUps = feature.followUps.map(({ id, title }) => `Fixed later by ${id}: ${title}`);
  const head = [
    `${style.bold(terminalLine(feature.title))} (${feature.id}): ${STATE_NAMES[plan.state]}`,
    style.dim(source),
    style.dim(feature.url),
    ...[...feature.notes, ...followUps].map((note) => style.wrap(terminalLine(note))),
    ...warningLines(plan, style),
  ].join('\n');
  if (plan.answer !== null) return `${head}\n\n${style.wrap(terminalLine(plan.answer))}`;

  const section = (heading: string, entries: string[], separator: string, advice = ''): string => {
    const title = style.bold(`${heading} (${entries.length})`) + (advice && `\n${style.wrap(advice, '  ')}`);
    return entries.length === 0 ? '' : `${title}\n${entries.join(separator)}`;
  };
  const asked = (wanted: (item: Item) => boolean): string[] =>
    items.filter(wanted).map((i) => itemText(plan, i, style));
  const applied = files
    .filter(({ action }) => action === 'apply')
    .map((file) => appliedLine(plan, file, style, options));
  const skipped = files.filter(({ action }) => action === 'skip').map((file) => skippedLine(file, style));
  return [
    head,
    section('Applied without asking', applied, '\n'),
    section(
      'Your call',
      asked(({ kind }) => kind !== 'hand' && kind !== 'migration'),
      '\n\n',
    ),
    section(
      'Migrations',
      asked(({ kind }) => kind === 'migration'),
      '\n\n',
      MIGRATION_ADVICE,
    ),
    section(
      'Merge by hand',
      asked(({ kind }) => kind === 'hand'),
      '\n\n',
    ),
    section('Skipped', skipped, '\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
