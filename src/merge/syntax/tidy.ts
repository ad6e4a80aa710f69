import { endsInOperand } from './statement-ends.js';
import { isLeaf, type List, type ListRole, leaf, list, type Node, type Phrase, phrase } from './tree.js';

const MAX_ARROWS = 20;

/** A script phrase without what formatters add and remove: spare parentheses, leading bars and quotes on keys. */
export function scriptPhrase(parts: Node[], within: ListRole): Phrase {
  const [first, second] = parts;
  if (within === 'statements' && first?.key === 'import' && isImport(parts)) return phrase('import', parts);
  if (within === 'members' && isLeaf(first, 'string') && /^"[A-Za-z_$][\w$]*$/.test(first.key) && second) {
    parts[0] = leaf('word', first.start, first.end, first.key.slice(1));
  }
  if (parts.length === 1 && first?.type === 'leaf') return phrase('code', parts);
  const tidied = phrase('code', groupResult(dropSpareMarks(parts)));
  tidied.start = first?.start ?? tidied.start;
  return tidied;
}

/** A PHP phrase in which `new Foo()` reads as `new Foo`, and `use` and `implements` have a list of names. */
export function phpPhrase(parts: Node[], within: ListRole): Phrase {
  const [first, ...rest] = parts;
  if (within === 'statements' && first?.key === 'use') return phrase('import', [first, ...nameList(rest)]);
  const interfaces = parts.findIndex((part) => part.key === 'implements') + 1;
  if (interfaces > 0) parts.splice(interfaces, 0, ...nameList(parts.splice(interfaces, parts.length - interfaces - 1)));
  for (let index = parts.length - 1; index >= 2; index--) {
    const [keyword, name, call] = [parts[index - 2], parts[index - 1], parts[index]];
    if (keyword?.key !== 'new' || !isLeaf(name, 'word') || call?.type !== 'list') continue;
    if (call.open !== '(' || call.items.length > 0 || parts[index + 1]?.key === '->') continue;
    parts.splice(index - 1, 2, leaf('word', name.start, call.end, name.key));
  }
  return phrase('code', parts);
}

function isImport(parts: Node[]): boolean {
  return parts.some((part, index) => part.key === 'from' && isLeaf(parts[index + 1], 'string'));
}

function nameList(parts: Node[]): Node[] {
  const [first] = parts;
  const last = parts.at(-1);
  const plainNames = parts.every((part, index) => (index % 2 === 0 ? isLeaf(part, 'word') : part.key === ','));
  if (!first || !last || !plainNames) return parts;
  const items = parts
    .map((part, index) => ({ ...phrase('code', [part]), stop: (parts[index + 1] ?? part).end }))
    .filter((_, index) => index % 2 === 0);
  const span = { start: first.start, end: last.end };
  return [list('names', '', span, span, items)];
}

function dropSpareMarks(parts: Node[]): Node[] {
  const kept: Node[] = [];
  parts.forEach((part, index) => {
    const before = parts[index - 1]?.key;
    if (part.key === '|' && parts[index + 1] && (before === undefined || before === '=' || before === ':')) return;
    const content = parenthesized(part);
    const only = content?.parts.length === 1 ? content.parts[0] : undefined;
    const isParameter = isLeaf(only, 'word') && parts[index + 1]?.key === '=>';
    const isElement = only?.type === 'phrase' && only.role === 'element' && !endsInOperand(kept);
    kept.push(only && (isParameter || isElement) ? { ...only, start: part.start, end: part.end } : part);
  });
  return kept;
}

/** What follows `return` or `=>` becomes one part, which is the same with parentheses around it as without. */
function groupResult(parts: Node[], depth = 0): Node[] {
  const index = parts[0]?.key === 'return' ? 0 : parts.findIndex((part) => part.key === '=>');
  const rest = parts.slice(index + 1);
  const [first] = rest;
  if (index < 0 || !first || depth > MAX_ARROWS) return parts;
  const content = rest.length === 1 ? parenthesized(first) : undefined;
  const needed = index > 0 && (content?.parts[0] as List | undefined)?.open === '{';
  const head = parts.slice(0, index + 1);
  if (content && !needed) {
    const [only] = content.parts;
    const result = content.parts.length === 1 && only?.type === 'phrase' ? only : content;
    return [...head, { ...result, start: first.start, end: first.end }];
  }
  return [...head, rest.length === 1 && first.type === 'phrase' ? first : phrase('code', groupResult(rest, depth + 1))];
}

function parenthesized(node: Node): Phrase | undefined {
  if (node.type !== 'list' || node.open !== '(' || node.items.length !== 1) return undefined;
  return node.items[0]?.role === 'code' ? node.items[0] : undefined;
}
