import { terminalLine, terminalText } from '../render/escape.js';
import { EXIT, type Outcome } from './outcome.js';
import { Style } from './text/style.js';

const CLEAR_LINE = '\r\x1b[2K';
const UNDECIDED_APP = { root: '.', kit: null, variant: null };

/** JSON may hold control characters above 0x7e as they are, and some terminals obey those. */
function jsonText(document: object): string {
  const unicodeEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(document, null, 2).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, unicodeEscape);
}

/** Results go to standard output; progress, warnings and questions to standard error. */
export class Output {
  /** For text that goes to standard output. */
  readonly style = new Style(process.stdout);
  readonly errorStyle = new Style(process.stderr);
  private ticker: NodeJS.Timeout | null = null;
  private readonly warned = new Set<string>();

  constructor(private readonly json: boolean) {}

  /** On a terminal, one line that counts the seconds and is replaced by the next. Elsewhere, a line each. */
  readonly progress = (message: string): void => {
    this.endProgress();
    if (!this.errorStyle.isTerminal) {
      process.stderr.write(`${terminalLine(message)}\n`);
      return;
    }
    const started = Date.now();
    const draw = (): void => {
      const seconds = Math.round((Date.now() - started) / 1000);
      const line = `${terminalLine(message).slice(0, this.errorStyle.width - 12)}${seconds > 0 ? ` (${seconds} s)` : ''}`;
      process.stderr.write(`${CLEAR_LINE}${this.errorStyle.dim(line)}`);
    };
    draw();
    this.ticker = setInterval(draw, 1000).unref();
  };

  readonly warn = (message: string): void => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.tell(`${this.errorStyle.yellow('Warning:')} ${terminalText(message)}`);
  };

  /** Writes text, already escaped, to standard error. */
  tell(text: string): void {
    this.endProgress();
    process.stderr.write(`${text}\n`);
  }

  endProgress(): void {
    if (this.ticker === null) return;
    clearInterval(this.ticker);
    this.ticker = null;
    process.stderr.write(CLEAR_LINE);
  }

  /** Prints the outcome and returns its exit code. */
  finish({ exit, document, text, problem }: Outcome): number {
    this.endProgress();
    if (this.json) {
      const question = exit === 'refused' ? problem : undefined;
      const warnings = [...this.warned];
      process.stdout.write(`${jsonText({ app: UNDECIDED_APP, question, ...document, warnings })}\n`);
    } else if (text) process.stdout.write(`${text}\n`);
    if (problem) this.tell(terminalText(problem));
    return EXIT[exit];
  }
}
