import { align, type Hunk, hunksOf } from '../../text/align.js';
import type { Versions } from '../document.js';
import { applyEdits, type Edit } from '../edits.js';
import { isLeaf, type List, leavesOf, type Node, type Phrase, phrase, type Span } from '../syntax/tree.js';
import { range } from './match.js';
import { typesOwnResult } from './signature.js';
import { extendsNode } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';

/** Edits on either side of one of these, or of a pair of brackets, are edits to different things. */
const DIVIDERS = /^(?:=|\?\?=|=>|:|extends|implements)$/;

/** Merges a statement, entry or element part by part. Null when both sides changed the same parts. */
export function mergePhrase(merge: TreeMerge, phrases: Versions<Phrase>): string | null {
  const { base, theirs, ours } = phrases;
  const toTheirs = pairParts(base.parts, theirs.parts);
  const toOurs = pairParts(base.parts, ours.parts);
  const [allTheirs, allOwn] = [hunksOf(toTheirs, theirs.parts.length), hunksOf(toOurs, ours.parts.length)];
  const isSameEdit = (hunk: Hunk, own: Hunk): boolean =>
    hunk.fromStart === own.fromStart && hunk.fromEnd === own.fromEnd && keyOf(theirs, hunk) === keyOf(ours, own);
  const ownHunks = allOwn.filter((own) => !allTheirs.some((hunk) => isSameEdit(hunk, own)));
  const edits: Edit[] = [];

  for (const hunk of allTheirs) {
    if (allOwn.some((own) => isSameEdit(hunk, own))) continue;
    const near = ownHunks.filter((own) => !areApart(hunk, own, base.parts));
    if (addsPhpAttributes(hunk, phrases)) {
      edits.push(...phpAttributeEdits(merge, phrases, hunk));
      continue;
    }
    const [own] = near;
    if (!own) {
      const changesCall = replacesCallee(hunk, base.parts) && outdatesArguments(hunk, phrases, toOurs);
      if (changesCall || typesOwnResult(hunk, phrases)) merge.conflict('entangled', base, theirs);
      edits.push(replacement(merge, phrases, hunk, toOurs));
      continue;
    }
    if (near.length > 1 || own.fromStart !== hunk.fromStart || own.fromEnd !== hunk.fromEnd) return null;
    const shared = mergeSameStretch(merge, phrases, hunk, own);
    if (!shared) return null;
    edits.push(...shared);
  }

  for (const [index, part] of base.parts.entries()) {
    const theirPart = theirs.parts[toTheirs[index] ?? -1];
    const ourPart = ours.parts[toOurs[index] ?? -1];
    if (!theirPart) {
      if (ourPart && ourPart.key !== part.key) return null;
    } else if (theirPart.key !== part.key) {
      // Arguments and attributes that were written for one function or tag may mean nothing to another.
      const ownCallee = ownHunks.find((own) => own.fromEnd === index && replacesCallee(own, base.parts));
      const hasTheirCallee =
        ours.parts[(toOurs[index] ?? 0) - 1]?.key === theirs.parts[(toTheirs[index] ?? 0) - 1]?.key;
      if (!ourPart) return null;
      if (ownCallee && !hasTheirCallee && ourPart.key !== theirPart.key) merge.conflict('entangled', part, theirPart);
      edits.push({ ...spanOf([ourPart]), text: merge.merge({ base: part, theirs: theirPart, ours: ourPart }) });
    }
  }
  return applyEdits(merge.documents.ours.text, edits, ours);
}

/** Pairs equal parts, and between those the brackets, nested phrases and texts that stand in the same order. */
function pairParts(from: readonly Node[], to: readonly Node[]): number[] {
  const matches = align(
    from.map((part) => part.key),
    to.map((part) => part.key),
  );
  for (const gap of hunksOf(matches, to.length)) {
    const sources = range(gap.fromStart, gap.fromEnd);
    const targets = range(gap.toStart, gap.toEnd);
    let previous = -1;
    for (const a of sources) {
      const shape = shapeOf(from[a]);
      const alike = sources.filter((other) => shapeOf(from[other]) === shape);
      const candidates = targets.filter((other) => shapeOf(to[other]) === shape);
      const b = shape && alike.length === candidates.length ? (candidates[alike.indexOf(a)] ?? -1) : -1;
      if (b > previous) previous = matches[a] = b;
    }
  }
  return matches;
}

function keyOf({ parts }: Phrase, hunk: Hunk): string {
  return phrase('code', parts.slice(hunk.toStart, hunk.toEnd)).key;
}

function isPhpAttribute(part: Node): boolean {
  return part.type === 'list' && part.open === '#[';
}

function addsPhpAttributes(hunk: Hunk, { base, theirs }: Versions<Phrase>): boolean {
  const isAtStart = hunk.fromStart === hunk.fromEnd && base.parts.slice(0, hunk.fromStart).every(isPhpAttribute);
  return isAtStart && theirs.parts.slice(hunk.toStart, hunk.toEnd).every(isPhpAttribute);
}

