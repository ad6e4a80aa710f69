import { commentLeaf } from './literals.js';
import type { Scanner } from './scanner.js';
import { type List, leaf, list, type Node, type Phrase, phrase } from './tree.js';

const COMMENT = /\/\*[\s\S]*?\*\//y;
const PRELUDE =
  /(?:"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|url\([^)"']*\)|\/\*[\s\S]*?\*\/|\\[\s\S]|[^{};"'\\])+/y;
const PROPERTY = /^(?:@[\w-]+|[\w*-]+(?=\s*:))/;
const STRING_OR_REST = /"((?:[^"\\]|\\[\s\S])*)"|'((?:[^'\\]|\\[\s\S])*)'|(?:\\[\s\S]|[^"'\\])+/g;

export function readCss(scanner: Scanner, open = '', close = ''): List {
  const start = scanner.position;
  scanner.expect(open);
  scanner.descend();
  const items: Phrase[] = [];
  for (scanner.skipSpace(); !scanner.done && scanner.char !== close; scanner.skipSpace()) {
    const commentStart = scanner.position;
    const comment = scanner.take(COMMENT);
    if (comment) items.push(phrase('comment', [commentLeaf(commentStart, comment)]));
    else if (scanner.char === ';') scanner.position++;
    else items.push(readRule(scanner));
  }
  scanner.ascend();
  const inner = { start: start + open.length, end: scanner.position };
  scanner.expect(close);
  return list('rules', open, { start, end: scanner.position }, inner, items);
}

function readRule(scanner: Scanner): Phrase {
  const start = scanner.position;
  const source = (scanner.take(PRELUDE) || scanner.fail('a rule')).trimEnd();
  const end = start + source.length;
  if (scanner.char === '{') {
    const spaceless = source.startsWith('@') ? / ?([,:]) | ?(,)/g : / ?([,>+~]) ?/g;
    return phrase('style', [leaf('value', start, end, normalize(source, spaceless)), readCss(scanner, '{', '}')]);
  }

  const property = PROPERTY.exec(source)?.[0] ?? '';
  const value = source.slice(property.length).replace(property.startsWith('@') ? /^\s*/ : /^\s*:?\s*/, '');
  const parts: Node[] = [leaf('value', start, start + property.length, property)];
  parts.push(leaf(property === '@apply' ? 'classes' : 'value', end - value.length, end, normalize(value, / ?(,) ?/g)));
  const rule = phrase('style', parts);
  if (scanner.char === ';') rule.stop = ++scanner.position;
  return rule;
}

/** One space stands for any, as a space is an operator in selectors; `spaceless` marks need none around them. */
function normalize(source: string, spaceless: RegExp): string {
  return source.replace(STRING_OR_REST, (all, double?: string, single?: string) => {
    const content = double ?? single;
    if (content !== undefined) return `"${content.replace(/\\?"/g, '\\"').replaceAll("\\'", "'")}"`;
    return all
      .replace(/[ \t\r\n]+/g, ' ')
      .replace(spaceless, (marked) => marked.trim())
      .replace(/\( /g, '(')
      .replace(/ \)/g, ')');
  });
}
