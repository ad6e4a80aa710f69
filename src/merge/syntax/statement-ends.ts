import type { Scanner } from './scanner.js';
import { isLeaf, type ListRole, type Node } from './tree.js';

const words = (text: string): ReadonlySet<string> => new Set(text.split(' '));

/** After one of these an operand must follow. */
const OPERATOR_WORDS = words(
  'as await case class const default delete do else export extends function implements import in instanceof ' +
    'interface keyof let new of return satisfies throw typeof var yield',
);
/** A line end after one of these ends the statement, whatever follows. */
const RESTRICTED_WORDS = words('return break continue yield');
const INFIX_WORDS = words('in instanceof as satisfies extends implements');
const AFTER_BLOCK_WORDS = words('else elseif catch finally');
const HEAD_WORDS = words('if for while with');
const BLOCK_STATEMENTS = words('if for foreach while switch try function class interface enum namespace');
const PHP_INFIX_WORDS = words('instanceof and or xor as');
const MODIFIERS = words('export default async declare abstract');

const NEXT_WORD = /[\w$\u0080-\uffff]+/y;
const MEMBER_NAME = /\w+\??:/y;
const STATEMENT_START = /[\w$\u0080-\uffff'"@#~]|\+\+|--|!(?!=)/y;

export function isBlock(node: Node | undefined): boolean {
  return node?.type === 'list' && node.role === 'statements';
}

/** The word at `index`, unless it is a property name, as in `promise.catch`. */
function keywordAt(parts: readonly Node[], index: number): string {
  const part = parts[index];
  const before = parts[index - 1]?.key;
  return isLeaf(part, 'word') && before !== '.' && before !== '?.' ? part.key : '';
}

/** Whether the parts so far end in an operand. If so `/` divides, `<` compares and `(` calls. */
export function endsInOperand(parts: readonly Node[]): boolean {
  const index = parts.findLastIndex((part) => !isLeaf(part, 'comment'));
  const last = parts[index];
  if (!last) return false;
  if (last.type === 'list') return last.open !== '(' || !HEAD_WORDS.has(keywordAt(parts, index - 1));
  if (last.type === 'phrase') return true;
  if (last.kind === 'punctuation') {
    return (last.key === '++' || last.key === '--' || last.key === '!') && parts[index - 1]?.end === last.start
      ? endsInOperand(parts.slice(Math.max(0, index - 2), index))
      : false;
  }
  const word = keywordAt(parts, index);
  return !OPERATOR_WORDS.has(word) || (word === 'const' && parts[index - 1]?.key === 'as');
}

/** JavaScript's automatic semicolons: whether what comes next starts a statement or member of its own. */
export function scriptPhraseEnds(parts: readonly Node[], role: ListRole, newline: boolean, scanner: Scanner): boolean {
  const afterBlock = isBlock(parts[parts.length - 1]);
  if (!newline && !afterBlock) return false;
  if (RESTRICTED_WORDS.has(keywordAt(parts, parts.length - 1))) return true;
  if (!endsInOperand(parts)) return false;
  if (role === 'members' && (scanner.peek(MEMBER_NAME) || scanner.char === '[')) return true;

  const next = scanner.peek(NEXT_WORD);
  if (afterBlock) {
    if (AFTER_BLOCK_WORDS.has(next) || (next === 'while' && parts[0]?.key === 'do')) return false;
    if (BLOCK_STATEMENTS.has(parts.find((part) => !MODIFIERS.has(part.key))?.key ?? '')) return true;
  }
  if (INFIX_WORDS.has(next)) return false;
  if (next === 'from' && /^(?:import|export)$/.test(parts[0]?.key ?? '')) return false;
  return scanner.peek(STATEMENT_START) !== '';
}

/** In PHP only a block ends a statement without a semicolon. */
export function phpPhraseEnds(parts: readonly Node[], scanner: Scanner): boolean {
  if (!isBlock(parts[parts.length - 1])) return false;
  const next = scanner.peek(NEXT_WORD);
  if (AFTER_BLOCK_WORDS.has(next) || PHP_INFIX_WORDS.has(next)) return false;
  if (next === 'while' && parts[0]?.key === 'do') return false;
  return next !== '' || scanner.char === '#' || scanner.char === '\\' || BLOCK_STATEMENTS.has(parts[0]?.key ?? '');
}

/** What a `{` after these parts opens. */
export function scriptBraceRole(parts: readonly Node[], within: ListRole): ListRole {
  const first = parts[0]?.key;
  const last = parts[parts.length - 1];
  if (!last) return within === 'statements' ? 'statements' : 'members';
  if (within === 'statements') {
    if (first === 'import' && parts.every((part) => part.type === 'leaf' && part.kind !== 'string')) return 'names';
    if (first === 'export' && (parts.length === 1 || (parts.length === 2 && last.key === 'type'))) return 'names';
    if (/^(?:interface|enum)$/.test(parts.find((part) => !MODIFIERS.has(part.key))?.key ?? '')) return 'members';
    if ((first === 'case' || first === 'default') && last.key === ':') return 'statements';
  }
  if (last.key === '=>' || last.key === 'else' || last.key === 'do' || last.key === 'class') return 'statements';
  return last.type === 'list' || endsInOperand(parts) ? 'statements' : 'members';
}

export function phpBraceRole(parts: readonly Node[]): ListRole {
  if (parts[parts.length - 2]?.key === 'match') return 'members';
  const last = parts[parts.length - 1]?.key ?? '';
  if (last.endsWith('\\')) return 'names';
  return last === '->' || last === '?->' || last === '::' || last === '$' ? 'arguments' : 'statements';
}
