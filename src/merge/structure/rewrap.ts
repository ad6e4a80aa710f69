import type { Versions } from '../document.js';
import { applyEdits } from '../edits.js';
import { shift } from '../restyle.js';
import { childrenOf, type Node, type Phrase } from '../syntax/tree.js';
import { kindOf } from './identity.js';
import { isOwn, joinRows, oursAround, type Pairing, type Row } from './pairing.js';
import { Similarity } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';
import { nestedIn } from './wrapping.js';

const ALIKE = 0.8;

/**
 * Upstream put a wrapper around an element, or took one away, and the owner edited the element. Returns the text for
 * the owner's item, or null if that is not all that happened.
 */
export function mergeRewrapped(merge: TreeMerge, items: Versions<Phrase>): string | null {
  const elements = { base: elementOf(items.base), theirs: elementOf(items.theirs), ours: elementOf(items.ours) };
  const text = unwrapped(merge, elements) ?? wrapped(merge, elements);
  const { start, end } = elements.ours;
  return text === null ? null : applyEdits(merge.documents.ours.text, [{ start, end, text }], items.ours);
}

/** Where upstream's wrapping reads as one item removed and one added, makes them one row, with its merged text. */
export function joinRewrapped(merge: TreeMerge, pairing: Pairing): Map<Row, string> {
  const { lists, rows } = pairing;
  const texts = new Map<Row, string>();
  if (lists.base.role !== 'children' && lists.base.role !== 'arguments') return texts;
  for (const row of rows.base) {
    const { base } = row;
    if (!base || row.theirs || row.ours?.key === base.key) continue;
    const previous = rows.base.slice(0, rows.base.indexOf(row)).findLast((other) => other.theirs);
    const index = previous ? rows.theirs.indexOf(previous) + 1 : 0;
    const { theirs, base: isOld } = rows.theirs[index] ?? {};
    const [own, rival] = row.ours ? [row] : oursAround(pairing, 'base', row).filter(isOwn);
    const ours = rival ? undefined : own?.ours;
    if (!theirs || isOld || !own || !ours) continue;
    const text = merge.once(() => mergeRewrapped(merge, { base, theirs, ours }));
    // An item that was not taken for the kit's may only prove to have the change already.
    if (text === null || (own !== row && text !== merge.documents.ours.source(ours))) continue;
    if (own !== row) joinRows(pairing, row, own);
    rows.theirs[index] = Object.assign(row, { theirs, moved: false });
    texts.set(row, text);
  }
  return texts;
}

function unwrapped(merge: TreeMerge, { base, theirs, ours }: Versions<Phrase>): string | null {
  const inner = versionIn(base, theirs);
  const isDone = kindOf(ours) === kindOf(theirs) && kindOf(ours) !== kindOf(base);
  const own = inner && (isDone ? ours : counterpart(base, inner, ours));
  if (!inner || own?.type !== 'phrase') return null;
  const text = merge.attempt(() => merge.merge({ base: inner, theirs, ours: own }));
  const document = merge.documents.ours;
  return text === null ? null : shift(text, document, own, document.indentAt(ours.start));
}

function wrapped(merge: TreeMerge, { base, theirs, ours }: Versions<Phrase>): string | null {
  const inner = versionIn(theirs, base);
  if (!inner) return null;
  const own = counterpart(theirs, inner, ours);
  if (own) {
    const text = merge.attempt(() => merge.merge({ base, theirs: inner, ours: own }));
    return text === merge.documents.ours.source(own) ? merge.documents.ours.source(ours) : null;
  }
  if (kindOf(ours) !== kindOf(base)) return null;
  const text = merge.attempt(() => merge.merge({ base, theirs: inner, ours }));
  if (text === null) return null;
  const indent = merge.documents.ours.indentAt(ours.start);
  const whole = merge.written(theirs, indent);
  const head = merge.written({ start: theirs.start, end: inner.start }, indent);
  const tail = whole.slice(merge.written({ start: theirs.start, end: inner.end }, indent).length);
  const innerIndent = /\n([ \t]*)[^\n]*$/.exec(head)?.[1] ?? indent;
  return head + shift(text, merge.documents.ours, ours, innerIndent) + tail;
}

/** An argument that is an element is a phrase around one. */
function elementOf(item: Phrase): Phrase {
  const [only, more] = item.parts;
  return only?.type === 'phrase' && !more ? elementOf(only) : item;
}

/** The one element in `outer` that is much like `element`. */
function versionIn(outer: Phrase, element: Phrase): Phrase | undefined {
  if (element.role !== 'element') return undefined;
  const similarity = new Similarity([[], []]);
  const alike = nestedIn(outer).filter(
    (inner) => kindOf(inner) === kindOf(element) && similarity.of(inner, element) >= ALIKE,
  );
  const best = Math.max(...alike.map((inner) => similarity.of(inner, element)));
  const [only, rival] = alike.filter((inner) => similarity.of(inner, element) === best);
  return rival ? undefined : only;
}

/** What stands in `ours` where `inner` stands in `base`, if everything around it is the same. */
function counterpart(base: Node, inner: Node, ours: Node | undefined): Node | undefined {
  if (base === inner || !ours) return ours;
  const [children, ownChildren] = [childrenOf(base), childrenOf(ours)];
  const index = children.findIndex((child) => child.start <= inner.start && inner.end <= child.end);
  const isSameAround =
    children.length === ownChildren.length &&
    children.every((child, at) => at === index || child.key === ownChildren[at]?.key);
  return isSameAround && index >= 0 ? counterpart(children[index] as Node, inner, ownChildren[index]) : undefined;
}
