import { diffSequences } from '../../text/align.js';
import type { Versions } from '../document.js';
import { mergeLines } from '../lines.js';

const ONE_PER_BLOCK = /^@(?:returns?|var|extends)\b/;
const ONE_PER_NAME = /^(@param|@property)\b[^$]*(\$\w+)/;

export function isDocblock(source: string): boolean {
  return source.startsWith('/**');
}

/** Merges three versions of a comment that stands at `indent`. An empty base means that both sides added one. */
export function mergeComments(sources: Versions<string>, indent: string): string | null {
  const { base, theirs, ours } = sources;
  if (!isDocblock(theirs) || !isDocblock(ours)) return mergeLines(sources, 'adjacent').text;

  const [before, after, own] = [linesOf(base), linesOf(theirs), linesOf(ours)];
  const merged = base === '' ? withLines(own, after) : mergeDocLines(before, after, own);
  if (!merged || repeatedTags(merged) > repeatedTags(own)) return null;
  if (merged.join('\n') === own.join('\n')) return ours;
  if (merged.length === 1 && !ours.includes('\n')) return `/** ${merged[0]} */`;
  const written = new Map(ours.split('\n').map((line) => [contentOf(line), line]));
  const write = (line: string): string => {
    const source = written.get(line);
    return source && /^\s*\*(?!\/)/.test(source) && !source.includes('*/') ? source : `${indent} * ${line}`.trimEnd();
  };
  return ['/**', ...merged.map(write), `${indent} */`].join('\n');
}

function contentOf(line: string): string {
  return line
    .replace(/\*\/\s*$/, '')
    .replace(/^\s*(?:\/\*\*|\*) ?/, '')
    .trimEnd();
}

function linesOf(docblock: string): string[] {
  const text = docblock.split('\n').map(contentOf).join('\n').trim();
  return text === '' ? [] : text.split('\n');
}

/** Formatters pad tags into columns. */
function keyOf(line: string): string {
  return line.replace(/\s+/g, ' ');
}

/** Each of upstream's edits goes to the line that it replaces, wherever that stands; new lines go to the end. */
function mergeDocLines(before: string[], after: string[], own: string[]): string[] | null {
  const text = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');
  const asOwn = (lines: string[]): string[] =>
    lines.map((line) => own.find((other) => keyOf(other) === keyOf(line)) ?? line);
  const byLines = mergeLines({ base: text(asOwn(before)), theirs: text(asOwn(after)), ours: text(own) }, 'entries');
  if (byLines.text !== null) return byLines.text.split('\n').slice(0, -1);

  let merged = [...own];
  for (const hunk of diffSequences(before.map(keyOf), after.map(keyOf))) {
    const removed = before.slice(hunk.fromStart, hunk.fromEnd).map(keyOf);
    const added = after.slice(hunk.toStart, hunk.toEnd);
    const keys = merged.map(keyOf);
    const start = keys.findIndex((_, at) => removed.every((line, offset) => keys[at + offset] === line));
    if (removed.length === 0) merged = withLines(merged, added);
    else if (start >= 0) merged.splice(start, removed.length, ...added);
    else if (added.length === 0 || withLines(merged, added).length > merged.length) return null;
  }
  return merged;
}

/** `own` with the lines that it lacks: prose before its tags, and tags after them. */
function withLines(own: string[], lines: string[]): string[] {
  const keys = new Set(own.map(keyOf));
  const missing = lines.filter((line) => line !== '' && !keys.has(keyOf(line)));
  const [prose, tags] = split(own);
  const [newProse, newTags] = split(missing);
  if (missing.length === 0) return own;
  const parts = [prose, newProse, [...tags, ...newTags]].filter((part) => part.length > 0);
  return parts.flatMap((part, index) => (index === 0 ? part : ['', ...part]));
}

function split(lines: string[]): [string[], string[]] {
  const firstTag = lines.findIndex((line) => line.startsWith('@'));
  const prose = firstTag < 0 ? lines : lines.slice(0, firstTag);
  return [prose.at(-1) === '' ? prose.slice(0, -1) : prose, lines.slice(prose.length)];
}

function repeatedTags(lines: string[]): number {
  const tags = lines.flatMap((line) => ONE_PER_BLOCK.exec(line)?.[0] ?? ONE_PER_NAME.exec(line)?.slice(1).join() ?? []);
  return tags.length - new Set(tags).size;
}
