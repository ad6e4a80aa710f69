import type { FileEdit, Item, ManifestKeyChange } from '../../plan/plan.js';
import { terminalLine, terminalText } from '../../render/escape.js';
import { unifiedDiff } from '../../text/unified-diff.js';
import type { Style } from './style.js';
import { count } from './wording.js';

const INDENT = '    ';

function diffLine(line: string, style: Style): string {
  if (line.startsWith('+')) return style.green(line);
  if (line.startsWith('-')) return style.red(line);
  return line.startsWith('@@') ? style.dim(line) : line;
}

/** The whole diff of each edit, under its path. */
export function diffText(edits: readonly FileEdit[], style: Style): string {
  const lines = edits.flatMap((edit) => {
    const remark = edit.from === null ? ' (new)' : edit.to === null ? ' (deleted)' : '';
    const hunks = terminalText(unifiedDiff(edit)).replace(/\n$/, '').split('\n');
    return [style.bold(terminalLine(edit.path)) + remark, ...hunks.map((line) => diffLine(line, style))];
  });
  return lines.map((line) => INDENT + line).join('\n');
}

function keyLine({ key, upstreamBefore, upstreamAfter, yours, applied, note }: ManifestKeyChange): string {
  const values = `the kit went from ${upstreamBefore ?? 'none'} to ${upstreamAfter ?? 'none'}, you have ${yours ?? 'none'}`;
  return `${key.join('.')}: ${values}${applied ? '.' : '. Yours stays.'}${note === null ? '' : ` ${note}`}`;
}

/** What comes along with an item, in words. */
export function itemDetails(item: Item, style: Style): string[] {
  const brought = item.brings.map(({ id, title, paths }) => `${title} (${id}): ${count(paths.length, 'file')}`);
  const lines = [...brought, ...item.keys.map(keyLine)];
  return lines.map((line) => style.wrap(terminalLine(line), `${INDENT}- `, `${INDENT}  `));
}

/** Exactly what a yes writes, or for a hand merge what upstream changed. */
export function itemDiff(item: Item, style: Style): string[] {
  if (item.upstreamChange !== null) {
    return [style.dim(`${INDENT}The kit's change:`), diffText([item.upstreamChange], style)];
  }
  return item.edits.length === 0 ? [] : [diffText(item.edits, style)];
}
