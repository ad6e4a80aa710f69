import type { Scanner } from './scanner.js';
import { type Leaf, leaf } from './tree.js';

const SCRIPT_STRING = /'(?:[^'\\\n]|\\[\s\S])*'|"(?:[^"\\\n]|\\[\s\S])*"/y;
const PHP_STRING = /'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\{]|\\[\s\S]|\{\$[^{}\n]*\}|\{)*?"|`(?:[^`\\]|\\[\s\S])*`/y;
const HEREDOC = /<<<[ \t]*(["']?)(\w+)\1\n(?:[\s\S]*?\n)??[ \t]*\2\b/y;
const SCRIPT_COMMENT = /\/\/[^\n]*|\/\*[\s\S]*?\*\//y;
const PHP_COMMENT = /(?:\/\/|#(?!\[))(?:[^\n?]|\?(?!>))*|\/\*[\s\S]*?\*\//y;

/** The key of a string is its content behind one double quote, whichever quotes it was written in. */
export function readScriptString(scanner: Scanner): Leaf {
  const start = scanner.position;
  const body = (scanner.take(SCRIPT_STRING) || scanner.fail('the end of the string')).slice(1, -1);
  const content = body.includes('\\') ? body.replace(/\\(["'])|\\[\s\S]/g, (all, quote) => quote ?? all) : body;
  return leaf('string', start, scanner.position, `"${content}`);
}

export function readPhpString(scanner: Scanner): Leaf {
  const start = scanner.position;
  const source = scanner.take(PHP_STRING) || scanner.fail('the end of the string');
  const body = source.slice(1, -1);
  if (source.startsWith("'")) return leaf('string', start, scanner.position, `"${body.replace(/\\(['\\])/g, '$1')}`);
  const interpreted = source.startsWith('`') || /[$\\]/.test(body.replace(/\\["\\$]/g, ''));
  if (interpreted) return leaf('verbatim', start, scanner.position, `$${source}`);
  return leaf('string', start, scanner.position, `"${body.replace(/\\(["\\$])/g, '$1')}`);
}

/** PHP takes the closing marker's indentation off every line, so the key does too. */
export function readHeredoc(scanner: Scanner): Leaf {
  const start = scanner.position;
  const source = scanner.take(HEREDOC) || scanner.fail('the end of the heredoc');
  const indent = /[ \t]*/.exec(source.slice(source.lastIndexOf('\n') + 1))?.[0] ?? '';
  return leaf('verbatim', start, scanner.position, source.replaceAll(`\n${indent}`, '\n'));
}

export function readCodeComment(scanner: Scanner, php: boolean): Leaf | null {
  const start = scanner.position;
  const source = scanner.take(php ? PHP_COMMENT : SCRIPT_COMMENT).trimEnd();
  if (!source && scanner.at('/*')) scanner.fail('the end of the comment');
  return source ? commentLeaf(start, source) : null;
}

/** A comment's words and lines count; its indentation and the padding that aligns a docblock do not. */
export function commentLeaf(start: number, source: string): Leaf {
  return leaf('comment', start, start + source.length, source.replace(/[ \t]+/g, ' ').replace(/ ?\n ?/g, '\n'));
}
