import type { Document } from './document.js';
import { applyEdits, type Edit } from './edits.js';
import type { Span } from './syntax/tree.js';

const DEFAULT_INDENT = '    ';

export function indentStep(document: Document, fallback: Document): string {
  return document.style.indent ?? fallback.style.indent ?? DEFAULT_INDENT;
}

/** A span of `from`, written as `like` would write it on a line that is indented by `indent`. */
export function restyle(from: Document, span: Span, like: Document, indent: string): string {
  const edits = [...indentEdits(from, span, like, indent), ...punctuationEdits(from, span, like)];
  return applyEdits(from.text, edits, span);
}

/** Whether `restyle` has nothing to change but the depth. */
export function haveSameStyle(a: Document, b: Document): boolean {
  return (['indent', 'quote', 'semicolons', 'trailingCommas'] as const).every(
    (habit) => a.style[habit] === null || b.style[habit] === null || a.style[habit] === b.style[habit],
  );
}

/** `text`, which was written for `span` of `document`, moved to another depth. */
export function shift(text: string, document: Document, span: Span, indent: string): string {
  const old = document.indentAt(span.start);
  if (old === indent || !text.includes('\n')) return text;
  const holdsVerbatim = document.style.verbatim.some(
    (part) => within(part, span) && document.source(part).includes('\n'),
  );
  return holdsVerbatim ? text : text.replaceAll(new RegExp(`\n${old}(?=[ \t]*\\S)`, 'g'), `\n${indent}`);
}

function within(inner: Span, outer: Span): boolean {
  return inner.start >= outer.start && inner.end <= outer.end;
}

function indentEdits(from: Document, span: Span, like: Document, indent: string): Edit[] {
  const source = from.source(span);
  if (!source.includes('\n')) return [];
  const fromStep = indentStep(from, like).length;
  // In YAML the lines of an entry must stay aligned behind its dash.
  const step = from.language === 'yaml' ? indentStep(from, like) : indentStep(like, from);
  const depth = from.indentAt(span.start).length;
  const verbatim = from.style.verbatim.filter((part) => part.start < span.end && part.end > span.start);
  const edits: Edit[] = [];
  for (const { 0: found, index } of source.matchAll(/\n[ \t]*(?![ \t\n])/g)) {
    const start = span.start + index + 1;
    if (start === from.text.length || verbatim.some((part) => part.start < start && start <= part.end)) continue;
    const extra = found.length - 1 - depth;
    const levels = Math.floor(extra / fromStep);
    const whole = levels < 0 ? indent.slice(0, levels * step.length) : indent + step.repeat(levels);
    edits.push({ start, end: start + found.length - 1, text: whole + ' '.repeat(extra - levels * fromStep) });
  }
  return edits;
}

function punctuationEdits(from: Document, span: Span, like: Document): Edit[] {
  const { quote, semicolons, trailingCommas } = like.style;
  const inside = (offsets: number[]): number[] => offsets.filter((at) => at >= span.start && at < span.end);
  const remove = (at: number): Edit => ({ start: at, end: at + 1, text: '' });
  const edits: Edit[] = [];
  for (const string of quote ? from.style.strings : []) {
    const body = within(string, span) ? from.source(string).slice(1, -1) : null;
    if (body !== null && !/["'\\]/.test(body)) edits.push({ ...string, text: quote + body + quote });
  }
  if (semicolons === false) {
    const isNeeded = (at: number): boolean => /^\s*[([`+\-/*<]/.test(nextCode(from.text, at + 1));
    edits.push(...inside(from.style.semicolonsAt).flatMap((at) => (isNeeded(at) ? [] : [remove(at)])));
  }
  if (semicolons) edits.push(...inside(from.style.noSemicolonsAt).map((at) => ({ start: at, end: at, text: ';' })));
  if (trailingCommas === false) edits.push(...inside(from.style.trailingCommasAt).map(remove));
  return edits;
}

function nextCode(text: string, position: number): string {
  return text.slice(position, position + 2000).replace(/^(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/|<\/script>[\s\S]*)*/, '');
}
