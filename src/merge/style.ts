import type { Language } from './syntax/language.js';
import { childrenOf, type List, type Node, type Span } from './syntax/tree.js';

/** How a file is formatted, and where those choices show in it. A habit is null when the file gives no sign. */
export interface Style {
  indent: string | null;
  quote: "'" | '"' | null;
  semicolons: boolean | null;
  trailingCommas: boolean | null;
  /** Strings that may be written in either kind of quotes. */
  strings: Span[];
  /** Offsets of semicolons that end a line and could be left out, and of the places where one is left out. */
  semicolonsAt: number[];
  noSemicolonsAt: number[];
  trailingCommasAt: number[];
  /** Text whose lines may not be indented anew. */
  verbatim: Span[];
}

export function readStyle(language: Language, text: string, tree: List): Style {
  const isScript = /^(?:js|ts|tsx|vue|svelte)$/.test(language);
  const strings: Span[] = [];
  const verbatim: Span[] = [];
  const semicolonsAt: number[] = [];
  const noSemicolonsAt: number[] = [];
  const trailingCommasAt: number[] = [];
  let noTrailingCommas = 0;

  const readSeparators = (list: List): void => {
    const items = list.items.filter((item) => item.role !== 'comment');
    for (const item of isScript && /^(?:statements|members)$/.test(list.role) ? items : []) {
      if (!/^[ \t]*(?:\n|\/\/|$)/.test(text.slice(item.stop, item.stop + 8))) continue;
      const last = item.parts.at(-1);
      if (item.stop > item.end && text[item.stop - 1] === ';') semicolonsAt.push(item.stop - 1);
      else if (list.role === 'statements' && (last?.type !== 'list' || last.open !== '{'))
        noSemicolonsAt.push(item.end);
    }
    const last = items.at(-1);
    if (!last || !/^(?:members|elements|arguments|names)$/.test(list.role)) return;
    if (!text.slice(last.stop, list.inner.end).includes('\n')) return;
    if (last.stop > last.end && text[last.stop - 1] === ',') trailingCommasAt.push(last.stop - 1);
    else if (last.stop === last.end && list.role === 'elements') noTrailingCommas++;
    else if (last.stop === last.end && items.some((item) => text[item.stop - 1] === ',')) noTrailingCommas++;
  };

  const visit = (node: Node, inQuotes: boolean): void => {
    if (node.type === 'leaf') {
      if (node.kind === 'string' && isScript && !inQuotes) strings.push(node);
      if (node.kind === 'string' || node.kind === 'verbatim') verbatim.push(node);
      return;
    }
    if (node.type === 'list' && !inQuotes) readSeparators(node);
    const isAttribute = node.type === 'phrase' && node.role === 'attribute';
    childrenOf(node).forEach((child) => void visit(child, inQuotes || (isAttribute && text[child.start] !== '{')));
  };
  visit(tree, false);

  const singleQuoted = strings.filter((string) => text[string.start] === "'").length;
  const prefersSingle = majority(singleQuoted, strings.length - singleQuoted);
  return {
    indent: indentUnit(text),
    quote: prefersSingle === null ? null : prefersSingle ? "'" : '"',
    semicolons: majority(semicolonsAt.length, noSemicolonsAt.length),
    trailingCommas: majority(trailingCommasAt.length, noTrailingCommas),
    strings,
    semicolonsAt,
    noSemicolonsAt,
    trailingCommasAt,
    verbatim,
  };
}

function majority(yes: number, no: number): boolean | null {
  return yes === no ? null : yes > no;
}

/** The commonest step from one line's indentation to a deeper one's. */
function indentUnit(text: string): string | null {
  const steps = new Map<string, number>();
  let previous = '';
  for (const [, indent = ''] of text.matchAll(/^([ \t]*)[^\s*]/gm)) {
    const step = indent.startsWith(previous) ? indent.slice(previous.length) : '';
    if (step !== '' && step !== ' ') steps.set(step, (steps.get(step) ?? 0) + 1);
    previous = indent;
  }
  return [...steps].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length)[0]?.[0] ?? null;
}
