import type { Versions } from '../document.js';
import { type List, type Phrase, walk } from '../syntax/tree.js';
import { isDocblock } from './comments.js';
import { isFileImport, kindOf, nameOf, namesIn } from './identity.js';
import { isUnordered } from './order.js';
import { isOwn, joinRows, oursAround, type Pairing, pairItems, type Row } from './pairing.js';
import { placeAdditions } from './placement.js';
import { extendsNode, Similarity } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';
import { writeList } from './write-list.js';

/** From here on, an item of the owner's may be their own version of upstream's. */
const SUSPICIOUSLY_ALIKE = 0.6;
const REMOTELY_ALIKE = 0.3;
const REWORDED = 0.8;

/** Merges a list item by item. The file's imports are left as the owner has them, for `mergeImports`. */
export function mergeList(merge: TreeMerge, lists: Versions<List>): string {
  const pairing = pairItems(lists);
  const { rows } = pairing;
  const similarity = new Similarity([lists.theirs.items, lists.ours.items]);
  const isCode = (row: Row): boolean => !isFileImport((row.base ?? row.theirs) as Phrase, lists.base);
  const texts = new Map<Row, string>();

  const added = rows.theirs.filter((row) => !row.base && isCode(row));
  for (const row of added) findOwnVersion(merge, pairing, row, similarity);
  for (const row of added) {
    const own = row.ours ? undefined : rivalDocblock(pairing, row);
    if (!own || !row.theirs) continue;
    joinRows(pairing, row, own);
    texts.set(row, merge.joinDocblocks(row.theirs, own.ours));
  }
  for (const row of rows.base.filter(isCode)) {
    const { base, theirs, ours } = row as Row & { base: Phrase };
    if (!theirs) checkRemoval(merge, pairing, row, similarity);
    else if (theirs.key === base.key) continue;
    else if (!ours || isOneOfSeveral(pairing, row)) merge.conflict('not-found', base, theirs);
    else texts.set(row, merge.merge({ base, theirs, ours }));
  }

  const removed = rows.base.filter((row) => isCode(row) && !row.theirs && row.ours);
  const missing = added.filter((row) => !row.ours);
  const reshapes = removed.length + missing.length > 0;
  if (reshapes && lists.base.role === 'arguments' && lists.ours.items.length !== lists.base.items.length)
    merge.conflict('entangled', lists.base, lists.theirs);
  if (reshapes && lists.ours.key !== lists.base.key) merge.reshapedList = true;

  const order = placeAdditions(merge, pairing, missing).filter((row) => !removed.includes(row));
  return writeList(merge, pairing, order, texts);
}

/** The owner may have upstream's addition already, as it is or with more in it. Anything else that is like it clashes. */
function findOwnVersion(merge: TreeMerge, pairing: Pairing, row: Row, similarity: Similarity): void {
  const { lists, rows } = pairing;
  const item = row.theirs as Phrase;
  const name = nameOf(item, lists.theirs);
  const own = rows.ours.filter(isOwn);
  const near = oursAround(pairing, 'theirs', row).filter(isOwn);
  const isItsOwnName = name !== null && rows.theirs.every((other) => other === row || !hasName(other.theirs));
  function hasName(other: Phrase | undefined): boolean {
    return other !== undefined && name !== null && nameOf(other, lists.theirs) === name;
  }

  const anywhere = isUnordered(lists.theirs, item) || merge.count('theirs', item.key) === 1 ? own : near;
  const held =
    near.find((other) => other.ours.key === item.key) ??
    anywhere.find((other) => other.ours.key === item.key) ??
    (isItsOwnName ? own : near).find((other) => extendsNode(other.ours, item) && !isWantedElsewhere(pairing, other));
  if (held) {
    const isMisplaced = !near.includes(held) && lists.theirs.role === 'statements' && name === null;
    if (isMisplaced && item.role !== 'comment') merge.conflict('no-place', undefined, item);
    joinRows(pairing, row, held);
    return;
  }

  const isRival = (other: Row & { ours: Phrase }): boolean => {
    if (isItsOwnName && hasName(other.ours)) return true;
    if (item.role === 'comment')
      return !isDocblock(item.key) && near.includes(other) && similarity.of(item, other.ours) >= REWORDED;
    if (name !== null && nameOf(other.ours, lists.ours) !== null) return false;
    if (isWantedElsewhere(pairing, other)) return false;
    return similarity.of(item, other.ours) >= SUSPICIOUSLY_ALIKE;
  };
  const isElsewhere = merge.count('ours', item.key) > merge.count('base', item.key);
  const isDistinctive = /^(?:children|statements)$/.test(lists.theirs.role) && merge.count('base', item.key) === 0;
  const isOnlyOne = merge.count('theirs', item.key) === 1 && item.role !== 'comment';
  if (own.some(isRival) || (isElsewhere && isDistinctive && isOnlyOne)) merge.conflict('both-added', undefined, item);
}

