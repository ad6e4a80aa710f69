import { align, type Hunk, hunksOf, longestRisingRun, type Pair } from '../../text/align.js';
import type { List, Phrase } from '../syntax/tree.js';
import { kindOf, namesIn } from './identity.js';
import { Similarity } from './similarity.js';
import { isWrapped } from './wrapping.js';

/** Alike enough wherever it stands; in the same place; and when nothing else could be meant. */
const MOVED = 0.7;
const IN_PLACE = 0.45;
const ONLY_CANDIDATE = 0.2;
/** By this much the best candidate must beat the next. */
const MARGIN = 0.1;
const MAX_COMPARISONS = 10_000;

interface Hints {
  /** Another key under which each item may be found: upstream's new text, when the owner has it already. */
  alsoKnownAs?: readonly (string | undefined)[];
  /** Items of `to` that are no edited version of any item: upstream's additions, when the owner has them already. */
  reserved?: (item: Phrase) => boolean;
}

/**
 * For each item of `from`, the index of its version in `to`, or -1. In doubt an item stays unmatched.
 */
export function matchItems(from: List, to: List, { alsoKnownAs = [], reserved }: Hints = {}): number[] {
  const matcher = new Matcher(from, to);
  matcher.matchUnique(matcher.fromNames, matcher.toNames);
  if (matcher.isOpen) matcher.matchUnique(keysOf(from), keysOf(to));
  if (matcher.isOpen) matcher.matchUnique(alsoKnownAs, keysOf(to));
  if (matcher.isOpen) matcher.matchRepeated();
  if (matcher.isOpen && reserved) matcher.reserve(reserved);
  if (matcher.isOpen) matcher.matchSimilar();
  return matcher.matches;
}

/** The matches that keep their order; -1 for the others. */
export function inOrder(matches: readonly number[]): readonly number[] {
  let highest = -1;
  const rises = (to: number): boolean => {
    highest = Math.max(highest, to);
    return to < 0 || to === highest;
  };
  if (matches.every(rises)) return matches;
  const ordered = matches.map(() => -1);
  const pairs = matches.map((to, from): Pair => [from, to]).filter(([, to]) => to >= 0);
  for (const [from, to] of longestRisingRun(pairs)) ordered[from] = to;
  return ordered;
}

function keysOf(list: List): string[] {
  return list.items.map((item) => item.key);
}

class Matcher {
  readonly matches: number[];
  readonly fromNames: readonly (string | null)[];
  readonly toNames: readonly (string | null)[];
  private readonly taken = new Set<number>();
  private readonly similarity: Similarity;
  private readonly scores = new Map<number, number>();

  constructor(
    private readonly from: List,
    private readonly to: List,
  ) {
    this.matches = from.items.map(() => -1);
    this.fromNames = namesIn(from);
    this.toNames = namesIn(to);
    this.similarity = new Similarity([from.items, to.items]);
  }

  /** Both sides still have an item to match. */
  get isOpen(): boolean {
    return this.taken.size < this.to.items.length && this.matches.includes(-1);
  }

  matchUnique(fromLabels: readonly (string | null | undefined)[], toLabels: readonly (string | null)[]): void {
    const inTo = uniquePositions(toLabels);
    uniquePositions(fromLabels).forEach((a, label) => {
      const b = inTo.get(label) ?? -1;
      if (a >= 0 && b >= 0 && this.matches[a] === -1 && !this.taken.has(b)) this.match(a, b);
    });
  }

  reserve(isReserved: (item: Phrase) => boolean): void {
    for (const [b, item] of this.to.items.entries()) if (isReserved(item)) this.taken.add(b);
  }

  /** Equal items between the same neighbours. */
  matchRepeated(): void {
    for (const { sources, targets } of this.gaps()) {
      const found = align(
        sources.map((a) => this.from.items[a]?.key ?? ''),
        targets.map((b) => this.to.items[b]?.key ?? ''),
      );
      for (const [index, a] of sources.entries()) this.match(a, targets[found[index] ?? -1] ?? -1);
    }
  }

  matchSimilar(): void {
    const everywhere = this.unmatched({
      fromStart: 0,
      fromEnd: this.matches.length,
      toStart: 0,
      toEnd: this.toNames.length,
    });
    const comparisons = everywhere.sources.length * everywhere.targets.length;
    if (comparisons === 0 || comparisons > MAX_COMPARISONS) return;
    if (this.from.items.length === 1 && this.to.items.length === 1) {
      const isPositional = this.from.role === 'arguments' || (this.from.role !== 'elements' && this.isSameKind(0, 0));
      if (isPositional && this.mayMatch(0, 0)) {
        this.match(0, 0);
        return;
      }
    }
    this.matchBest(everywhere.sources, everywhere.targets, MOVED);
    for (const { sources, targets } of this.gaps()) this.matchBest(sources, targets, IN_PLACE);
    for (const { sources, targets } of this.gaps()) this.matchByPlace(sources, targets);
  }

