import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { shellWord } from '../../src/render/report.js';
import type { CliHarness } from '../support/cli.js';

const WAIT = { timeout: 90_000, interval: 50 };

/** The built CLI in a real terminal: a tmux server of its own, which ends with the test. */
export class Terminal {
  private readonly socket: string;

  constructor(
    private readonly cli: CliHarness,
    cwd: string,
    args: string[],
    env: Record<string, string> = {},
  ) {
    this.socket = join(cli.folder(), 's');
    const variables = Object.entries({ LANG: 'C.UTF-8', ...env }).map(([name, value]) => `${name}=${value}`);
    const command = ['env', '-u', 'CI', ...variables, process.execPath, cli.entry, ...args].map(shellWord).join(' ');
    const script = `trap : INT; ${command}; echo "[status $?]"; read line`;
    this.tmux('new-session', '-d', '-x', '120', '-y', '50', '-c', cwd, 'sh', '-c', script);
    onTestFinished(() => {
      this.tmux('kill-server');
    });
  }

  /** All that has been printed, also above the visible screen. */
  screen(): string {
    return this.tmux('capture-pane', '-p', '-J', '-S', '-');
  }

  async waitFor(text: string): Promise<void> {
    await this.until(text, (screen) => screen.includes(text));
  }

  /** Waits until this question is the open one. */
  async question(text: string): Promise<void> {
    await this.until(text, (screen) => /◆ {2}(.*)[^◆◇]*└[^◆◇]*$/.exec(screen)?.[1]?.includes(text) === true);
  }

  async confirm(question: string, answer: 'y' | 'n'): Promise<void> {
    await this.question(question);
    await this.press(answer);
  }

  /** Moves down to the answer with this label, and takes it. */
  async choose(question: string, label: string): Promise<void> {
    await this.question(question);
    for (let moves = 0; !this.openPrompt().includes(`● ${label}`); moves += 1) {
      if (moves > 10) throw new Error(`There is no answer "${label}":\n${this.screen()}`);
      await this.press('Down');
    }
    await this.press('Enter');
  }

  /** Presses a key and waits until the screen, colours included, has changed. */
  async press(key: string): Promise<void> {
    const view = (): string => this.tmux('capture-pane', '-p', '-e');
    const before = view();
    this.tmux('send-keys', key);
    await this.until(`a reaction to ${key}`, () => view() !== before);
  }

  async exitCode(): Promise<number> {
    await this.waitFor('[status ');
    return Number(/\[status (\d+)/.exec(this.screen())?.[1]);
  }

  openPrompt(): string {
    const screen = this.screen();
    return screen.slice(screen.lastIndexOf('◆'));
  }

  private until(what: string, holds: (screen: string) => boolean): Promise<void> {
    return vi.waitFor(() => {
      const screen = this.screen();
      if (!holds(screen)) throw new Error(`Waited in vain for "${what}":\n${screen}`);
    }, WAIT);
  }

  private tmux(...args: string[]): string {
    return execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', this.socket, ...args], {
      env: this.cli.env,
      encoding: 'utf8',
    });
  }
}
