import { type List, type Phrase, walk } from '../syntax/tree.js';
import { kindOf, nameOf, namesIn } from './identity.js';
import { isOwn, oursAround, type Pairing, type Row } from './pairing.js';
import { type Similarity, SUSPICIOUSLY_ALIKE } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';

const REMOTELY_ALIKE = 0.3;

/** What upstream removes must be the kit's text still, or be gone without a trace. */
export function checkRemoval(merge: TreeMerge, pairing: Pairing, row: Row, similarity: Similarity): void {
  const item = row.base as Phrase;
  if (row.ours) {
    if (row.ours.key !== item.key) merge.conflict('removes-edited', item, undefined);
    else if (isOneOfSeveral(pairing, row)) merge.conflict('not-found', item, undefined);
    return;
  }
  const { lists, rows } = pairing;
  const name = nameOf(item, lists.base);
  const isNamed = name !== null;
  if (
    name !== null &&
    countNamed(lists.ours, name) >= Math.max(countNamed(lists.base, name), countNamed(lists.theirs, name) + 1)
  ) {
    merge.conflict('removes-edited', item, undefined);
    return;
  }
  if (isNamed && lists.base.role !== 'children' && lists.base.role !== 'statements') return;
  const near = oursAround(pairing, 'base', row);
  const isNear = new Set(near);
  const isReplaced = near.some((other) => !other.base && other.theirs);
  const isOneOfMany = (own: Row & { ours: Phrase }): boolean =>
    near.some((other) => other !== own && isOwn(other) && kindOf(other.ours) === kindOf(own.ours));
  const isTrace = (other: Row & { ours: Phrase }): boolean => {
    if (other.ours.role === 'import' || (other.ours.role === 'comment') !== (item.role === 'comment')) return false;
    if (isNamed && nameOf(other.ours, lists.ours) !== null)
      return similarity.of(item, other.ours) >= SUSPICIOUSLY_ALIKE;
    if (similarity.covered(item, other.ours) >= (isNear.has(other) ? REMOTELY_ALIKE : SUSPICIOUSLY_ALIKE)) return true;
    return isNear.has(other) && !isNamed && !isReplaced && kindOf(other.ours) === kindOf(item) && !isOneOfMany(other);
  };
  const hasMoved = merge.count('ours', item.key) > merge.count('theirs', item.key) && item.key.length > 20;
  if (hasMoved || rows.ours.filter(isOwn).some(isTrace)) merge.conflict('removes-edited', item, undefined);
}

/** How many items of this name the list holds, at any depth. */
function countNamed(list: List, name: string): number {
  let count = 0;
  walk(list, (node) => {
    if (node.type === 'list' && node.role === list.role)
      count += namesIn(node).filter((other) => other === name).length;
  });
  return count;
}

/** Of several equal items, the owner's list has more or fewer, and the neighbours do not tell which this is. */
export function isOneOfSeveral({ rows }: Pairing, row: Row): boolean {
  const key = row.base?.key;
  if (row.ours?.key !== key) return false;
  const copies = (version: 'base' | 'ours'): number =>
    rows[version].filter((other) => other[version]?.key === key).length;
  if (copies('base') === copies('ours')) return false;
  const [inBase, inOurs] = [rows.base.indexOf(row), rows.ours.indexOf(row)];
  return [-1, 1].some((step) => rows.base[inBase + step] !== rows.ours[inOurs + step]);
}
