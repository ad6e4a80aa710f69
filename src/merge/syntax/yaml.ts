import { commentLeaf } from './literals.js';
import type { Scanner } from './scanner.js';
import { type Leaf, type List, leaf, list, type Node, type Phrase, phrase } from './tree.js';

const KEY = /(?:"[^"\n]*"|'[^'\n]*'|[^\s"'#[{?|>][^\n#]*?):(?=\s|$)/y;
const DASH = /-(?=\s|$)/y;
const REST_OF_LINE = /[^\n]*/y;
const BLANKS = /[ \t]*/y;
const NEXT_CODE = /(?:\s|#.*)*/y;
const BLOCK_SCALAR = /^[|>][-+]?(?:\s+#.*)?$/;
const QUOTED = /(?<=^|[[{,]\s*)(?:'([^'"\\]*)'|"([^'"\\]*)")(?=\s*(?:[,\]}:#]|$))/g;

/** Reads block-style YAML, as workflows are written. A value that runs over lines without `|` or `>` is not read. */
export function readYaml(scanner: Scanner): List {
  scanner.take(/---[ \t]*\n/y);
  const { items } = readBlock(scanner, 0, false);
  scanner.skipSpace();
  if (!scanner.done) scanner.fail('the end of the document');
  const span = { start: 0, end: scanner.position };
  return list('lines', '', span, span, items);
}

function columnOf({ text }: Scanner, position: number): number {
  return position === 0 ? 0 : position - text.lastIndexOf('\n', position - 1) - 1;
}

/** The column of the next line that is no comment, or -1 at the end. */
function nextColumn(scanner: Scanner): number {
  const position = scanner.position + scanner.peek(NEXT_CODE).length;
  return position >= scanner.text.length ? -1 : columnOf(scanner, position);
}

function isDashNext(scanner: Scanner): boolean {
  const start = scanner.position + scanner.peek(NEXT_CODE).length;
  return /^-\s/.test(scanner.text.slice(start, start + 2));
}

/** The entries at `column`. A sequence may stand at the column of its key, and then ends with its last dash. */
function readBlock(scanner: Scanner, column: number, dashesOnly: boolean): List {
  const items: Phrase[] = [];
  scanner.descend();
  for (;;) {
    const { position } = scanner;
    const continues = nextColumn(scanner) === column && (!dashesOnly || isDashNext(scanner));
    scanner.skipSpace();
    const start = scanner.position;
    if (scanner.char === '#' && (continues || (columnOf(scanner, start) >= column && !dashesOnly))) {
      items.push(phrase('comment', [commentLeaf(start, scanner.take(REST_OF_LINE).trimEnd())]));
    } else if (continues) items.push(readEntry(scanner, column));
    else {
      scanner.position = position;
      break;
    }
  }
  scanner.ascend();
  const span = { start: items[0]?.start ?? 0, end: items.at(-1)?.end ?? 0 };
  return list('lines', '', span, span, items);
}

function readEntry(scanner: Scanner, column: number): Phrase {
  const start = scanner.position;
  const dash = scanner.take(DASH);
  const key = dash || scanner.take(KEY) || scanner.fail('a key');
  const parts: Node[] = [leaf(dash ? 'punctuation' : 'value', start, scanner.position, normalize(key))];
  scanner.take(BLANKS);
  if (scanner.done || scanner.char === '\n' || scanner.char === '#') {
    const inner = nextColumn(scanner);
    const isFlush = inner === column && !dash && isDashNext(scanner);
    if (inner > column || isFlush) parts.push(readBlock(scanner, inner, isFlush));
  } else if (dash && (scanner.peek(KEY) || scanner.peek(DASH))) {
    parts.push(readBlock(scanner, columnOf(scanner, scanner.position), false));
  } else parts.push(readScalar(scanner, column));
  return phrase('code', parts);
}

function readScalar(scanner: Scanner, column: number): Leaf {
  const start = scanner.position;
  const line = scanner.take(REST_OF_LINE).trimEnd();
  if (!BLOCK_SCALAR.test(line)) return leaf('value', start, start + line.length, normalize(line));
  const body = scanner.take(new RegExp(`(?:(?:\\n *(?=\\n))*\\n {${column + 1},}\\S[^\\n]*)*`, 'y'));
  const indent = /\n +(?=\S)/.exec(body)?.[0] ?? '\n';
  return leaf('value', start, scanner.position, line + body.replaceAll(indent, '\n'));
}

/** Either kind of quotes means the same; having none may not, as `"22"` is no number. */
function normalize(source: string): string {
  if (!/^['"[{]/.test(source)) return source;
  return source.replace(QUOTED, (_, single?: string, double?: string) => `"${single ?? double}"`);
}
