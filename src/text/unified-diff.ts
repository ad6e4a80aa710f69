import { diffSequences, type Hunk, splitLines } from './align.js';
import { decodeText } from './codec.js';

const CONTEXT_LINES = 3;

/** The hunks of a unified diff, with no file header. One line for a binary file; empty when the text is the same. */
export function unifiedDiff(edit: { path: string; from: Buffer | null; to: Buffer | null }): string {
  const from = edit.from ? decodeText(edit.from) : '';
  const to = edit.to ? decodeText(edit.to) : '';
  if (from === null || to === null) return describeBinary(edit.from, edit.to);

  const fromLines = splitLines(from);
  const toLines = splitLines(to);
  return groupNeighbours(diffSequences(fromLines, toLines))
    .map((group) => formatGroup(group, fromLines, toLines))
    .join('');
}

function describeBinary(from: Buffer | null, to: Buffer | null): string {
  if (!from) return `Binary file added (${to?.length} bytes)\n`;
  if (!to) return `Binary file deleted (${from.length} bytes)\n`;
  return from.equals(to) ? '' : `Binary file changed (${from.length} to ${to.length} bytes)\n`;
}

function groupNeighbours(hunks: Hunk[]): Hunk[][] {
  const groups: Hunk[][] = [];
  let previousEnd = Number.NEGATIVE_INFINITY;
  for (const hunk of hunks) {
    if (hunk.fromStart - previousEnd > 2 * CONTEXT_LINES) groups.push([]);
    groups.at(-1)?.push(hunk);
    previousEnd = hunk.fromEnd;
  }
  return groups;
}

function formatGroup(group: Hunk[], from: string[], to: string[]): string {
  const [first] = group;
  const last = group.at(-1);
  if (!first || !last) return '';
  const leading = Math.min(CONTEXT_LINES, first.fromStart);
  const trailing = Math.min(CONTEXT_LINES, from.length - last.fromEnd);
  const fromRange = formatRange(first.fromStart - leading, last.fromEnd + trailing);
  const toRange = formatRange(first.toStart - leading, last.toEnd + trailing);

  let body = '';
  let position = first.fromStart - leading;
  for (const hunk of group) {
    body += formatLines(' ', from.slice(position, hunk.fromStart));
    body += formatLines('-', from.slice(hunk.fromStart, hunk.fromEnd));
    body += formatLines('+', to.slice(hunk.toStart, hunk.toEnd));
    position = hunk.fromEnd;
  }
  return `@@ -${fromRange} +${toRange} @@\n${body}${formatLines(' ', from.slice(position, position + trailing))}`;
}

function formatRange(start: number, end: number): string {
  return `${end === start ? start : start + 1},${end - start}`;
}

function formatLines(sign: string, lines: string[]): string {
  return lines.map((line) => sign + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`)).join('');
}