  private match(a: number, b: number): void {
    if (b < 0 || this.matches[a] !== -1) return;
    const [source, target] = [this.from.items[a] as Phrase, this.to.items[b] as Phrase];
    if (isWrapped(source, target, this.similarity) || isWrapped(target, source, this.similarity)) return;
    this.matches[a] = b;
    this.taken.add(b);
  }

  private gaps(): { sources: number[]; targets: number[] }[] {
    if (!this.isOpen) return [];
    return hunksOf(inOrder(this.matches), this.to.items.length).map((gap) => this.unmatched(gap));
  }

  private unmatched(gap: Hunk): { sources: number[]; targets: number[] } {
    return {
      sources: range(gap.fromStart, gap.fromEnd).filter((a) => this.matches[a] === -1),
      targets: range(gap.toStart, gap.toEnd).filter((b) => !this.taken.has(b)),
    };
  }

  private matchBest(sources: number[], targets: number[], threshold: number): void {
    for (const a of sources) {
      const b = targets.reduce((best, other) => (this.score(a, other) > this.score(a, best) ? other : best), -1);
      const score = this.score(a, b);
      if (score < threshold || this.taken.has(b)) continue;
      const rivals = [
        ...targets.filter((other) => other !== b).map((other) => this.score(a, other)),
        ...sources.filter((other) => other !== a).map((other) => this.score(other, b)),
      ];
      if (rivals.every((rival) => rival <= score - MARGIN)) this.match(a, b);
    }
  }

  /** As many items of a kind on both sides of a gap are taken in order, unless another pairing fits better. */
  private matchByPlace(sources: number[], targets: number[]): void {
    const kindAt = (list: List, index: number): string => kindOf(list.items[index] as Phrase);
    const isOnlyPair = sources.length === 1 && targets.length === 1;
    let previous = -1;
    for (const a of sources) {
      const kind = kindAt(this.from, a);
      const ofKind = sources.filter((other) => kindAt(this.from, other) === kind);
      const candidates = targets.filter((other) => kindAt(this.to, other) === kind);
      const b = ofKind.length === candidates.length ? (candidates[ofKind.indexOf(a)] ?? -1) : -1;
      if (b <= previous || !this.mayMatch(a, b)) continue;
      const score = this.score(a, b);
      const needsNoLikeness = isOnlyPair && (kind === 'text' || this.from.role === 'arguments');
      if (score < ONLY_CANDIDATE && !needsNoLikeness) continue;
      if (targets.some((other) => this.score(a, other) > score + MARGIN)) continue;
      if (sources.some((other) => this.score(other, b) > score + MARGIN)) continue;
      this.match(a, b);
      previous = b;
    }
  }

  private isSameKind(a: number, b: number): boolean {
    return kindOf(this.from.items[a] as Phrase) === kindOf(this.to.items[b] as Phrase);
  }

  /** Items of different names are different things, unless one is plainly the other renamed. */
  private mayMatch(a: number, b: number): boolean {
    const [source, target] = [this.from.items[a], this.to.items[b]];
    if (!source || !target || source.role !== target.role) return false;
    const [oldName, newName] = [this.fromNames[a], this.toNames[b]];
    if (!oldName || !newName || oldName === newName) return true;
    if (this.from.role === 'lines' && kindOf(source) === '-') return this.similarity.of(source, target) >= IN_PLACE;
    const canBeRenamed = this.from.role === 'statements' || this.from.role === 'children';
    return canBeRenamed && !this.toNames.includes(oldName) && this.similarity.of(source, target) >= MOVED;
  }

  private score(a: number, b: number): number {
    if (b < 0) return 0;
    const slot = a * this.to.items.length + b;
    let score = this.scores.get(slot);
    if (score === undefined) {
      score = this.mayMatch(a, b) ? this.similarity.of(this.from.items[a] as Phrase, this.to.items[b] as Phrase) : 0;
      this.scores.set(slot, score);
    }
    return score;
  }
}

function uniquePositions(labels: readonly (string | null | undefined)[]): Map<string, number> {
  const positions = new Map<string, number>();
  labels.forEach((label, index) => {
    if (label) positions.set(label, positions.has(label) ? -1 : index);
  });
  return positions;
}

export function range(start: number, end: number): number[] {
  const numbers: number[] = [];
  for (let next = start; next < end; next++) numbers.push(next);
  return numbers;
}
