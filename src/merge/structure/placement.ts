import type { List, Phrase } from '../syntax/tree.js';
import { isFileImport } from './identity.js';
import { canGoEitherWay, canGoFirst, isUnordered } from './order.js';
import { isOwn, type Pairing, type Row } from './pairing.js';
import type { TreeMerge } from './tree-merge.js';

const CONTINUES_CONDITION = /^v-else/;

/** The owner's rows, with upstream's additions and moves in their places. */
export function placeAdditions(merge: TreeMerge, pairing: Pairing, missing: readonly Row[]): Row[] {
  const { lists, rows } = pairing;
  const moves = rows.theirs.filter((row) => needsMoving(pairing, row));
  const order = rows.ours.filter((row) => !moves.includes(row));
  const pending = new Set([...missing, ...moves]);

  for (let start = 0; start < rows.theirs.length; start++) {
    let end = start;
    while (pending.has(rows.theirs[end] as Row)) end++;
    if (end === start) continue;
    const run = rows.theirs.slice(start, end);
    const position = findPlace(merge, pairing, order, start, end);
    if (position !== null) order.splice(position, 0, ...run);
    else for (const row of run) merge.conflict('no-place', row.base, row.theirs);
    start = end;
  }
  const breaksChain = (row: Row, index: number): boolean =>
    continuesCondition(row.ours ?? row.theirs) && pending.has(order[index - 1] as Row) && !row.theirs;
  if (lists.ours.role === 'children' && order.some(breaksChain)) merge.conflict('no-place', lists.base, lists.theirs);
  return order;
}

function needsMoving({ lists, rows }: Pairing, row: Row): boolean {
  if (!row.moved || !row.ours || !row.theirs || isFileImport(row.theirs, lists.theirs)) return false;
  if (lists.ours.key !== lists.base.key && isUnordered(lists.theirs, row.theirs)) return false;
  const [inTheirs, inOurs] = [rows.theirs.indexOf(row), rows.ours.indexOf(row)];
  return rows.theirs.some(
    (other, index) =>
      other.ours &&
      other.ours.role !== 'import' &&
      !other.moved &&
      index < inTheirs !== rows.ours.indexOf(other) < inOurs,
  );
}

/** Where in `order` upstream's items `[start, end)` go. Null when no one place is sure. */
function findPlace(merge: TreeMerge, pairing: Pairing, order: Row[], start: number, end: number): number | null {
  const { lists, rows } = pairing;
  const run = rows.theirs.slice(start, end).map((row) => row.theirs as Phrase);
  const code = run.filter((item) => item.role !== 'comment');
  const isFree = code.length > 0 && code.every((item) => isUnordered(lists.theirs, item));
  const previous = rows.theirs.slice(0, start).findLast((row) => order.includes(row));
  const next = rows.theirs.slice(end).find((row) => order.includes(row));
  const earliest = previous ? order.indexOf(previous) + 1 : 0;
  const latest = next ? order.indexOf(next) : order.length;

  if (lists.base.role === 'statements' && lists.base.open === '{' && lists.base.items.every(isPlaceholder) && !isFree)
    return canGoFirst(code, lists.ours.items) ? earliest : null;

  const replaced = replacedRows(pairing, start, end);
  const successor = replaced.find((row) => row.ours);
  // An addition may be the new form of an item that the owner has deleted.
  const oldCode = replaced.filter((row) => row.base?.role !== 'comment');
  const survivors = oldCode.filter((row) => row.ours).length;
  if (lists.theirs.role !== 'names' && survivors < Math.min(oldCode.length, Math.max(code.length, 1))) return null;
  if (successor && (isFree || (order.indexOf(successor) >= earliest && order.indexOf(successor) < latest)))
    return order.indexOf(successor);
  if (earliest > latest) return isFree ? pastTrailingComment(merge, order, earliest) : null;

  const isImport = (row: Row | undefined): boolean => row?.theirs?.role === 'import';
  const followsPrevious = rows.theirs[start - 1] === previous || isImport(rows.theirs[start - 1]);
  const precedesNext = rows.theirs[end] === next || isImport(rows.theirs[end]);
  const sharesItems = lists.base.items.every(isPlaceholder) || rows.base.some((row) => row.ours);
  if (!isFree && (!(followsPrevious || precedesNext) || !sharesItems)) return null;
  // The end of a list says nothing when the neighbour on the other side has moved to another list.
  const isElsewhere = (row: Row | undefined): boolean => !!row?.base && !row.ours && hasMoved(merge, row.base);
  if (!isFree && ((!next && isElsewhere(rows.theirs[start - 1])) || (!previous && isElsewhere(rows.theirs[end]))))
    return null;
  if (code.length === 0 && !(isTrailingComment(merge, rows.theirs, start) ? followsPrevious : precedesNext))
    return null;
  if (earliest === latest) return earliest;

  const own = order.slice(earliest, latest).flatMap((row) => (isOwn(row) ? [row.ours] : []));
  if (!isFree && !canGoEitherWay(lists.ours, code, own)) return null;
  const goesFirst = followsPrevious && (!precedesNext || clingsToPrevious(merge, lists.theirs, start, end));
  if (goesFirst && !isImport(previous)) return pastTrailingComment(merge, order, earliest);
  let position = latest;
  // The owner's comment stays with the item below it, and a last `return` or rest element stays last.
  const staysBelow = (row: Row | undefined): boolean =>
    code.length > 0 &&
    !!row &&
    isOwn(row) &&
    ((!!next && row.ours.role === 'comment') || row.ours.parts[0]?.key === '...');
  while (position > earliest && staysBelow(order[position - 1]) && !isTrailingComment(merge, order, position - 1))
    position--;
  return position;
}

