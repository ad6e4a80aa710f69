import type { Span } from './syntax/tree.js';

export interface Edit extends Span {
  text: string;
}

/** The text of `span` with the edits made. They may not overlap; those at one place keep their order. */
export function applyEdits(text: string, edits: readonly Edit[], span: Span = { start: 0, end: text.length }): string {
  let result = '';
  let position = span.start;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = Math.max(position, edit.end);
  }
  return result + text.slice(position, span.end);
}
