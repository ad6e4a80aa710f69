import { readCode } from './code.js';
import { readCss } from './css.js';
import { collapseSpace, splitEdges } from './jsx.js';
import { commentLeaf } from './literals.js';
import { nestPieces, type Piece } from './nesting.js';
import type { Scanner } from './scanner.js';
import { type MarkupLanguage, readBladeBraces, readEmbedded, readStartTag, readSvelteExpression } from './tags.js';
import { type List, leaf, type Node, type Phrase, phrase } from './tree.js';

const TEXT: Readonly<Record<MarkupLanguage, RegExp>> = {
  vue: /[\s\S](?:[^<{]|<(?![A-Za-z/!])|\{(?!\{))*/y,
  svelte: /[\s\S](?:[^<{]|<(?![A-Za-z/!]))*/y,
  blade: /[\s\S](?:[^<{@]|<(?![A-Za-z/!?])|\{(?![{!])|(?<=[\w@])@|@(?![A-Za-z]))*/y,
  html: /[\s\S](?:[^<]|<(?![A-Za-z/!]))*/y,
};
const COMMENT = /<!--[\s\S]*?-->/y;
const CDATA = /<!\[CDATA\[[\s\S]*?\]\]>/y;
const START_TAG = /<[A-Za-z]/y;
const END_TAG = /<\/[^\s>]+\s*>/y;
const SVELTE_BLOCK = /\{[#:/@]\w+/y;
const BLADE_DIRECTIVE = /@[A-Za-z]\w*(?:::\w+)?/y;
const BLADE_ARGUMENTS = /[ \t]*(?=\()/y;
const BLADE_BRANCHES = /^(?:else\w*|case|default)$/;
const VOID_ELEMENTS = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;
const KEEPS_WHITESPACE = /\bwhitespace-(?:pre|break-spaces)|white-space:\s*(?:pre|break-spaces)|\bv-pre\b|xml:space/;

export function readMarkup(scanner: Scanner, language: MarkupLanguage): List {
  const pieces: Piece[] = [];
  while (!scanner.done) {
    const piece = readPiece(scanner, language) ?? readText(scanner, language);
    if (piece) pieces.push(piece);
  }
  return nestPieces(pieces, scanner.text, language);
}

function whole(item: Phrase): Piece {
  return { kind: 'whole', item };
}

function readText(scanner: Scanner, language: MarkupLanguage): Piece | null {
  const start = scanner.position;
  const { leading, words } = splitEdges(scanner.take(TEXT[language]));
  const wordsStart = start + leading.length;
  return words
    ? whole(phrase('text', [leaf('text', wordsStart, wordsStart + words.length, collapseSpace(words))]))
    : null;
}

function readPiece(scanner: Scanner, language: MarkupLanguage): Piece | null {
  scanner.skipSpace();
  if (scanner.char === '<') return readAngled(scanner, language);
  if (language === 'blade') {
    const braces = readBladeBraces(scanner);
    return braces ? whole(braces) : readBladeDirective(scanner);
  }
  if (language === 'svelte' && scanner.char === '{') return readSvelteBraces(scanner);
  if (language !== 'vue' || !scanner.at('{{')) return null;
  return whole(phrase('code', [readEmbedded(scanner, 'ts', 'arguments', '{{', '}}')]));
}

function readAngled(scanner: Scanner, language: MarkupLanguage): Piece | null {
  const start = scanner.position;
  if (scanner.peek(START_TAG)) return readElement(scanner, language);
  const endTag = scanner.take(END_TAG);
  if (endTag) {
    const key = endTag.slice(0, -1).trimEnd();
    return { kind: 'close', name: `<${key.slice(2)}`, parts: [leaf('tag', start, scanner.position, key)] };
  }
  const comment = scanner.take(COMMENT);
  if (comment) return whole(phrase('comment', [commentLeaf(start, comment)]));
  if (scanner.at('<!--')) scanner.fail('the end of the comment');
  const data = scanner.take(CDATA);
  if (data) return whole(phrase('text', [leaf('verbatim', start, scanner.position, data)]));
  const phpTag = language === 'blade' ? ['<?php', '<?='].find((tag) => scanner.at(tag)) : undefined;
  return phpTag ? whole(phrase('block', [readCode(scanner, 'php', 'statements', phpTag, '?>')])) : null;
}

function readElement(scanner: Scanner, language: MarkupLanguage): Piece {
  const start = scanner.position;
  const parts = readStartTag(scanner, language);
  const name = parts[0]?.key ?? '';
  const tag = name.slice(1);
  if (VOID_ELEMENTS.test(tag)) {
    const ending = leaf('punctuation', parts[1]?.end ?? start, scanner.position, '/>');
    return whole(phrase('element', [...parts.slice(0, 2), ending]));
  }
  if (parts[2]?.key === '/>') return whole(phrase('element', parts));

  const startTag = scanner.text.slice(start, scanner.position);
  const isForeign = tag === 'template' && /\slang=["']?(?!html)\w/.test(startTag);
  if (/^(?:script|style|pre|textarea)$/.test(tag) || isForeign || KEEPS_WHITESPACE.test(startTag)) {
    const end = findEndTag(scanner, tag);
    parts.push(scanner.until(end, () => readRawContent(scanner, language, tag, startTag)));
    scanner.position = end;
    if (!scanner.take(END_TAG)) scanner.fail('an end tag');
    return whole(phrase('element', [...parts, leaf('tag', end, scanner.position, `</${tag}`)]));
  }
  return { kind: 'open', name, parts };
}

function findEndTag(scanner: Scanner, tag: string): number {
  let end = scanner.find(`</${tag}`);
  if (tag === 'script' || tag === 'style') return end;
  const { text } = scanner;
  for (let inner = text.indexOf(`<${tag}`, scanner.position); inner >= 0 && inner < end; ) {
    end = scanner.find(`</${tag}`, end + 1);
    inner = text.indexOf(`<${tag}`, inner + 1);
  }
  return end;
}

function readRawContent(scanner: Scanner, language: MarkupLanguage, tag: string, startTag: string): Node {
  const start = scanner.position;
  const lang = /\s(?:lang|type)=["']?([\w/+-]+)/.exec(startTag)?.[1] ?? '';
  let code: Node | null = null;
  if (tag === 'script' && /^(?:[jt]sx?|module|text\/javascript|)$/.test(lang)) {
    const dialect = lang.endsWith('sx') ? 'tsx' : 'ts';
    const read = (): List => readCode(scanner, dialect, 'statements');
    code = language === 'vue' || language === 'svelte' ? read() : scanner.attempt(read);
  } else if (tag === 'style' && /^(?:css|postcss|text\/css|)$/.test(lang)) {
    code = scanner.attempt(() => readCss(scanner));
  }
  return code ?? leaf('verbatim', start, scanner.text.length, `>${scanner.text.slice(start)}`);
}

function readSvelteBraces(scanner: Scanner): Piece {
  const start = scanner.position;
  const opener = scanner.take(SVELTE_BLOCK);
  if (!opener) return whole(phrase('code', [readSvelteExpression(scanner)]));
  const parts = [leaf('tag', start, scanner.position, opener), readCode(scanner, 'ts', 'arguments', '', '}')];
  const name = `{${opener.slice(2)}`;
  if (opener[1] === '@') return whole(phrase('code', parts));
  return { kind: opener[1] === '#' ? 'open' : opener[1] === '/' ? 'close' : 'branch', name, parts };
}

function readBladeDirective(scanner: Scanner): Piece | null {
  const start = scanner.position;
  const directive = scanner.peek(BLADE_DIRECTIVE);
  if (!directive) return null;
  const name = directive.slice(1);
  if (name === 'verbatim') {
    scanner.position = scanner.find('@endverbatim') + '@endverbatim'.length;
    return whole(
      phrase('text', [leaf('verbatim', start, scanner.position, scanner.text.slice(start, scanner.position))]),
    );
  }
  scanner.position += directive.length;
  const parts: Node[] = [leaf('tag', start, scanner.position, directive)];
  scanner.take(BLADE_ARGUMENTS);
  if (scanner.char === '(') parts.push(readCode(scanner, 'php', 'arguments', '(', ')'));
  else if (name === 'php') {
    scanner.position = start;
    return whole(phrase('block', [readEmbedded(scanner, 'php', 'statements', '@php', '@endphp')]));
  }
  if (name.startsWith('end')) return { kind: 'close', name: `@${name.slice(3)}`, parts };
  const isBranch = BLADE_BRANCHES.test(name) || (name === 'empty' && parts.length === 1);
  return { kind: isBranch ? 'branch' : 'open', name: directive, parts };
}
