import type { MarkupLanguage } from './tags.js';
import { type List, list, type Node, type Phrase, phrase, type Span, UnreadableError } from './tree.js';

/** Markup as it is first read: start tags, end tags and template directives, not yet paired. */
export type Piece = { kind: 'whole'; item: Phrase } | Mark;
type Mark = { kind: 'open' | 'close' | 'branch'; name: string; parts: Node[] };

const MAX_DEPTH = 200;

/** Whitespace beside these does not show on the page. */
const BLOCK_ELEMENTS =
  /^<(?:address|article|aside|blockquote|body|br|circle|d[dlt]|defs|details|dialog|div|fieldset|figcaption|figure|footer|form|g|h[1-6r]|head|header|html|li|line|link|main|meta|nav|ol|option|p|path|polygon|polyline|pre|rect|script|section|style|summary|table|t[dhr]|tbody|template|tfoot|thead|title|ul)$/;
/** Whitespace just inside these does. */
const INLINE_ELEMENTS = /^<(?:a|abbr|b|cite|code|del|em|i|ins|kbd|mark|q|s|small|span|strong|sub|sup|time|u)$/;

/** Pairs the marks into elements and blocks. Blade need not nest, so a mark with no partner stands for itself. */
export function nestPieces(pieces: readonly Piece[], text: string, language: MarkupLanguage): List {
  const children = (content: readonly Piece[], span: Span, parent: string): List => {
    const items = content.map((piece) => (piece.kind === 'whole' ? piece.item : phrase('block', piece.parts)));
    items.forEach((item, index) => {
      const previous = items[index - 1];
      if (!previous || isBlockLevel(previous) || isBlockLevel(item)) return;
      item.joint = previous.end === item.start ? 'tight' : 'space';
    });
    const showsEdges = language !== 'svelte' && INLINE_ELEMENTS.test(parent);
    return list('children', showsEdges ? edges(items, span, language) : '', span, span, items);
  };

  const stack: Piece[] = [];
  const open: number[] = [];
  for (const piece of pieces) {
    const depth = piece.kind === 'close' ? open.findLastIndex((index) => closes(piece, stack[index] as Mark)) : -1;
    if (piece.kind === 'close' && depth >= 0) {
      const [opener, ...content] = stack.splice(open.splice(depth)[0] ?? 0) as [Mark, ...Piece[]];
      stack.push({ kind: 'whole', item: enclose(opener, content, piece, children) });
      continue;
    }
    if (piece.kind === 'open' && open.push(stack.length) > MAX_DEPTH) throw new UnreadableError('Nested too deeply');
    stack.push(piece);
  }
  return children(stack, { start: 0, end: text.length }, '');
}

function closes(closer: Mark, opener: Mark): boolean {
  return opener.name === closer.name || (closer.name === '<x-slot' && opener.name.startsWith('<x-slot:'));
}

function enclose(
  opener: Mark,
  content: readonly Piece[],
  closer: Mark,
  children: (content: readonly Piece[], span: Span, parent: string) => List,
): Phrase {
  const isElement = opener.name.startsWith('<');
  const parts = [...opener.parts];
  let branch: Piece[] = [];
  for (const piece of [...content, closer]) {
    if (piece === closer || (piece.kind === 'branch' && !isElement)) {
      const span = { start: parts.at(-1)?.end ?? 0, end: piece.parts[0]?.start ?? 0 };
      parts.push(children(branch, span, opener.name), ...piece.parts);
      branch = [];
    } else branch.push(piece);
  }
  return phrase(isElement ? 'element' : 'block', parts);
}

function isBlockLevel(item: Phrase): boolean {
  return item.role === 'element' && BLOCK_ELEMENTS.test(item.parts[0]?.key ?? '');
}

/** Vue drops whitespace at an edge unless it is part of a text. */
function edges(items: readonly Phrase[], span: Span, language: MarkupLanguage): string {
  const shows = (item: Phrase | undefined): item is Phrase => !!item && (language !== 'vue' || item.role === 'text');
  const [first] = items;
  const last = items.at(-1);
  return (shows(first) && first.start > span.start ? '<' : '') + (shows(last) && last.end < span.end ? '>' : '');
}
