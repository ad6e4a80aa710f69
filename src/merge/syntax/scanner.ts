import { UnreadableError } from './tree.js';

const MAX_DEPTH = 200;
const MAX_RETREATS = 200;

/** A position in a source. Spans stay relative to the whole file when a part of it is read as another language. */
export class Scanner {
  private depth = 0;
  private retreats = 0;

  constructor(
    public text: string,
    public position = 0,
  ) {}

  get done(): boolean {
    return this.position >= this.text.length;
  }

  get char(): string {
    return this.text.charAt(this.position);
  }

  at(prefix: string): boolean {
    return this.text.startsWith(prefix, this.position);
  }

  /** What a sticky pattern matches here, or the empty string. */
  peek(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    return pattern.test(this.text) ? this.text.slice(this.position, pattern.lastIndex) : '';
  }

  take(pattern: RegExp): string {
    const found = this.peek(pattern);
    this.position += found.length;
    return found;
  }

  expect(prefix: string): void {
    if (!this.at(prefix)) this.fail(`"${prefix}"`);
    this.position += prefix.length;
  }

  find(needle: string, from = this.position): number {
    const index = this.text.indexOf(needle, from);
    return index < 0 ? this.fail(`"${needle}"`) : index;
  }

  /** Says whether a line ended in the skipped space. */
  skipSpace(): boolean {
    let newline = false;
    for (;;) {
      const code = this.text.charCodeAt(this.position);
      if (code === 10) newline = true;
      else if (code !== 32 && code !== 9 && code !== 13) return newline;
      this.position++;
    }
  }

  fail(expected: string): never {
    throw new UnreadableError(`Expected ${expected} at offset ${this.position}`);
  }

  descend(): void {
    if (++this.depth > MAX_DEPTH) this.fail('less nesting');
  }

  ascend(): void {
    this.depth--;
  }

  /** Reads as if the file ended at `end`. */
  until<T>(end: number, read: () => T): T {
    const whole = this.text;
    this.text = whole.slice(0, end);
    try {
      return read();
    } finally {
      this.text = whole;
    }
  }

  /** Null, with the position unchanged, when the text is not what `read` takes it for. */
  attempt<T>(read: () => T): T | null {
    const { position, depth } = this;
    try {
      return read();
    } catch (error) {
      // Nested attempts that all fail would take exponential time.
      if (!(error instanceof UnreadableError) || ++this.retreats > MAX_RETREATS) throw error;
      this.position = position;
      this.depth = depth;
      return null;
    }
  }
}
