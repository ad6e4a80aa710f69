import { diffArrays } from 'diff/lib/diff/array.js';

/** `from[fromStart, fromEnd)` became `to[toStart, toEnd)`. */
export interface Hunk {
  fromStart: number;
  fromEnd: number;
  toStart: number;
  toEnd: number;
}

/** A stretch with no unique entry that needs more edits than this counts as rewritten, which bounds the cost. */
const MAX_EDITS = 200;

/** For each entry of `from`, the index of the same entry in `to`, or -1. Matches never cross. */
export function align(from: readonly string[], to: readonly string[]): number[] {
  const matches = new Array<number>(from.length).fill(-1);
  const open: Hunk[] = [{ fromStart: 0, fromEnd: from.length, toStart: 0, toEnd: to.length }];
  for (let range = open.pop(); range; range = open.pop()) {
    let { fromStart, fromEnd, toStart, toEnd } = range;
    while (fromStart < fromEnd && toStart < toEnd && from[fromStart] === to[toStart]) matches[fromStart++] = toStart++;
    while (fromStart < fromEnd && toStart < toEnd && from[fromEnd - 1] === to[toEnd - 1]) matches[--fromEnd] = --toEnd;
    if (fromStart === fromEnd || toStart === toEnd) continue;

    const inFrom = positions(from, fromStart, fromEnd);
    const inTo = positions(to, toStart, toEnd);
    const shared = [...inFrom].filter(([entry]) => inTo.has(entry));
    if (shared.length === 0) continue;
    const unique = shared.map(([entry, at]): Pair => [at, inTo.get(entry) ?? -1]).filter(([a, b]) => a >= 0 && b >= 0);
    if (unique.length === 0) {
      alignRepeated(from.slice(fromStart, fromEnd), to.slice(toStart, toEnd), (a, b) => {
        matches[fromStart + a] = toStart + b;
      });
      continue;
    }
    for (const [a, b] of longestRisingRun(unique)) {
      matches[a] = b;
      open.push({ fromStart, fromEnd: a, toStart, toEnd: b });
      fromStart = a + 1;
      toStart = b + 1;
    }
    open.push({ fromStart, fromEnd, toStart, toEnd });
  }
  return matches;
}

/** The stretches between the matches that `align` found. */
export function hunksOf(matches: readonly number[], toLength: number): Hunk[] {
  const hunks: Hunk[] = [];
  let fromStart = 0;
  let toStart = 0;
  for (let fromEnd = 0; fromEnd <= matches.length; fromEnd++) {
    const toEnd = matches[fromEnd] ?? toLength;
    if (toEnd < 0) continue;
    if (fromEnd > fromStart || toEnd > toStart) hunks.push({ fromStart, fromEnd, toStart, toEnd });
    fromStart = fromEnd + 1;
    toStart = toEnd + 1;
  }
  return hunks;
}

export function diffSequences(from: readonly string[], to: readonly string[]): Hunk[] {
  return hunksOf(align(from, to), to.length);
}

/** Each line keeps its line end, so joining them gives the text back. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export type Pair = readonly [number, number];

/** The most pairs whose second numbers rise, given pairs whose first numbers do. */
export function longestRisingRun(pairs: readonly Pair[]): Pair[] {
  type Link = { pair: Pair; previous: Link | undefined };
  const tails: Link[] = [];
  for (const pair of pairs) {
    let low = 0;
    for (let high = tails.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((tails[middle]?.pair[1] ?? 0) < pair[1]) low = middle + 1;
      else high = middle;
    }
    tails[low] = { pair, previous: tails[low - 1] };
  }
  const run: Pair[] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push(link.pair);
  return run.reverse();
}

/** Where each entry stands; -1 when it is repeated. */
function positions(entries: readonly string[], start: number, end: number): Map<string, number> {
  const found = new Map<string, number>();
  for (let index = start; index < end; index++) {
    const entry = entries[index] ?? '';
    found.set(entry, found.has(entry) ? -1 : index);
  }
  return found;
}

function alignRepeated(from: string[], to: string[], match: (from: number, to: number) => void): void {
  let a = 0;
  let b = 0;
  for (const change of diffArrays(from, to, { maxEditLength: MAX_EDITS }) ?? []) {
    if (change.added) b += change.count;
    else if (change.removed) a += change.count;
    else for (let left = change.count; left > 0; left--) match(a++, b++);
  }
}
