import type { Phrase } from '../syntax/tree.js';
import { isDocblock } from './comments.js';
import { nameOf, namesIn } from './identity.js';
import { isUnordered } from './order.js';
import { isOwn, joinRows, oursAround, type Pairing, type Row } from './pairing.js';
import { extendsNode, type Similarity, SUSPICIOUSLY_ALIKE } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';
import { unite } from './unite.js';

const REWORDED = 0.8;

type OwnRow = Row & { ours: Phrase };

/**
 * The owner may have upstream's addition already, as it is or with more in it. Anything else that is like it clashes,
 * unless the two can be made one: then this returns the text for the owner's item.
 */
export function findOwnVersion(merge: TreeMerge, pairing: Pairing, row: Row, similarity: Similarity): string | null {
  const { lists, rows } = pairing;
  const item = row.theirs as Phrase;
  const name = nameOf(item, lists.theirs);
  const own = rows.ours.filter(isOwn);
  const near = oursAround(pairing, 'theirs', row).filter(isOwn);
  const isItsOwnName = name !== null && namesIn(lists.theirs).filter((other) => other === name).length === 1;
  const wanted = new Set(rows.theirs.flatMap((other) => (other.ours ? [] : (other.theirs?.key ?? []))));
  const isFree = (other: OwnRow): boolean => !wanted.has(other.ours.key);

  const anywhere = isUnordered(lists.theirs, item) || merge.count('theirs', item.key) === 1 ? own : near;
  const held =
    near.find((other) => other.ours.key === item.key) ??
    anywhere.find((other) => other.ours.key === item.key) ??
    (isItsOwnName ? own : near).find((other) => isFree(other) && extendsNode(other.ours, item));
  if (held) {
    const isMisplaced = !near.includes(held) && lists.theirs.role === 'statements' && name === null;
    if (isMisplaced && item.role !== 'comment') merge.conflict('no-place', undefined, item);
    joinRows(pairing, row, held);
    return null;
  }

  const namesake = isItsOwnName ? own.find((other) => nameOf(other.ours, lists.ours) === name) : undefined;
  const united = namesake ? unite(merge, item, namesake.ours) : null;
  if (namesake && united !== null) {
    joinRows(pairing, row, namesake);
    return united;
  }

  const isRival = (other: OwnRow): boolean => {
    if (item.role === 'comment') return !isDocblock(item.key) && similarity.of(item, other.ours) >= REWORDED;
    if (other.ours.role === 'comment') return isCommentedOut(merge.documents.theirs.source(item), other.ours.key);
    if (name !== null && nameOf(other.ours, lists.ours) !== null) return false;
    return isFree(other) && similarity.of(item, other.ours) >= SUSPICIOUSLY_ALIKE;
  };
  const hasRival = namesake !== undefined || (item.role === 'comment' ? near : own).some(isRival);
  if (hasRival || isElsewhere(merge, pairing, item)) merge.conflict('both-added', undefined, item);
  return null;
}

/** Only one of two docblocks on an item would count, so upstream's is joined with the owner's. Null if there is none. */
export function joinOwnDocblock(merge: TreeMerge, pairing: Pairing, row: Row): string | null {
  const { rows } = pairing;
  if (row.ours || !row.theirs || !isDocblock(row.theirs.key)) return null;
  const documented = rows.theirs[rows.theirs.indexOf(row) + 1];
  const own = documented && rows.ours[rows.ours.indexOf(documented) - 1];
  if (!own || !isOwn(own) || !isDocblock(own.ours.key)) return null;
  joinRows(pairing, row, own);
  return merge.joinDocblocks(row.theirs, own.ours);
}

/** The owner had this code and turned it off. */
function isCommentedOut(code: string, comment: string): boolean {
  const squeeze = (text: string): string => text.replace(/[\s,;]+/g, '').replaceAll('"', "'");
  const firstLine = squeeze(code.split('\n', 1)[0] ?? '');
  return /\W/.test(firstLine) && /\w{3}/.test(firstLine) && squeeze(comment).includes(firstLine);
}

/** The owner has upstream's one new element or statement, but in another list. */
function isElsewhere(merge: TreeMerge, { lists }: Pairing, item: Phrase): boolean {
  if (item.role === 'comment' || !/^(?:children|statements)$/.test(lists.theirs.role)) return false;
  return (
    merge.count('ours', item.key) > 0 && merge.count('base', item.key) === 0 && merge.count('theirs', item.key) === 1
  );
}
