import type { Document } from '../document.js';
import { memo } from '../memo.js';
import { indentStep, shift } from '../restyle.js';
import type { List, Phrase } from '../syntax/tree.js';
import type { Pairing, Row } from './pairing.js';
import type { TreeMerge } from './tree-merge.js';

/** The owner's list with these rows. Where two of the owner's items stay neighbours, the bytes between them stay too. */
export function writeList(merge: TreeMerge, pairing: Pairing, order: readonly Row[], texts: Map<Row, string>): string {
  const { ours } = merge.documents;
  const list = pairing.lists.ours;
  const layout = new Layout(merge, pairing, order);
  let text = ours.text.slice(list.start, list.inner.start);
  for (const [index, row] of order.entries()) {
    const gap = layout.gapBefore(index);
    const indent = (gap.includes('\n') ? lastIndent(gap) : lastIndent(text + gap)) ?? ours.indentAt(list.start);
    text += gap;
    if (row.ours) text += shift(texts.get(row) ?? ours.source(row.ours), ours, row.ours, indent);
    else if (row.theirs) text += merge.written(row.theirs, indent);
    text += layout.separatorAfter(index);
  }
  return text + layout.gapBefore(order.length) + ours.text.slice(list.inner.end, list.end);
}

function lastIndent(text: string): string | undefined {
  const lineStart = text.lastIndexOf('\n') + 1;
  return lineStart === 0 ? undefined : /[ \t]*/.exec(text.slice(lineStart))?.[0];
}

/** The text before item `index`, or before the closing bracket. */
function gapAt(document: Document, list: List, index: number): string {
  return document.text.slice(
    list.items[index - 1]?.stop ?? list.inner.start,
    list.items[index]?.start ?? list.inner.end,
  );
}

function isBroken(document: Document, list: List): boolean {
  return list.items.some((item, index) => item.role !== 'comment' && gapAt(document, list, index).includes('\n'));
}

function separatorOf(document: Document, item: Phrase | undefined): string {
  return item ? document.text.slice(item.end, item.stop) : '';
}

function lineEnds(gap: string): number {
  return gap.split('\n').length - 1;
}

const positionsIn = memo((rows: Row[]) => new Map(rows.map((row, index) => [row, index])));

class Layout {
  private readonly isUnchanged: boolean;
  /** Upstream broke the list into lines, or joined it, and the owner had left that as it was. */
  private readonly followsTheirs: boolean;
  private readonly isBroken: boolean;

  constructor(
    private readonly merge: TreeMerge,
    private readonly pairing: Pairing,
    private readonly order: readonly Row[],
  ) {
    const { lists, rows } = pairing;
    const [base, theirs, ours] = (['base', 'theirs', 'ours'] as const).map((version) =>
      isBroken(merge.documents[version], lists[version]),
    );
    this.isUnchanged = order.length === rows.ours.length && order.every((row, index) => row === rows.ours[index]);
    const outgrewLine =
      !ours && !!theirs && (!base || order.some((row) => !row.ours && row.theirs?.role === 'comment'));
    this.followsTheirs = !this.isUnchanged && (lists.ours.items.length === 0 || outgrewLine);
    this.isBroken = this.followsTheirs ? !!theirs : !!ours;
  }

  gapBefore(index: number): string {
    const { lists } = this.pairing;
    const own = this.sharedGap('ours', index);
    const theirs = this.sharedGap('theirs', index);
    const isEdge = index === 0 || index === this.order.length;
    if (lists.ours.role === 'children') return this.markupGap(index, own, theirs);
    if (own !== null && !this.followsTheirs) return own;
    if (this.order.length === 0) return theirs === null ? '' : this.indented(theirs, index);
    if (isEdge) return this.edgeGap(index);

    const gap = theirs ?? this.nearestGap(index);
    const [above, item] = [this.itemAt(index - 1), this.itemAt(index)];
    if (item?.role === 'comment' && !gap.includes('\n')) return ' ';
    const needsLine =
      this.isBroken ||
      lists.ours.role === 'lines' ||
      above?.role === 'comment' ||
      (lists.ours.role === 'statements' && gap.includes('\n'));
    return needsLine ? this.indented('\n'.repeat(Math.max(1, lineEnds(gap))), index) : ' ';
  }

  separatorAfter(index: number): string {
    const { ours, theirs } = this.merge.documents;
    const { lists } = this.pairing;
    const row = this.order[index] as Row;
    const own = separatorOf(ours, row.ours);
    const role = lists.ours.role;
    if (role === 'lines') return '';
    if (this.isUnchanged || role === 'attributes' || role === 'children' || this.itemAt(index)?.role === 'comment') {
      // A statement that was a block may need a semicolon as upstream has rewritten it.
      const gained = row.ours?.stop === row.ours?.end && row.base?.stop === row.base?.end && role === 'statements';
      return gained ? this.terminator(separatorOf(theirs, row.theirs)) : own;
    }
    const isLast = index === this.order.findLastIndex((other) => (other.ours ?? other.theirs)?.role !== 'comment');
    if (role === 'rules')
      return own || (this.itemAt(index)?.parts[1]?.type === 'list' || (isLast && row.ours) ? '' : ';');
    if (role === 'statements') return row.ours ? own : this.terminator(separatorOf(theirs, row.theirs));

    const usual = this.usualSeparator();
    if (!isLast) return own || usual;
    if (this.followsTheirs)
      return ours.style.trailingCommas === false && usual === ',' ? '' : this.trailing('theirs') && usual;
    return this.itemAt(index)?.parts[0]?.key === '...' && !own ? '' : this.trailing('ours');
  }