function isPlaceholder(item: Phrase): boolean {
  return item.role === 'comment';
}

function hasMoved(merge: TreeMerge, item: Phrase): boolean {
  return item.role !== 'comment' && merge.count('ours', item.key) >= merge.count('base', item.key);
}

/** The items that upstream removed at this same place. */
function replacedRows({ lists, rows }: Pairing, start: number, end: number): Row[] {
  const stays = (row: Row): boolean => !!row.base && !!row.theirs && !row.moved;
  const before = rows.theirs.slice(0, start).findLast(stays);
  const after = rows.theirs.slice(end).find(stays);
  return rows.base
    .slice(before ? rows.base.indexOf(before) + 1 : 0, after ? rows.base.indexOf(after) : rows.base.length)
    .filter((row) => !row.theirs && !isFileImport(row.base as Phrase, lists.base));
}

/** A blank line below the addition and none above says that it belongs to what is above. */
function clingsToPrevious(merge: TreeMerge, list: List, start: number, end: number): boolean {
  const [before, first, last, after] = [list.items[start - 1], list.items[start], list.items[end - 1], list.items[end]];
  if (!first || !last || !after) return continuesCondition(first);
  if (!before) return true;
  const lines = (from: Phrase, to: Phrase): number =>
    merge.documents.theirs.source({ start: from.stop, end: to.start }).split('\n').length;
  return continuesCondition(first) || lines(before, first) < lines(last, after);
}

function continuesCondition(item: Phrase | undefined): boolean {
  const attributes = item?.role === 'element' ? item.parts[1] : undefined;
  return attributes?.type === 'list' && attributes.items.some((attribute) => CONTINUES_CONDITION.test(attribute.key));
}

function pastTrailingComment(merge: TreeMerge, order: Row[], position: number): number {
  return isTrailingComment(merge, order, position) ? position + 1 : position;
}

function isTrailingComment(merge: TreeMerge, rows: Row[], index: number): boolean {
  const row = rows[index];
  const item = row?.ours ?? row?.theirs;
  if (item?.role !== 'comment') return false;
  const document = row?.ours ? merge.documents.ours : merge.documents.theirs;
  return document.lineStart(item.start) + document.indentAt(item.start).length < item.start;
}
