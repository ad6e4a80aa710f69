import { RecentTexts } from './memo.js';
import { readStyle, type Style } from './style.js';
import type { Language } from './syntax/language.js';
import { readTree } from './syntax/read.js';
import type { List, Span } from './syntax/tree.js';

// A catalog merges the same few files again and again. A shape takes some 60 bytes for each character of its text.
const recent = new RecentTexts<Document | null>(250_000);

/** One version of a file, with its shape. It never changes once read. */
export class Document {
  private knownStyle: Style | undefined;

  private constructor(
    readonly language: Language,
    readonly text: string,
    readonly tree: List,
  ) {}

  static read(language: Language, text: string): Document | null {
    if (language === 'plain') return null;
    return recent.get(`${language}:${text}`, () => {
      const tree = readTree(language, text);
      return tree && new Document(language, text, tree);
    });
  }

  get style(): Style {
    this.knownStyle ??= readStyle(this.language, this.text, this.tree);
    return this.knownStyle;
  }

  get isPhp(): boolean {
    return this.language === 'php' || this.language === 'blade';
  }

  source(span: Span): string {
    return this.text.slice(span.start, span.end);
  }

  lineStart(position: number): number {
    return position === 0 ? 0 : this.text.lastIndexOf('\n', position - 1) + 1;
  }

  /** The indentation of the line that holds `position`. */
  indentAt(position: number): string {
    const start = this.lineStart(position);
    let end = start;
    while (this.text[end] === ' ' || this.text[end] === '\t') end++;
    return this.text.slice(start, end);
  }
}

/** The kit's file before and after a change, and the owner's. */
export interface Versions<T = Document> {
  base: T;
  theirs: T;
  ours: T;
}
