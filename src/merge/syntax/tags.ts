import { type Dialect, readCode } from './code.js';
import { collapseSpace } from './jsx.js';
import { commentLeaf } from './literals.js';
import type { Scanner } from './scanner.js';
import { type List, type ListRole, leaf, list, type Node, type Phrase, phrase } from './tree.js';

export type MarkupLanguage = 'vue' | 'svelte' | 'blade' | 'html';

const TAG_NAME = /<[^\s/>]+/y;
const ATTRIBUTE_NAME = /(?:[^\s=>/"']|\/(?!>))+/y;
const EQUALS = /\s*=\s*/y;
const QUOTED = /"[^"]*"|'[^']*'/y;
const BLADE_QUOTED = /(["'])(?:\{\{.*?\}\}|\{!!.*?!!\}|[\s\S])*?\1/y;
const UNQUOTED = /(?:\{\{.*?\}\}|[^\s>/]|\/(?!>))+/y;
const BLADE_COMMENT = /\{\{--[\s\S]*?--\}\}/y;
const BLADE_CALL = /@\w+(?=[ \t]*\()/y;

/** The name, the attributes and the `>` or `/>` of a start tag. */
export function readStartTag(scanner: Scanner, language: MarkupLanguage): Node[] {
  const start = scanner.position;
  const name = leaf('tag', start, start + scanner.peek(TAG_NAME).length, scanner.take(TAG_NAME));
  const items: Phrase[] = [];
  for (scanner.skipSpace(); scanner.char !== '>' && !scanner.at('/>'); scanner.skipSpace()) {
    items.push(readAttribute(scanner, language, name.key));
  }
  const span = { start: name.end, end: scanner.position };
  const ending = scanner.char === '>' ? '>' : '/>';
  scanner.expect(ending);
  return [name, list('attributes', '', span, span, items), leaf('punctuation', span.end, scanner.position, ending)];
}

/** Code between two marks that are found without reading the code, as template compilers find them. */
export function readEmbedded(scanner: Scanner, dialect: Dialect, role: ListRole, open: string, close: string): Node {
  const start = scanner.position;
  const end = scanner.find(close, start + open.length);
  const code = scanner.attempt(() => scanner.until(end, () => readCode(scanner, dialect, role, open)));
  scanner.position = end + close.length;
  if (code) return { ...code, end: scanner.position };
  return leaf('verbatim', start, scanner.position, scanner.text.slice(start, scanner.position));
}

/** A Blade comment or echo, if one starts here. */
export function readBladeBraces(scanner: Scanner): Phrase | null {
  const start = scanner.position;
  const comment = scanner.take(BLADE_COMMENT);
  if (comment) return phrase('comment', [commentLeaf(start, comment)]);
  if (scanner.at('{!!')) return phrase('code', [readEmbedded(scanner, 'php', 'arguments', '{!!', '!!}')]);
  return scanner.at('{{') ? phrase('code', [readEmbedded(scanner, 'php', 'arguments', '{{', '}}')]) : null;
}

function readAttribute(scanner: Scanner, language: MarkupLanguage, tag: string): Phrase {
  const start = scanner.position;
  if (language === 'svelte' && scanner.char === '{') return phrase('attribute', [readSvelteExpression(scanner)]);
  if (language === 'blade') {
    const braces = readBladeBraces(scanner);
    if (braces) return braces;
    const directive = scanner.take(BLADE_CALL);
    if (directive) {
      const name = leaf('value', start, scanner.position, directive);
      scanner.skipSpace();
      return phrase('code', [name, readCode(scanner, 'php', 'arguments', '(', ')')]);
    }
  }
  const name = scanner.take(ATTRIBUTE_NAME) || scanner.fail('an attribute');
  const parts: Node[] = [leaf('value', start, scanner.position, name)];
  const equals = scanner.take(EQUALS);
  if (equals) {
    parts.push(leaf('punctuation', scanner.position - equals.length, scanner.position, '='));
    const value = readValue(scanner, language, name, tag);
    // Svelte's formatter shortens `name={name}` to `{name}`.
    const isShorthand = language === 'svelte' && value.type === 'list' && value.items[0]?.key === name;
    if (isShorthand && value.items.length === 1) return { ...phrase('attribute', [value]), start };
    parts.push(value);
  }
  return phrase('attribute', parts);
}

function readValue(scanner: Scanner, language: MarkupLanguage, name: string, tag: string): Node {
  const start = scanner.position;
  if (language === 'svelte' && scanner.char === '{') return readSvelteExpression(scanner);
  if (language === 'svelte' && scanner.peek(QUOTED).includes('{')) return readSvelteText(scanner, name);
  const quoted = scanner.take(language === 'blade' ? BLADE_QUOTED : QUOTED);
  const content = quoted ? quoted.slice(1, -1) : scanner.take(UNQUOTED) || scanner.fail('a value');
  const end = scanner.position;

  const dialect = quoted ? expressionDialect(language, name, tag) : null;
  if (dialect) {
    scanner.position = start + 1;
    const role = /^(?:@|v-on:|x-on:|x-init|x-effect)/.test(name) ? 'statements' : 'arguments';
    const code = scanner.attempt(() => scanner.until(end - 1, () => readCode(scanner, dialect, role)));
    scanner.position = end;
    if (code) return { ...code, start, end };
  }
  if (name === 'class' && !content.includes('{')) return leaf('classes', start, end, `"${collapseSpace(content)}`);
  return leaf('string', start, end, `"${content}`);
}

function expressionDialect(language: MarkupLanguage, name: string, tag: string): Dialect | null {
  if (language === 'vue') return /^(?:[:@#]|v-)/.test(name) ? 'ts' : null;
  if (language !== 'blade') return null;
  if (/^:[^:]/.test(name) && /^<(?:x[-:]|flux:|livewire:)/.test(tag)) return 'php';
  return /^(?:[:@]|x-(?!transition|mask|ref))/.test(name) ? 'ts' : null;
}

export function readSvelteExpression(scanner: Scanner): List {
  return readCode(scanner, 'ts', 'arguments', '{', '}');
}

/** A quoted Svelte value with expressions in it. */
function readSvelteText(scanner: Scanner, name: string): Phrase {
  const quote = scanner.char;
  const parts: Node[] = [];
  let start = scanner.position++;
  for (;;) {
    while (!scanner.done && scanner.char !== quote && scanner.char !== '{') scanner.position++;
    const ends = scanner.char !== '{';
    const source = scanner.text.slice(parts.length === 0 ? start + 1 : start, scanner.position);
    if (ends) scanner.expect(quote);
    parts.push(
      leaf('verbatim', start, scanner.position, `"${name === 'class' ? source.replace(/\s+/g, ' ') : source}`),
    );
    if (ends) return phrase('text', parts);
    parts.push(readSvelteExpression(scanner));
    start = scanner.position;
  }
}
