import { diffSequences, type Hunk, splitLines } from '../text/align.js';
import { Document, type Versions } from './document.js';
import { freeNames } from './guards/names.js';
import { bindingsOf } from './imports/bindings.js';
import { mergeImports } from './imports/merge-imports.js';
import type { Conflict } from './structure/tree-merge.js';
import { childrenOf, type Node, type Span } from './syntax/tree.js';

const MAX_HUNKS = 40;
const WORD = /[A-Za-z_$][\w$]{2,}/g;
const DECLARED = /\b(?:const|let|var|function|type|interface|class)\s+([\w$]+)|(\$\w+)\s*=[^=>]/g;

/** One hunk of upstream's change, with what may tie it to the others. */
interface Part {
  hunk: Hunk;
  base: Span;
  theirs: Span;
  words: Set<string>;
  gained: string[];
  lost: string[];
  /** Names that it brings into the file, takes out of it, or declares anew. */
  owns: string[];
  /** The function body or start tag that it lies in. */
  unit: Node | undefined;
}

/**
 * Upstream's file with only those hunks that have nothing to do with any conflict, or null if there are none.
 * A removal does not stand alone: what replaces it may be in a hunk that does not fit.
 */
export function standAloneChange(documents: Versions, conflicts: readonly Conflict[]): Document | null {
  const { base, theirs } = documents;
  const [baseLines, theirLines] = [splitLines(base.text), splitLines(theirs.text)];
  const hunks = diffSequences(baseLines, theirLines);
  if (conflicts.length === 0 || hunks.length < 2 || hunks.length > MAX_HUNKS) return null;

  const parts = describe(hunks, documents, baseLines, theirLines);
  const held = new Set(parts.filter((part) => conflicts.some((conflict) => isInvolved(part, conflict))));
  if (held.size === 0) return null;
  // Iterating a set visits what is added on the way, so this follows the ties to their end.
  for (const blocked of held) for (const part of parts) if (areTied(part, blocked)) held.add(part);
  const free = parts.filter((part) => !held.has(part));
  const additions = new Set(free.filter((part) => part.gained.length > 0));
  for (const addition of additions) for (const part of free) if (areTied(part, addition)) additions.add(part);
  if (additions.size === 0) return null;

  const lines = [...baseLines];
  for (const { hunk } of parts.filter((part) => additions.has(part)).reverse()) {
    lines.splice(hunk.fromStart, hunk.fromEnd - hunk.fromStart, ...theirLines.slice(hunk.toStart, hunk.toEnd));
  }
  const body = Document.read(base.language, lines.join(''));
  const text = body && mergeImports({ base, theirs, ours: base }, body);
  const partial = text ? Document.read(base.language, text) : null;
  if (!partial) return null;
  const known = new Set([...freeNames(base), ...freeNames(theirs)]);
  return [...freeNames(partial)].every((name) => known.has(name)) ? partial : null;
}

/** The hunks that are more than imports and blank lines. Imports follow the code that needs them. */
function describe(hunks: Hunk[], { base, theirs }: Versions, baseLines: string[], theirLines: string[]): Part[] {
  const [baseWords, theirWords] = [wordsOf(base.text), wordsOf(theirs.text)];
  const [baseImports, theirImports] = [bindingsOf(base.tree), bindingsOf(theirs.tree)];
  const imported = new Set([...baseImports, ...theirImports].map((binding) => binding.local));
  const hasCode = (document: Document, span: Span, imports: typeof baseImports): boolean =>
    [...document.source(span).matchAll(/[^\s;]+/g)].some(({ index }) =>
      imports.every(({ statement }) => span.start + index < statement.start || span.start + index >= statement.stop),
    );

  return hunks.flatMap((hunk): Part[] => {
    const from = spanOfLines(baseLines, hunk.fromStart, hunk.fromEnd);
    const to = spanOfLines(theirLines, hunk.toStart, hunk.toEnd);
    if (!hasCode(base, from, baseImports) && !hasCode(theirs, to, theirImports)) return [];
    const source = base.source(from) + theirs.source(to);
    const [removed, added] = [wordsOf(base.source(from)), wordsOf(theirs.source(to))];
    const gained = [...added].filter((word) => !removed.has(word));
    const lost = [...removed].filter((word) => !added.has(word));
    const owns = [
      ...[...gained, ...lost].filter((word) => !(baseWords.has(word) && theirWords.has(word)) && !imported.has(word)),
      ...[...source.matchAll(DECLARED)].map((match) => match[1] ?? match[2] ?? ''),
    ];
    return [
      { hunk, base: from, theirs: to, words: wordsOf(source), gained, lost, owns, unit: unitOf(base.tree, from) },
    ];
  });
}

function wordsOf(text: string): Set<string> {
  return new Set(text.match(WORD));
}

function spanOfLines(lines: string[], start: number, end: number): Span {
  const offset = lines.slice(0, start).join('').length;
  return { start: offset, end: offset + lines.slice(start, end).join('').length };
}

function unitOf(node: Node, span: Span, unit?: Node): Node | undefined {
  const inner = childrenOf(node).find((child) => child.start <= span.start && span.end <= child.end);
  if (!inner) return unit;
  if (inner.type !== 'list') return unitOf(inner, span, unit);
  if (inner.role === 'children') return unitOf(inner, span);
  const isBody =
    inner.role === 'statements' && inner.open === '{' && !childrenOf(node).some((part) => part.key === 'class');
  return unitOf(inner, span, isBody || inner.role === 'attributes' ? inner : unit);
}

function isInvolved(part: Part, conflict: Conflict): boolean {
  const overlaps = (a: Span, b: Span | null): boolean => b !== null && a.start < b.end && b.start < a.end;
  return overlaps(part.base, conflict.base) || overlaps(part.theirs, conflict.theirs);
}

function areTied(a: Part, b: Part): boolean {
  const needs = (one: Part, other: Part): boolean =>
    one.owns.some((word) => other.words.has(word)) || one.gained.some((word) => other.lost.includes(word));
  return (a.unit !== undefined && a.unit === b.unit) || needs(a, b) || needs(b, a);
}
