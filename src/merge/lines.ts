import { diffSequences, type Hunk, splitLines } from '../text/align.js';
import type { Versions } from './document.js';

/**
 * How close the two sides' edits may be.
 * - `apart`: an unchanged line lies between them, as git asks.
 * - `adjacent`: they may touch if each rewrites lines one for one.
 * - `entries`: each line stands alone, so they may touch and add at the same place.
 */
export type Closeness = 'apart' | 'adjacent' | 'entries';

export interface LineMerge {
  /** Null when any hunk conflicts. */
  text: string | null;
  conflicts: Hunk[];
}

const CONTEXT_LINES = 3;

export function mergeLines(texts: Versions<string>, closeness: Closeness): LineMerge {
  // With a line end on every line, a change to the last one does not involve the one before.
  const [base, theirs, ours] = [texts.base, texts.theirs, texts.ours].map((text) =>
    splitLines(text === '' || text.endsWith('\n') ? text : `${text}\n`),
  ) as [string[], string[], string[]];
  const owned = diffSequences(base, ours);
  const ownLines = new Set(owned.flatMap((own) => ours.slice(own.toStart, own.toEnd).map((line) => line.trim())));
  const result = [...ours];
  const conflicts: Hunk[] = [];

  for (const hunk of diffSequences(base, theirs).reverse()) {
    const removed = base.slice(hunk.fromStart, hunk.fromEnd);
    let added = theirs.slice(hunk.toStart, hunk.toEnd);
    const touching = owned.filter((own) => own.fromStart <= hunk.fromEnd && hunk.fromStart <= own.fromEnd);
    const wasMoved = removed.some(
      (line) => hasWords(line) && ownLines.has(line.trim()) && !added.some((other) => other.trim() === line.trim()),
    );
    if (!wasMoved && touching.some((own) => holds(own, ours.slice(own.toStart, own.toEnd), hunk, added))) continue;
    if (closeness === 'entries' && removed.length === 0)
      added = added.filter((line) => isBlank(line) || !ownLines.has(line.trim()));
    if (closeness === 'entries' && removed.length === 0 && added.every(isBlank) && touching.length > 0) continue;

    const above = owned.findLast((own) => own.fromEnd <= hunk.fromStart);
    const position = hunk.fromStart + (above ? above.toEnd - above.fromEnd : 0);
    const addsAgain =
      added.some(hasWords) && added.filter(hasWords).every((line) => ownLines.has(line.trim()) && !base.includes(line));
    const fits = touching.every((own) => mayTouch(hunk, own, closeness)) && !addsAgain;
    if (fits && (closeness === 'entries' || isOnlyPlace(base, hunk, ours, position))) {
      result.splice(position, removed.length, ...added);
    } else conflicts.unshift(hunk);
  }
  const text = result.join('');
  const keepsOpenEnd = texts.ours !== '' && !texts.ours.endsWith('\n');
  return { text: conflicts.length > 0 ? null : keepsOpenEnd ? text.replace(/\n$/, '') : text, conflicts };
}

function isBlank(line: string): boolean {
  return line.trim() === '';
}

function hasWords(line: string): boolean {
  return /\w/.test(line);
}

/** The owner made the same edit, perhaps with lines of their own next to it. */
function holds(own: Hunk, ownLines: string[], hunk: Hunk, added: string[]): boolean {
  if (own.fromStart > hunk.fromStart || own.fromEnd < hunk.fromEnd) return false;
  if (added.length === 0) return ownLines.length === 0;

  if (ownLines.join('') === added.join('')) return true;
  return added.some(hasWords) && `\n${ownLines.join('')}`.includes(`\n${added.join('')}`);
}

function mayTouch(hunk: Hunk, own: Hunk, closeness: Closeness): boolean {
  const overlaps = own.fromStart < hunk.fromEnd && hunk.fromStart < own.fromEnd;
  const isLineForLine = (edit: Hunk): boolean => edit.fromEnd - edit.fromStart === edit.toEnd - edit.toStart;
  if (overlaps || closeness === 'apart') return false;
  return closeness === 'entries' || (isLineForLine(hunk) && isLineForLine(own));
}

/** The hunk's lines and what still matches around them are found once in each file, or as often in both. */
function isOnlyPlace(base: string[], hunk: Hunk, ours: string[], position: number): boolean {
  const length = hunk.fromEnd - hunk.fromStart;
  let above = 0;
  let below = 0;
  while (
    above < CONTEXT_LINES &&
    hunk.fromStart > above &&
    base[hunk.fromStart - above - 1] === ours[position - above - 1]
  )
    above++;
  while (
    below < CONTEXT_LINES &&
    hunk.fromEnd + below < base.length &&
    base[hunk.fromEnd + below] === ours[position + length + below]
  )
    below++;
  const window = base.slice(hunk.fromStart - above, hunk.fromEnd + below);
  if (!window.some(hasWords)) return base.length === window.length;
  const occurrences = (lines: string[]): number =>
    lines.filter((_, start) => window.every((line, offset) => lines[start + offset] === line)).length;
  return occurrences(base) === occurrences(ours);
}
