import { type Dialect, readCode } from './code.js';
import { readCodeComment } from './literals.js';
import type { Scanner } from './scanner.js';
import { type List, leaf, list, type Node, type Phrase, phrase } from './tree.js';

const TAG_NAME = /[\w$.:-]*/y;
const ATTRIBUTE_NAME = /[\w$:-]+/y;
const ATTRIBUTE_STRING = /"[^"]*"|'[^']*'/y;
const TEXT = /[^<>{}]+/y;
const SPACE_EXPRESSION = /\{\s*(?:' '|" ")\s*\}/y;

export function readJsxElement(scanner: Scanner, dialect: Dialect): Phrase {
  const start = scanner.position++;
  const name = scanner.take(TAG_NAME);
  const parts: Node[] = [leaf('tag', start, scanner.position, `<${name}`)];
  if (scanner.char === '<') parts.push(readCode(scanner, 'ts', 'arguments', '<', '>'));
  parts.push(readAttributes(scanner, dialect));

  const attributesEnd = scanner.position;
  const ending = scanner.at('/>') ? '/>' : '>';
  scanner.expect(ending);
  parts.push(leaf('punctuation', attributesEnd, scanner.position, ending));
  if (ending === '/>') return phrase('element', parts);

  scanner.descend();
  parts.push(readChildren(scanner, dialect));
  scanner.ascend();
  const closeStart = scanner.position;
  scanner.expect(`</${name}`);
  scanner.skipSpace();
  scanner.expect('>');
  parts.push(leaf('tag', closeStart, scanner.position, `</${name}`));
  return phrase('element', parts);
}

function readAttributes(scanner: Scanner, dialect: Dialect): List {
  const start = scanner.position;
  const items: Phrase[] = [];
  for (scanner.skipSpace(); scanner.char !== '>' && !scanner.at('/>'); scanner.skipSpace()) {
    const comment = readCodeComment(scanner, false);
    items.push(comment ? phrase('comment', [comment]) : readAttribute(scanner, dialect));
  }
  const span = { start, end: scanner.position };
  return list('attributes', '', span, span, items);
}

function readAttribute(scanner: Scanner, dialect: Dialect): Phrase {
  if (scanner.char === '{') return phrase('attribute', [readCode(scanner, dialect, 'arguments', '{', '}')]);
  const start = scanner.position;
  const name = scanner.take(ATTRIBUTE_NAME) || scanner.fail('an attribute');
  const parts: Node[] = [leaf('value', start, scanner.position, name)];
  if (scanner.char !== '=') return phrase('attribute', parts);
  parts.push(leaf('punctuation', scanner.position, ++scanner.position, '='));

  const valueStart = scanner.position;
  const value = scanner.take(ATTRIBUTE_STRING);
  if (!value) parts.push(readCode(scanner, dialect, 'arguments', '{', '}'));
  else if (name !== 'className') parts.push(leaf('string', valueStart, scanner.position, `"${value.slice(1, -1)}`));
  else parts.push(leaf('classes', valueStart, scanner.position, `"${collapseSpace(value.slice(1, -1))}`));
  return phrase('attribute', parts);
}

/** JSX drops whitespace that holds a line end, and `{' '}` is how a formatter keeps a space across one. */
function readChildren(scanner: Scanner, dialect: Dialect): List {
  const start = scanner.position;
  const items: Phrase[] = [];
  let spaced = false;
  const add = (item: Phrase): void => {
    const previous = items.at(-1);
    if (item.role === 'text' && previous?.role === 'text') {
      const joined = leaf('text', previous.start, item.end, `${previous.key} ${item.key}`);
      items[items.length - 1] = { ...phrase('text', [joined]), joint: previous.joint };
    } else {
      item.joint = spaced ? 'space' : 'tight';
      items.push(item);
    }
    spaced = false;
  };

  while (!scanner.at('</')) {
    if (scanner.take(SPACE_EXPRESSION)) spaced = true;
    else if (scanner.char === '{') add(phrase('code', [readCode(scanner, dialect, 'arguments', '{', '}')]));
    else if (scanner.char === '<') add(readJsxElement(scanner, dialect));
    else {
      const textStart = scanner.position;
      const source = scanner.take(TEXT) || scanner.fail('a closing tag');
      const { leading, words, trailing } = splitEdges(source);
      spaced ||= leading !== '' && !leading.includes('\n');
      if (words === '') continue;
      const wordsStart = textStart + leading.length;
      add(phrase('text', [leaf('text', wordsStart, wordsStart + words.length, collapseSpace(words))]));
      spaced = trailing !== '' && !trailing.includes('\n');
    }
  }
  const span = { start, end: scanner.position };
  return list('children', spaced ? ' ' : '', span, span, items);
}

/** Not `trim` and `\s`: a no-break space is content. */
export function splitEdges(source: string): { leading: string; words: string; trailing: string } {
  let start = 0;
  let end = source.length;
  while (start < end && ' \t\r\n'.includes(source.charAt(start))) start++;
  while (end > start && ' \t\r\n'.includes(source.charAt(end - 1))) end--;
  return { leading: source.slice(0, start), words: source.slice(start, end), trailing: source.slice(end) };
}

export function collapseSpace(source: string): string {
  return splitEdges(source).words.replace(/[ \t\r\n]+/g, ' ');
}
