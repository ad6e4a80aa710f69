import type { FileEdit, Item, ManifestKeyChange } from '../../plan/plan.js';
import { terminalLine, visibleText } from '../../render/escape.js';
import { unifiedDiff } from '../../text/unified-diff.js';
import type { Style } from './style.js';
import { count } from './wording.js';

const INDENT = '    ';

function diffLine(line: string, style: Style): string {
  if (line.startsWith('+')) return style.green(line);
  if (line.startsWith('-')) return style.red(line);
  return line.startsWith('@@') ? style.dim(line) : line;
}

/** The whole diff of each edit, under its path unless that is the one path `named` above it already. */
export function diffText(edits: readonly FileEdit[], style: Style, named: string | null = null): string {
  const lines = edits.flatMap((edit) => {
    const remark = edit.from === null ? ' (new)' : edit.to === null ? ' (deleted)' : '';
    const hunks = visibleText(unifiedDiff(edit)).replace(/\n$/, '').split('\n');
    const heading = edits.length === 1 && edit.path === named ? [] : [style.bold(terminalLine(edit.path)) + remark];
    return [...heading, ...hunks.map((line) => diffLine(line, style))];
  });
  return lines.map((line) => INDENT + line).join('\n');
}

function keyLine({ key, upstreamBefore, upstreamAfter, yours, applied, note }: ManifestKeyChange): string {
  let change = `goes from ${upstreamBefore} to ${upstreamAfter}`;
  if (upstreamBefore === null) change = `adds ${upstreamAfter}`;
  else if (upstreamAfter === null) change = `removes ${upstreamBefore}`;
  const values = `the kit ${change}; you have ${yours ?? 'none'}`;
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
    return [style.dim(`${INDENT}The kit's change:`), diffText([item.upstreamChange], style, item.path)];
  }
  return item.edits.length === 0 ? [] : [diffText(item.edits, style, item.path)];
}

/** For an owner who is not sure: their file, the kit's, and how the two differ. */
export function bothFiles({ take }: Item, style: Style): string[] {
  const whole = (heading: string, content: Buffer | null): string[] =>
    content === null || content.includes(0)
      ? []
      : [`  ${style.bold(heading)}\n${visibleText(content.toString()).trimEnd().replace(/^/gm, INDENT)}`];
  return (take ?? []).flatMap((edit) => [
    ...whole('Your file', edit.from),
    ...whole("The kit's file", edit.to),
    `  ${style.bold("From yours to the kit's")}\n${diffText([edit], style)}`,
  ]);
}
