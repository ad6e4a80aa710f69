import type { Versions } from '../document.js';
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

export function pairItems(lists: Versions<List>): Pairing {
  const toTheirs = matchItems(lists.base, lists.theirs);
  const theirKeys = toTheirs.map((index) => lists.theirs.items[index]?.key);
  const toOurs = matchItems(lists.base, lists.ours, theirKeys);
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
  const before = rows.slice(0, index).findLast((other) => other.ours);
  const after = rows.slice(index + 1).find((other) => other.ours);
  const { ours } = pairing.rows;
  return ours.slice(before ? ours.indexOf(before) + 1 : 0, after ? ours.indexOf(after) : ours.length);
}
