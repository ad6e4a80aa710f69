import { type List, leavesOf, type Phrase } from '../syntax/tree.js';
import { isFileImport, isSpread, nameOf } from './identity.js';
import { isOwn, type Pairing, type Row } from './pairing.js';
import type { TreeMerge } from './tree-merge.js';

const LEAVES_EARLY = /^(?:return|throw|exit|die|break|continue|abort\w*)$/;
const CONTINUES_CONDITION = /^v-else/;

/** Whether the item means the same wherever it stands in its list. */
export function isUnordered(list: List, item: Phrase): boolean {
  if (list.role === 'names') return true;
  if (item.role === 'comment') return false;
  if (list.role === 'statements')
    return /^(?:public|protected|private|function|type|interface|test|it)$/.test(firstWord(item));
  if (list.role === 'rules') return item.key.startsWith('--');
  if (list.role === 'children' || list.role === 'arguments') return false;
  return nameOf(item, list) !== null && !list.items.some(isSpread);
}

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

  const replaced = replacedRows(pairing, start, end);
  const successor = replaced.find((row) => row.ours);
  if (lists.theirs.role !== 'names' && replaced.some((row) => row.base?.role !== 'comment') && !successor) return null;
  if (successor && (isFree || (order.indexOf(successor) >= earliest && order.indexOf(successor) < latest)))
    return order.indexOf(successor);
  if (earliest > latest) return isFree ? pastTrailingComment(merge, order, earliest) : null;

  const isImport = (row: Row | undefined): boolean => row?.theirs?.role === 'import';
  const followsPrevious = rows.theirs[start - 1] === previous || isImport(rows.theirs[start - 1]);
  const precedesNext = rows.theirs[end] === next || isImport(rows.theirs[end]);
  const sharesItems = rows.base.length === 0 || rows.base.some((row) => row.ours);
  if (!isFree && (!(followsPrevious || precedesNext) || !sharesItems)) return null;
  if (code.length === 0 && !(isTrailingComment(merge, rows.theirs, start) ? followsPrevious : precedesNext))
    return null;
  if (earliest === latest) return earliest;

  const own = order.slice(earliest, latest).filter(isOwn);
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

/** The items that upstream removed at this same place. */
function replacedRows({ lists, rows }: Pairing, start: number, end: number): Row[] {
  const stays = (row: Row): boolean => !!row.base && !!row.theirs && !row.moved;
  const before = rows.theirs.slice(0, start).findLast(stays);
  const after = rows.theirs.slice(end).find(stays);
  return rows.base
    .slice(before ? rows.base.indexOf(before) + 1 : 0, after ? rows.base.indexOf(after) : rows.base.length)
    .filter((row) => !row.theirs && !isFileImport(row.base as Phrase, lists.base));
}

/** Both sides added at one place. Statements may swap if they touch no common variable and neither leaves early. */
function canGoEitherWay(list: List, added: readonly Phrase[], own: readonly (Row & { ours: Phrase })[]): boolean {
  const ownCode = own.map((row) => row.ours).filter((item) => item.role !== 'comment' && item.role !== 'import');
  if (ownCode.length === 0 || added.length === 0) return true;
  if (list.role === 'arguments') return false;
  if (list.role === 'children') return [...added, ...ownCode].every((item) => item.role !== 'text');
  if (list.role === 'rules') return true;
  if (list.role !== 'statements') return !ownCode.some(isSpread) || list.role === 'elements' || !added.some(isSpread);
  const steps = (items: readonly Phrase[]): Phrase[] => items.filter((item) => !isUnordered(list, item));
  const [theirs, ours] = [steps(added), steps(ownCode)];
  const wordsOf = (items: Phrase[]): string[] => items.flatMap((item) => leavesOf(item).map((leaf) => leaf.key));
  const leavesEarly = (items: Phrase[]): boolean =>
    list.open === '{' &&
    wordsOf(items.filter((item) => nameOf(item, list) === null)).some((word) => LEAVES_EARLY.test(word));
  const writes = (items: Phrase[]): string[] => items.flatMap(assignedNames);
  const dependsOn = (a: Phrase[], b: Phrase[]): boolean => writes(b).some((name) => wordsOf(a).includes(name));
  return (
    ours.length === 0 ||
    !(leavesEarly(theirs) || leavesEarly(ours) || dependsOn(theirs, ours) || dependsOn(ours, theirs))
  );
}

/** What a statement assigns to or calls a method on. */
function assignedNames(item: Phrase): string[] {
  const [first, second] = item.parts;
  if (/^(?:const|let|var)$/.test(first?.key ?? '') && second) return leavesOf(second).map((leaf) => leaf.key);
  const changesFirst =
    /^(?:\.|->|\+\+|--|[^=!<>]*=)$/.test(second?.key ?? '') || (second?.type === 'list' && second.open === '[');
  return first && changesFirst && first.key !== '$this' ? [first.key] : [];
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

function firstWord(item: Phrase): string {
  return item.parts.find((part) => part.type === 'leaf' && !/^(?:export|async)$/.test(part.key))?.key ?? '';
}
