import type { Document, Versions } from '../document.js';
import { memo } from '../memo.js';
import { type Leaf, leavesOf, type Node, tokenOf } from '../syntax/tree.js';
import { matchChange } from './pairing.js';

const tokensOf = memo(
  (document: Document): ReadonlySet<string> => new Set(leavesOf(document.tree).map(({ key }) => key)),
);

/**
 * Whether upstream only removes things from this node, and the owner's file, however rewritten, has none of them.
 * Each must use a name that upstream's file no longer has. Text alone proves nothing: it may have been translated.
 */
export function isAlreadyGone(documents: Versions, base: Node, theirs: Node): boolean {
  const removed: Node[] = [];
  if (theirs.key.length >= base.key.length || !collectRemoved(base, theirs, removed)) return false;
  const [kept, own] = [tokensOf(documents.theirs), tokensOf(documents.ours)];
  return removed.every((node) => {
    const lost = leavesOf(node).filter(({ kind, key }) => (kind === 'word' || kind === 'string') && !kept.has(key));
    return lost.some(({ kind }) => kind === 'word') && !lost.some(({ key }) => own.has(key));
  });
}

/** Whether upstream only sorted classes in this node, which leaves nothing to do where the owner has none like it. */
export function isRestyledOnly(base: Node, theirs: Node): boolean {
  if (base.key.length !== theirs.key.length) return false;
  const [before, after] = [leavesOf(base), leavesOf(theirs)];
  const isResorted = before.some((leaf, index) => leaf.key !== after[index]?.key);
  return (
    isResorted &&
    before.length === after.length &&
    before.every((leaf, at) => tokenOf(leaf) === tokenOf(after[at] as Leaf))
  );
}

/** False if `theirs` is more than `base` without some items. */
function collectRemoved(base: Node, theirs: Node | undefined, removed: Node[]): boolean {
  if (base.key === theirs?.key) return true;
  if (base.type === 'phrase' && theirs?.type === 'phrase') {
    const isAligned = base.parts.length === theirs.parts.length;
    return isAligned && base.parts.every((part, index) => collectRemoved(part, theirs.parts[index], removed));
  }
  if (base.type !== 'list' || theirs?.type !== 'list' || base.role !== theirs.role) return false;
  const matches = matchChange(base, theirs);
  const targets = matches.filter((target) => target >= 0);
  if (targets.length !== theirs.items.length || targets.some((target, index) => target !== index)) return false;
  return base.items.every((item, index) => {
    const target = theirs.items[matches[index] ?? -1];
    // Imports are merged apart from the code, so a block that has some is looked at item by item.
    if (item.role === 'import') return item.key === target?.key;
    if (!target) removed.push(item);
    return !target || collectRemoved(item, target, removed);
  });
}
