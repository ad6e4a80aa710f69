import { memo } from '../memo.js';
import { childrenOf, leavesOf, type Node, type Phrase } from '../syntax/tree.js';

/** From here on, an item of the owner's may be their own version of the kit's. */
export const SUSPICIOUSLY_ALIKE = 0.6;

const bagOf = memo((node: Node): ReadonlySet<string> => {
  const bag = new Set<string>();
  leavesOf(node).forEach(({ kind, key }) => {
    if (kind === 'punctuation' || key.startsWith('</')) return;
    if (kind !== 'classes' && kind !== 'comment') bag.add(key);
    else for (const word of key.match(/[\w@$][^\s"]*/g) ?? []) bag.add(word);
  });
  return bag;
});

/** How many of the items hold each token. */
const spreadOf = memo((items: readonly Phrase[]): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  if (items.length < 2) return counts;
  for (const item of items) bagOf(item).forEach((token) => void counts.set(token, (counts.get(token) ?? 0) + 1));
  return counts;
});

/** Scores how alike two items are, from 0 to 1. What many of their siblings also hold counts for little. */
export class Similarity {
  private readonly totals = new Map<Node, number>();
  private weightOf: ((token: string) => number) | undefined;

  constructor(private readonly siblings: readonly [readonly Phrase[], readonly Phrase[]]) {}

  of(a: Node, b: Node): number {
    const shared = this.weigh(a, b);
    return shared === 0 ? 0 : (2 * shared) / (this.total(a) + this.total(b));
  }

  /** The share of `part` that is found in `whole`. */
  covered(part: Node, whole: Node): number {
    const shared = this.weigh(part, whole);
    return shared === 0 ? 0 : shared / this.total(part);
  }

  private total(node: Node): number {
    const total = this.totals.get(node) ?? this.weigh(node, node);
    this.totals.set(node, total);
    return total;
  }

  /** The weight of the tokens that both hold. */
  private weigh(a: Node, b: Node): number {
    if (!this.weightOf) {
      const [first, second] = [spreadOf(this.siblings[0]), spreadOf(this.siblings[1])];
      this.weightOf = (token) => 1 / Math.max(first.get(token) ?? 1, second.get(token) ?? 1);
    }
    const { weightOf } = this;
    const [bagA, bagB] = [bagOf(a), bagOf(b)];
    const [smaller, larger] = bagA.size < bagB.size ? [bagA, bagB] : [bagB, bagA];
    let sum = 0;
    smaller.forEach((token) => {
      if (larger.has(token)) sum += weightOf(token);
    });
    return sum;
  }
}

/** Whether `whole` is `part` with only attributes, entries, statements or classes added. */
export function extendsNode(whole: Node, part: Node): boolean {
  if (whole.key === part.key) return true;
  if (whole.type === 'leaf' || part.type === 'leaf') {
    if (whole.type !== 'leaf' || part.type !== 'leaf' || whole.kind !== 'classes') return false;
    const classes = whole.key.slice(1).split(' ');
    return part.key
      .slice(1)
      .split(' ')
      .every((name) => classes.includes(name));
  }
  if (whole.type !== part.type) return false;
  const [wholeChildren, partChildren] = [childrenOf(whole), childrenOf(part)];
  if (whole.type === 'phrase' || whole.role === 'arguments') {
    const sameLength = wholeChildren.length === partChildren.length;
    return sameLength && partChildren.every((child, index) => extendsNode(wholeChildren[index] ?? child, child));
  }
  const isOrdered = whole.role !== 'attributes' && whole.role !== 'members' && whole.role !== 'names';
  let next = 0;
  return partChildren.every((child) => {
    if (child.type === 'phrase' && child.role === 'comment') return true;
    const found = wholeChildren.findIndex((other, index) => index >= next && extendsNode(other, child));
    if (isOrdered) next = found + 1;
    return found >= 0;
  });
}
