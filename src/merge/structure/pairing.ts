import type { Versions } from '../document.js';
import { memo } from '../memo.js';
import type { List, Phrase } from '../syntax/tree.js';
import { inOrder, matchItems } from './match.js';

/** One item of a list, in each version that has it. */
export interface Row {
  base?: Phrase;
  theirs?: Phrase;
  ours?: Phrase;
  /** Upstream put it somewhere else in the list. */
  moved?: boolean;
}

export interface Pairing {
  lists: Versions<List>;
  /** The rows in the order of each version. */
  rows: Versions<Row[]>;
}

const changesTo = memo((theirs: List) => memo((base: List) => matchItems(base, theirs)));

/** Where upstream's items went. One change is merged more than once, so this is kept. */
export function matchChange(base: List, theirs: List): readonly number[] {
  return changesTo(theirs)(base);
}

export function pairItems(lists: Versions<List>): Pairing {
  const toTheirs = matchChange(lists.base, lists.theirs);
  const theirKeys = toTheirs.map((index) => lists.theirs.items[index]?.key);
  const addedKeys = new Set(lists.theirs.items.flatMap((item, index) => (toTheirs.includes(index) ? [] : item.key)));
  const toOurs = matchItems(lists.base, lists.ours, {
    alsoKnownAs: theirKeys,
    reserved: (item) => addedKeys.has(item.key),
  });
  matchThroughTheirs(lists, toTheirs, toOurs);
  const staying = inOrder(toTheirs);

  const theirs = lists.theirs.items.map((item): Row => ({ theirs: item }));
  const ours = lists.ours.items.map((item): Row => ({ ours: item }));
  const base = lists.base.items.map((item, index): Row => {
    const [theirIndex = -1, ourIndex = -1] = [toTheirs[index], toOurs[index]];
    const moved = theirIndex !== staying[index];
    const row = { base: item, theirs: lists.theirs.items[theirIndex], ours: lists.ours.items[ourIndex], moved };
    if (theirIndex >= 0) theirs[theirIndex] = row;
    if (ourIndex >= 0) ours[ourIndex] = row;
    return row;
  });
  return { lists, rows: { base, theirs, ours } };
}

/** An owner who has the change already, with edits of their own, has items that are more like upstream's new ones. */
function matchThroughTheirs(lists: Versions<List>, toTheirs: readonly number[], toOurs: number[]): void {
  const lost = lists.base.items.flatMap((item, index) => {
    const changed = lists.theirs.items[toTheirs[index] ?? -1];
    return toOurs[index] === -1 && changed && changed.key !== item.key ? [index] : [];
  });
  if (lost.length === 0) return;
  const fromTheirs = matchItems(lists.theirs, lists.ours);
  for (const index of lost) {
    const own = fromTheirs[toTheirs[index] ?? -1] ?? -1;
    if (!toOurs.includes(own)) toOurs[index] = own;
  }
}

/** Records that the owner's item `own` is their version of `row`. */
export function joinRows(pairing: Pairing, row: Row, own: Row): void {
  row.ours = own.ours;
  pairing.rows.ours[pairing.rows.ours.indexOf(own)] = row;
}

/** An item that only the owner has. */
export function isOwn(row: Row): row is Row & { ours: Phrase } {
  return !row.base && !row.theirs;
}

/** The owner's rows between the nearest neighbours of `row` in `version` that the owner has too. */
export function oursAround(pairing: Pairing, version: 'base' | 'theirs', row: Row): Row[] {
  const rows = pairing.rows[version];
  const index = rows.indexOf(row);
  const isAnchor = (other: Row): boolean => !!other.ours && other.ours.role !== 'import';
  const before = rows.slice(0, index).findLast(isAnchor);
  const after = rows.slice(index + 1).find(isAnchor);
  const { ours } = pairing.rows;
  return ours.slice(before ? ours.indexOf(before) + 1 : 0, after ? ours.indexOf(after) : ours.length);
}