/** The owner's docblock on the item to which upstream adds one. Only one of two would count. */
function rivalDocblock({ rows }: Pairing, row: Row): (Row & { ours: Phrase }) | undefined {
  const documented = rows.theirs[rows.theirs.indexOf(row) + 1];
  const own = documented && rows.ours[rows.ours.indexOf(documented) - 1];
  return own && isOwn(own) && isDocblock(own.ours.key) && isDocblock(row.theirs?.key ?? '') ? own : undefined;
}

function isWantedElsewhere(pairing: Pairing, own: Row): boolean {
  return pairing.rows.theirs.some((row) => !row.ours && row.theirs?.key === own.ours?.key);
}

/** What upstream removes must be the kit's text still, or be gone without a trace. */
function checkRemoval(merge: TreeMerge, pairing: Pairing, row: Row, similarity: Similarity): void {
  const item = row.base as Phrase;
  if (row.ours) {
    if (row.ours.key !== item.key) merge.conflict('removes-edited', item, undefined);
    else if (isOneOfSeveral(pairing, row)) merge.conflict('not-found', item, undefined);
    return;
  }
  const { lists, rows } = pairing;
  const isNamed = nameOf(item, lists.base) !== null;
  const name = nameOf(item, lists.base);
  if (
    name !== null &&
    countNamed(lists.ours, name) >= Math.max(countNamed(lists.base, name), countNamed(lists.theirs, name) + 1)
  ) {
    merge.conflict('removes-edited', item, undefined);
    return;
  }
  if (isNamed && lists.base.role !== 'children' && lists.base.role !== 'statements') return;
  const near = oursAround(pairing, 'base', row);
  const isReplaced = near.some((other) => !other.base && other.theirs);
  const isOneOfMany = (own: Row & { ours: Phrase }): boolean =>
    near.some((other) => other !== own && isOwn(other) && kindOf(other.ours) === kindOf(own.ours));
  const isTrace = (other: Row & { ours: Phrase }): boolean => {
    if (other.ours.role === 'import' || (other.ours.role === 'comment') !== (item.role === 'comment')) return false;
    if (isNamed && nameOf(other.ours, lists.ours) !== null)
      return similarity.of(item, other.ours) >= SUSPICIOUSLY_ALIKE;
    if (similarity.covered(item, other.ours) >= (near.includes(other) ? REMOTELY_ALIKE : SUSPICIOUSLY_ALIKE))
      return true;
    return (
      near.includes(other) && !isNamed && !isReplaced && kindOf(other.ours) === kindOf(item) && !isOneOfMany(other)
    );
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
function isOneOfSeveral({ rows }: Pairing, row: Row): boolean {
  const key = row.base?.key;
  if (row.ours?.key !== key) return false;
  const copies = (version: 'base' | 'ours'): number =>
    rows[version].filter((other) => other[version]?.key === key).length;
  if (copies('base') === copies('ours')) return false;
  const [inBase, inOurs] = [rows.base.indexOf(row), rows.ours.indexOf(row)];
  return [-1, 1].some((step) => rows.base[inBase + step] !== rows.ours[inOurs + step]);
}
