import { type ChildProcess, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { LogLine } from './service.js';
import { until } from './service-wait.js';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const fromSource = (path: string): string[] => ['--import', TSX, fileURLToPath(new URL(path, import.meta.url))];

/** Node's arguments for the real command line. */
export const CLI = fromSource('../../src/cli/main.ts');
/** The same commands, but a dead worker is noticed and a failed job tried again sooner. */
export const IMPATIENT_CLI = fromSource('service-entry.ts');

/** `upgrade-kit serve` or `worker` in a process of its own, which sees none of the caller's App settings. */
export class ServiceProcess {
  readonly logs: LogLine[] = [];
  stderr = '';
  /** The exit code, or null after a kill. */
  readonly exited: Promise<number | null>;
  private readonly child: ChildProcess;
  private running = true;

  constructor(args: string[], env: NodeJS.ProcessEnv, cwd: string) {
    const { PATH, HOME, TMPDIR, SystemRoot } = process.env;
    const loopback = { PATH, HOME, TMPDIR, SystemRoot, HOST: '127.0.0.1', PORT: '0' };
    const child = spawn(process.execPath, args, { cwd, env: { ...loopback, ...env } });
    const killOnExit = (): void => void child.kill('SIGKILL');
    process.on('exit', killOnExit);
    this.child = child;
    createInterface(child.stdout).on('line', (line) => {
      this.logs.push(JSON.parse(line));
      if (process.env.TEST_LOG) process.stderr.write(`${line}\n`);
    });
    child.stderr.on('data', (chunk: Buffer) => {
      this.stderr += chunk;
    });
    this.exited = new Promise((resolve) => {
      child.once('close', (code) => {
        process.off('exit', killOnExit);
        this.running = false;
        resolve(code);
      });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Waits for something that the process is to bring about, and fails with its last words if it ends first. */
  until<T>(look: () => T): Promise<NonNullable<T>> {
    return until(() => {
      const answer = look();
      if (!answer && !this.running) throw new Error(`The process ended: ${this.stderr}`);
      return answer;
    });
  }

  logged(start: string): Promise<LogLine> {
    return this.until(() => this.logs.find(({ msg }) => msg.startsWith(start)));
  }

  /** Its address, once it serves webhooks or runs jobs. */
  async ready(): Promise<string> {
    const { port } = await this.until(() => this.logs.find(({ msg }) => /^(Serving webhooks|Running jobs)/.test(msg)));
    return `http://127.0.0.1:${port}`;
  }

  signal(signal: NodeJS.Signals): Promise<number | null> {
    this.child.kill(signal);
    return this.exited;
  }
}
