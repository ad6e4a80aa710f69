import type { Versions } from '../document.js';
import type { List, Phrase } from '../syntax/tree.js';
import { findOwnVersion, joinOwnDocblock } from './addition.js';
import { isAlreadyGone, isRestyledOnly } from './gone.js';
import { isFileImport } from './identity.js';
import { isOwn, pairItems, type Row } from './pairing.js';
import { placeAdditions } from './placement.js';
import { checkRemoval, isOneOfSeveral } from './removal.js';
import { joinRewrapped } from './rewrap.js';
import { Similarity } from './similarity.js';
import { mergeSplitTraits } from './traits.js';
import type { TreeMerge } from './tree-merge.js';
import { writeList } from './write-list.js';

/** Merges a list item by item. The file's imports are left as the owner has them, for `mergeImports`. */
export function mergeList(merge: TreeMerge, lists: Versions<List>): string {
  const pairing = pairItems(lists);
  const { rows } = pairing;
  const similarity = new Similarity([lists.theirs.items, lists.ours.items]);
  const texts = new Map<Row, string>();
  const keep = (row: Row, text: string | null): void => void (text !== null && texts.set(row, text));
  const traits = mergeSplitTraits(merge, pairing, texts);
  const isCode = (row: Row): boolean =>
    !isFileImport((row.base ?? row.theirs) as Phrase, lists.base) && !traits.includes(row);

  for (const [row, text] of joinRewrapped(merge, pairing)) texts.set(row, text);
  const added = rows.theirs.filter((row) => !row.base && isCode(row));
  for (const row of added) keep(row, findOwnVersion(merge, pairing, row, similarity));
  for (const row of added) keep(row, joinOwnDocblock(merge, pairing, row));
  for (const row of rows.base.filter(isCode)) {
    const { base, theirs, ours } = row as Row & { base: Phrase };
    if (!theirs) checkRemoval(merge, pairing, row, similarity);
    else if (theirs.key === base.key || texts.has(row) || isAlreadyGone(merge.documents, base, theirs)) continue;
    else if (!ours && isRestyledOnly(base, theirs)) continue;
    else if (!ours || isOneOfSeveral(pairing, row)) merge.conflict('not-found', base, theirs);
    else texts.set(row, merge.merge({ base, theirs, ours }));
  }

  const removed = rows.base.filter((row) => isCode(row) && !row.theirs && row.ours);
  const missing = added.filter((row) => !row.ours);
  if (removed.length + missing.length > 0 && lists.ours.key !== lists.base.key) {
    merge.reshapedList = true;
    if (lists.base.role === 'arguments' && lists.ours.items.length !== lists.base.items.length)
      merge.conflict('entangled', lists.base, lists.theirs);
    // The statements of a switch are one list, in which a `break` cannot be told from the next.
    const isSwitch = lists.base.role === 'statements' && lists.base.items.some(isSwitchCase);
    if (isSwitch && rows.ours.some(isOwn)) merge.conflict('both-changed', lists.base, lists.theirs);
  }

  const order = placeAdditions(merge, pairing, missing).filter((row) => !removed.includes(row));
  return writeList(merge, pairing, order, texts);
}

function isSwitchCase({ parts }: Phrase): boolean {
  return parts[0]?.key === 'case' && parts.some((part) => part.key === ':');
}
