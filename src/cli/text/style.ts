import type { WriteStream } from 'node:tty';

const PIPE_WIDTH = 120;

/** Colours and width for one stream. Away from a terminal, or under NO_COLOR, text stays plain. */
export class Style {
  readonly isTerminal: boolean;
  readonly width: number;
  private readonly coloured: boolean;

  constructor(stream: Partial<Pick<WriteStream, 'isTTY' | 'columns' | 'hasColors'>>) {
    this.isTerminal = stream.isTTY === true && process.env.TERM !== 'dumb';
    this.width = Math.max(40, stream.columns || PIPE_WIDTH);
    this.coloured = this.isTerminal && stream.hasColors?.() === true;
  }

  readonly bold = this.paint(1, 22);
  readonly dim = this.paint(2, 22);
  readonly red = this.paint(31, 39);
  readonly green = this.paint(32, 39);
  readonly yellow = this.paint(33, 39);
  readonly cyan = this.paint(36, 39);

  /** Text that can be clicked in terminals that know links; the others show just the text. */
  link(text: string, url: string): string {
    return this.coloured ? `\x1b]8;;${url}\x1b\\${text}\x1b]8;;\x1b\\` : text;
  }

  /** Plain text broken between words into lines of a width. A pipe gets it on one line, for grep. */
  lines(text: string, width: number): string[] {
    if (!this.isTerminal) return [text];
    const [first = '', ...words] = text.split(' ');
    const lines: string[] = [];
    let line = first;
    for (const word of words) {
      if (line.length + word.length < width) line += ` ${word}`;
      else {
        lines.push(line);
        line = word;
      }
    }
    return [...lines, line];
  }

  /** Plain text that fits the terminal, after `indent` on its first line and `hanging` on the others. */
  wrap(text: string, indent = '', hanging = indent): string {
    return indent + this.lines(text, this.width - hanging.length - 1).join(`\n${hanging}`);
  }

  private paint(on: number, off: number): (text: string) => string {
    return (text) => (this.coloured && text !== '' ? `\x1b[${on}m${text}\x1b[${off}m` : text);
  }
}
