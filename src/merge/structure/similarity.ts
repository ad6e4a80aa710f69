import { childrenOf, leavesOf, type Node, type Phrase } from '../syntax/tree.js';

type Bag = ReadonlySet<string>;

/** Scores how alike two items are, from 0 to 1. What many of their siblings also hold counts for little. */
export class Similarity {
  private readonly bags = new Map<Node, Bag>();
  private weights: Map<string, number> | undefined;

  constructor(private readonly siblings: readonly (readonly Phrase[])[]) {}

  of(a: Node, b: Node): number {
    const { shared, onlyA, onlyB } = this.compare(a, b);
    return shared === 0 ? 0 : (2 * shared) / (2 * shared + onlyA + onlyB);
  }

  /** The share of `part` that is found in `whole`. */
  covered(part: Node, whole: Node): number {
    const { shared, onlyA } = this.compare(part, whole);
    return shared === 0 ? 0 : shared / (shared + onlyA);
  }

  private compare(a: Node, b: Node): { shared: number; onlyA: number; onlyB: number } {
    this.weights ??= this.weigh();
    const [bagA, bagB] = [this.bag(a), this.bag(b)];
    let shared = 0;
    let onlyA = 0;
    let onlyB = 0;
    for (const token of bagA) {
      if (bagB.has(token)) shared += this.weights.get(token) ?? 1;
      else onlyA += this.weights.get(token) ?? 1;
    }
    for (const token of bagB) if (!bagA.has(token)) onlyB += this.weights.get(token) ?? 1;
    return { shared, onlyA, onlyB };
  }

  private weigh(): Map<string, number> {
    const weights = new Map<string, number>();
    for (const items of this.siblings) {
      const counts = new Map<string, number>();
      for (const item of items) for (const token of this.bag(item)) counts.set(token, (counts.get(token) ?? 0) + 1);
      for (const [token, count] of counts) weights.set(token, Math.min(weights.get(token) ?? 1, 1 / count));
    }
    return weights;
  }

  private bag(node: Node): Bag {
    const known = this.bags.get(node);
    if (known) return known;
    const bag = new Set<string>();
    for (const { kind, key } of leavesOf(node)) {
      if (kind === 'punctuation' || key.startsWith('</')) continue;
      if (kind !== 'classes' && kind !== 'comment') bag.add(key);
      else for (const word of key.match(/[\w@$][^\s"]*/g) ?? []) bag.add(word);
    }
    this.bags.set(node, bag);
    return bag;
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
    const found = wholeChildren.findIndex((other, index) => index >= next && extendsNode(other, child));
    if (isOrdered) next = found + 1;
    return found >= 0;
  });
}
