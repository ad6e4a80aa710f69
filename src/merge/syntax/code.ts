import { readJsxElement } from './jsx.js';
import { readCodeComment, readHeredoc, readPhpString, readScriptString } from './literals.js';
import type { Scanner } from './scanner.js';
import { endsInOperand, phpBraceRole, phpPhraseEnds, scriptBraceRole, scriptPhraseEnds } from './statement-ends.js';
import { phpPhrase, scriptPhrase } from './tidy.js';
import { isLeaf, type Leaf, type List, type ListRole, leaf, list, type Node, type Phrase, phrase } from './tree.js';

/** `js` has JSX, `ts` has type arguments, and `tsx` has both. */
export type Dialect = 'js' | 'ts' | 'tsx' | 'json' | 'php';

const SCRIPT_WORD = /\d[\w.]*|[\w$#\u0080-\uffff]+/y;
const PHP_WORD = /\d[\w.]*|\$?[\w\\\u0080-\uffff]+/y;
const SCRIPT_OPERATOR = /\.\.\.|=>|[=!]==?|\?\.(?!\d)|\+\+|--|(?:\*\*|&&|\|\||\?\?|<<|>>>?|[-+*/%&|^<>])=?|[^\s]/y;
const PHP_OPERATOR = /\.\.\.|\??->|::|=>|<=>|<>|[=!]==?|\+\+|--|(?:\*\*|&&|\|\||\?\?|<<|>>|[-+*/%&|^<>.])=?|[^\s]/y;
const REGEX = /\/(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\/[a-z]*/y;
const TEMPLATE_CHUNK = /(?:[^`\\$]|\\[\s\S]|\$(?!\{))*/y;
const DECLARES = /^(?:const|let|var)$/;
const JSX_START = /<[A-Za-z_$>]/y;
const NOT_TYPE_ARGUMENTS = /<(?:[<=]|[\w$.\s+*/-]*(?:[);]|&&|\|\|))/y;

/** Reads `open`, then phrases up to and with `close`. With no `close` it reads to the end. */
export function readCode(scanner: Scanner, dialect: Dialect, role: ListRole, open = '', close = ''): List {
  const start = scanner.position;
  scanner.expect(open);
  const innerStart = scanner.position;
  scanner.descend();
  const items = readPhrases(scanner, dialect, role, close);
  scanner.ascend();
  const inner = { start: innerStart, end: scanner.position };
  // A PHP file may end without its closing tag.
  if (close !== '?>' || !scanner.done) scanner.expect(close);
  return list(role, open, { start, end: scanner.position }, inner, items);
}

function readPhrases(scanner: Scanner, dialect: Dialect, role: ListRole, close: string): Phrase[] {
  const php = dialect === 'php';
  const endsAtSemicolon = role === 'statements' || role === 'members';
  const items: Phrase[] = [];
  let parts: Node[] = [];
  let comments: Leaf[] = [];
  let newline = false;

  const finish = (stop?: number): void => {
    if (parts.length > 0) {
      const item = dialect === 'json' ? phrase('code', parts) : (php ? phpPhrase : scriptPhrase)(parts, role);
      item.stop = stop ?? item.end;
      items.push(item);
      parts = [];
    }
    if (comments.length === 0) return;
    for (const comment of comments) items.push(phrase('comment', [comment]));
    comments = [];
  };

  for (;;) {
    newline = scanner.skipSpace() || newline;
    if (scanner.done || (close !== '' && scanner.at(close))) break;
    const char = scanner.char;
    const comment = char === '/' || char === '#' ? readCodeComment(scanner, php) : null;
    if (comment) {
      comments.push(comment);
      newline ||= comment.key.includes('\n');
    } else if (char === ';' ? endsAtSemicolon : char === ',' && role !== 'statements') {
      const end = ++scanner.position;
      // A semicolon that opens a line guards that line; it does not belong to the statement above.
      if (char === ';' && newline && !php) finish();
      else if (parts.length === 0 && char === ',') {
        finish();
        items.push(phrase('code', [leaf('punctuation', end - 1, end, ',')]));
      } else {
        if (parts.length > 0) parts.push(...comments.splice(0));
        finish(end);
      }
    } else {
      if (parts.length === 0) finish();
      else if (
        endsAtSemicolon &&
        (php ? phpPhraseEnds(parts, scanner) : scriptPhraseEnds(parts, role, newline, scanner))
      )
        finish();
      if (comments.length > 0) parts.push(...comments.splice(0));
      parts.push(php ? readPhpPart(scanner, parts) : readScriptPart(scanner, dialect, parts, role));
      newline = false;
    }
  }
  finish();
  return items;
}

function readScriptPart(scanner: Scanner, dialect: Dialect, parts: readonly Node[], within: ListRole): Node {
  const start = scanner.position;
  switch (scanner.char) {
    case '(':
      return readCode(scanner, dialect, 'arguments', '(', ')');
    case '[':
      // In a destructuring, as among arguments, an item's place is its meaning.
      return readCode(scanner, dialect, DECLARES.test(parts.at(-1)?.key ?? '') ? 'arguments' : 'elements', '[', ']');
    case '{':
      return readCode(scanner, dialect, dialect === 'json' ? 'members' : scriptBraceRole(parts, within), '{', '}');
    case '"':
    case "'":
      return readScriptString(scanner);
    case '`':
      return readTemplate(scanner, dialect);
    case '/': {
      const regex = endsInOperand(parts) ? '' : scanner.take(REGEX);
      if (regex) return leaf('verbatim', start, scanner.position, regex);
      break;
    }
    case '<': {
      const angled = readAngled(scanner, dialect, parts);
      if (angled) return angled;
      break;
    }
  }
  return readToken(scanner, SCRIPT_WORD, SCRIPT_OPERATOR);
}

function readAngled(scanner: Scanner, dialect: Dialect, parts: readonly Node[]): Node | null {
  const last = parts[parts.length - 1];
  if (!endsInOperand(parts)) {
    const mayBeJsx = (dialect === 'js' || dialect === 'tsx') && scanner.peek(JSX_START);
    return mayBeJsx ? scanner.attempt(() => readJsxElement(scanner, dialect)) : null;
  }
  if (dialect === 'js' || !isLeaf(last, 'word') || last.end !== scanner.position) return null;
  if (scanner.peek(NOT_TYPE_ARGUMENTS)) return null;
  return scanner.attempt(() => readCode(scanner, 'ts', 'arguments', '<', '>'));
}

function readTemplate(scanner: Scanner, dialect: Dialect): Phrase {
  const parts: Node[] = [];
  let start = scanner.position++;
  for (;;) {
    scanner.take(TEMPLATE_CHUNK);
    const ends = !scanner.at('${');
    if (ends) scanner.expect('`');
    parts.push(leaf('verbatim', start, scanner.position, scanner.text.slice(start, scanner.position)));
    if (ends) return phrase('text', parts);
    parts.push(readCode(scanner, dialect, 'arguments', '${', '}'));
    start = scanner.position;
  }
}

function readPhpPart(scanner: Scanner, parts: readonly Node[]): Node {
  switch (scanner.char) {
    case '(':
      return readCode(scanner, 'php', 'arguments', '(', ')');
    case '[':
      return readCode(scanner, 'php', 'elements', '[', ']');
    case '#':
      return readCode(scanner, 'php', 'elements', '#[', ']');
    case '{':
      return readCode(scanner, 'php', phpBraceRole(parts), '{', '}');
    case '"':
    case "'":
    case '`':
      return readPhpString(scanner);
    case '<':
      if (scanner.at('<<<')) return readHeredoc(scanner);
      break;
    case '?':
      if (scanner.at('?>')) scanner.fail('a closing bracket before the closing tag');
      break;
  }
  return readToken(scanner, PHP_WORD, PHP_OPERATOR);
}

function readToken(scanner: Scanner, wordPattern: RegExp, operatorPattern: RegExp): Leaf {
  const start = scanner.position;
  const word = scanner.take(wordPattern);
  if (word) return leaf('word', start, scanner.position, word);
  const operator = scanner.take(operatorPattern);
  if (operator === '' || operator === ')' || operator === ']' || operator === '}') scanner.fail('balanced brackets');
  return leaf('punctuation', start, scanner.position, operator);
}