  private itemAt(index: number): Phrase | undefined {
    return this.order[index]?.ours ?? this.order[index]?.theirs;
  }

  private terminator(separator: string): string {
    return this.merge.documents.ours.style.semicolons === false ? '' : separator;
  }

  private trailing(version: 'ours' | 'theirs'): string {
    const last = this.pairing.lists[version].items.findLast((item) => item.role !== 'comment');
    return separatorOf(this.merge.documents[version], last).trim();
  }

  /** Members of a type end in commas, semicolons or nothing. */
  private usualSeparator(): string {
    if (this.pairing.lists.ours.role !== 'members') return ',';
    const firstOf = (version: 'ours' | 'theirs'): string | undefined => {
      const items = this.pairing.lists[version].items.filter((item) => item.role !== 'comment');
      const separator = separatorOf(this.merge.documents[version], items[0]).trim();
      return separator || items.length > 1 ? separator : undefined;
    };
    const theirs = firstOf('theirs') ?? ',';
    const usual = firstOf('ours') ?? (theirs === ';' ? this.terminator(theirs) : theirs);
    return usual || (this.isBroken ? '' : ';');
  }

  /** The gap before `order[index]`, if the same two rows are neighbours in that version. */
  private sharedGap(version: 'ours' | 'theirs' | 'base', index: number): string | null {
    const rows = this.pairing.rows[version];
    const row = this.order[index];
    const position = row ? (positionsIn(rows).get(row) ?? -1) : rows.length;
    if (position < 0 || rows[position - 1] !== this.order[index - 1]) return null;
    return gapAt(this.merge.documents[version], this.pairing.lists[version], position);
  }

  /** For two rows that were never neighbours: the wider of the gap below the one and the gap above the other. */
  private nearestGap(index: number): string {
    const inner = (row: Row | undefined, offset: number): string[] => {
      const version = row?.ours ? 'ours' : 'theirs';
      const position = this.pairing.rows[version].indexOf(row as Row) + offset;
      const isInner = position > 0 && position < this.pairing.rows[version].length;
      return isInner ? [gapAt(this.merge.documents[version], this.pairing.lists[version], position)] : [];
    };
    const [above] = inner(this.order[index], 0);
    const [below] = inner(this.order[index - 1], 1);
    if (above === undefined || below === undefined) return above ?? below ?? (this.isBroken ? '\n' : ' ');
    const isPlain = /^\s*$/.test(above + below) && above.includes('\n');
    return isPlain && lineEnds(below) > lineEnds(above) ? below : above;
  }

  private edgeGap(index: number): string {
    const version = this.followsTheirs ? 'theirs' : 'ours';
    const list = this.pairing.lists[version];
    const gap = gapAt(this.merge.documents[version], list, index === 0 ? 0 : list.items.length);
    const followsLineComment = index > 0 && /^(?:\/\/|#)/.test(this.itemAt(index - 1)?.key ?? '');
    if (followsLineComment && !gap.includes('\n')) return this.indented('\n', index);
    return this.followsTheirs ? this.indented(gap, index) : gap;
  }

  /** In markup a gap may be a space on the page, so it is copied and never made up. */
  private markupGap(index: number, own: string | null, theirs: string | null): string {
    const { lists } = this.pairing;
    const row = this.order[index];
    const jointOf = (version: 'base' | 'theirs' | 'ours'): string | undefined =>
      (row ? row[version]?.joint : '') + (index === 0 || !row ? lists[version].open : '');
    const tookNewJoint =
      theirs !== null && this.sharedGap('base', index) !== null && jointOf('base') !== jointOf('theirs');
    if (own !== null && !(tookNewJoint && jointOf('ours') === jointOf('base')) && !this.followsTheirs) return own;
    if (theirs !== null) return this.indented(theirs, index);
    return index === 0 || !row ? this.edgeGap(index) : this.indented(this.nearestGap(index), index);
  }

  /** The gap with the owner's indentation on its last line. */
  private indented(gap: string, index: number): string {
    const lastLine = gap.lastIndexOf('\n') + 1;
    if (lastLine === 0) return gap;
    const indent = index === this.order.length ? this.closingIndent() : this.itemIndent();
    return gap.slice(0, lastLine).replace(/\n[ \t]+(?=\n)/g, '\n') + indent + gap.slice(lastLine).trimStart();
  }

  private closingIndent(): string {
    return this.merge.documents.ours.indentAt(this.pairing.lists.ours.start);
  }

  private itemIndent(): string {
    const { ours, theirs } = this.merge.documents;
    const { lists } = this.pairing;
    const [first] = lists.ours.items;
    if (lists.ours.role === 'lines' && first) return ' '.repeat(first.start - ours.lineStart(first.start));
    const onOwnLine = (document: Document, list: List): Phrase | undefined =>
      list.items.find((item, index) => item.start === 0 || gapAt(document, list, index).includes('\n'));
    const own = onOwnLine(ours, lists.ours);
    if (own) return ours.indentAt(own.start);
    const theirItem = onOwnLine(theirs, lists.theirs);
    const isFlush = theirItem && theirs.indentAt(theirItem.start) === theirs.indentAt(lists.theirs.start);
    return this.closingIndent() + (isFlush && lists.ours.role === 'statements' ? '' : indentStep(ours, theirs));
  }
}
