import { type CANCEL_SYMBOL, confirm, groupMultiselect, isCancel, type Option, select } from '@clack/prompts';
import { terminalLine } from '../../render/escape.js';
import { Interrupted } from '../outcome.js';
import type { Output } from '../output.js';
import type { Style } from '../text/style.js';

export interface Answer<Value extends string> {
  value: Value;
  label: string;
  hint?: string;
}

/** Questions in the terminal. They use standard error, which leaves standard output to `--json`. Ctrl-C throws. */
export class Dialogue {
  readonly style: Style;

  constructor(
    private readonly output: Output,
    private readonly signal: AbortSignal,
  ) {
    this.style = output.errorStyle;
  }

  /** Shows text that is already escaped. */
  show(text: string): void {
    this.output.tell(`\n${text}`);
  }

  confirm(message: string, initialValue: boolean): Promise<boolean> {
    return this.answer(confirm({ ...this.prompt(message), initialValue }));
  }

  /** The first answer is the default, unless another is named. */
  choose<const Value extends string>(message: string, answers: Answer<Value>[], initialValue?: Value): Promise<Value> {
    return this.answer(select<Value>({ ...this.prompt(message), options: answers as Option<Value>[], initialValue }));
  }

  chooseMany(message: string, options: Record<string, Answer<string>[]>): Promise<string[]> {
    return this.answer(groupMultiselect({ ...this.prompt(message), options, required: false }));
  }

  private prompt(message: string): { message: string; output: NodeJS.WriteStream; signal: AbortSignal } {
    this.output.endProgress();
    return { message: terminalLine(message), output: process.stderr, signal: this.signal };
  }

  private async answer<Value>(prompt: Promise<Value | typeof CANCEL_SYMBOL>): Promise<Value> {
    const value = await prompt;
    if (isCancel(value)) throw new Interrupted();
    return value;
  }
}