/** New attributes go below the owner's and above any `final`. */
function phpAttributeEdits(merge: TreeMerge, { theirs, ours }: Versions<Phrase>, hunk: Hunk): Edit[] {
  const own = ours.parts.filter(isPhpAttribute);
  const { start } = ours.parts.find((part) => !isPhpAttribute(part)) ?? ours;
  const indent = merge.documents.ours.indentAt(start);
  const nameOf = (attribute: Node): string | undefined => leavesOf(attribute)[0]?.key;
  return range(hunk.toStart, hunk.toEnd).flatMap((index) => {
    const attribute = theirs.parts[index] as Node;
    const rival = own.find((other) => nameOf(other) === nameOf(attribute));
    if (rival && !extendsNode(rival, attribute)) merge.conflict('both-added', undefined, attribute);
    const span = { start: attribute.start, end: theirs.parts[index + 1]?.start ?? attribute.end };
    return rival ? [] : [{ start, end: start, text: merge.written(span, indent) }];
  });
}

function shapeOf(part: Node | undefined): string | null {
  if (!part || part.type === 'leaf') return part && /^(?:classes|string|comment)$/.test(part.kind) ? part.kind : null;
  if (isPhpAttribute(part)) return `#[${leavesOf(part)[0]?.key}`;
  return part.type === 'list' ? `${part.role} ${part.role === 'children' ? '' : part.open}` : part.role;
}

function areApart(a: Hunk, b: Hunk, parts: readonly Node[]): boolean {
  const between = parts.slice(Math.min(a.fromEnd, b.fromEnd), Math.max(a.fromStart, b.fromStart));
  const isTernary = parts.some(
    (part, index) => part.key === '?' && parts[index + 1]?.key !== ':' && parts[index - 1]?.key !== ':',
  );
  return between.some((part) => part.type === 'list' || (DIVIDERS.test(part.key) && !(isTernary && part.key === ':')));
}

function replacesCallee(hunk: Hunk, parts: readonly Node[]): boolean {
  const next = parts[hunk.fromEnd];
  const takesInput = next?.type === 'list' && (next.role === 'arguments' || next.role === 'attributes');
  return takesInput && hunk.fromEnd > hunk.fromStart;
}

/** The owner's arguments were written for the old function. They may stay if upstream's are the same for the new one. */
function outdatesArguments(hunk: Hunk, { base, theirs, ours }: Versions<Phrase>, toOurs: number[]): boolean {
  const [before, after] = [base.parts[hunk.fromEnd] as List, theirs.parts[hunk.toEnd]];
  const own = ours.parts[toOurs[hunk.fromEnd] ?? -1];
  if (before.role !== 'arguments' || own?.type !== 'list' || own.key === before.key || own.key === after?.key)
    return false;
  return own.items.length !== before.items.length || after?.key !== before.key;
}

/** Both sides rewrote one stretch. That is fine if they agree, or differ only in the names that they list. */
function mergeSameStretch(merge: TreeMerge, phrases: Versions<Phrase>, hunk: Hunk, own: Hunk): Edit[] | null {
  const theirParts = phrases.theirs.parts.slice(hunk.toStart, hunk.toEnd);
  const ourParts = phrases.ours.parts.slice(own.toStart, own.toEnd);
  if (theirParts.length !== ourParts.length) return null;
  const edits: Edit[] = [];
  for (const [index, theirs] of theirParts.entries()) {
    const ours = ourParts[index];
    if (ours?.key === theirs.key) continue;
    if (theirs.type !== 'list' || ours?.type !== 'list' || theirs.role !== 'names') return null;
    edits.push({ ...spanOf([ours]), text: merge.merge({ base: { ...theirs, items: [], key: '' }, theirs, ours }) });
  }
  return edits;
}

/** Upstream's parts in place of the owner's, with upstream's spacing where they meet parts that are new neighbours. */
function replacement(merge: TreeMerge, { theirs, ours }: Versions<Phrase>, hunk: Hunk, toOurs: number[]): Edit {
  const first = hunk.fromStart === 0 ? 0 : (toOurs[hunk.fromStart - 1] ?? 0) + 1;
  const last = toOurs[hunk.fromEnd] ?? ours.parts.length;
  const oldParts = ours.parts.slice(first, last);
  const newParts = theirs.parts.slice(hunk.toStart, hunk.toEnd);
  const isWordForWord = oldParts.length === 1 && newParts.length === 1 && !isLeaf(newParts[0], 'punctuation');
  const [target, source] = isWordForWord
    ? [spanOf(oldParts), spanOf(newParts)]
    : [between(ours.parts, first, last), between(theirs.parts, hunk.toStart, hunk.toEnd)];
  return { ...target, text: merge.written(source, merge.documents.ours.indentAt(target.start)) };
}

function spanOf(parts: readonly Node[]): Span {
  return { start: parts[0]?.start ?? 0, end: parts.at(-1)?.end ?? 0 };
}

/** `parts[start, end)` with the space around them. */
function between(parts: readonly Node[], start: number, end: number): Span {
  const whole = spanOf(parts);
  return { start: parts[start - 1]?.end ?? whole.start, end: parts[end]?.start ?? whole.end };
}
