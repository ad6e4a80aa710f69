import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, writeSync } from 'node:fs';
import type { Command, Limit, RunResult } from './runner.js';

const KEPT_OUTPUT_BYTES = 256 * 1024;
const WATCH_INTERVAL_MS = 200;
/** A process that left the group can hold the pipes open for ever. */
const PIPE_GRACE_MS = 2000;

export interface Launch {
  file: string;
  args: readonly string[];
  shell?: boolean;
  cwd?: string;
  env: NodeJS.ProcessEnv;
  maxOutputBytes: number;
  /** Polled while the process runs: the limit that it has passed, if any. */
  watch?: (pid: number) => Promise<Limit | null>;
}

function killGroup({ pid, exitCode }: ChildProcess): void {
  if (pid === undefined) return;
  if (process.platform === 'win32') {
    if (exitCode === null) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The whole group has ended already.
  }
}

/** Runs a process within its limits and leaves none of its children behind. Rejects only when aborted. */
export async function supervise(launch: Launch, { timeLimitMs, logFile, signal }: Command): Promise<RunResult> {
  signal?.throwIfAborted();
  const log = logFile === undefined ? null : openSync(logFile, 'a');
  const { file, args, shell, cwd, env } = launch;
  const detached = process.platform !== 'win32';
  const child = spawn(file, args, { shell, cwd, env, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  let limit: Limit | null = null;
  let running = true;
  let tail = Buffer.alloc(0);
  let bytes = 0;

  const kill = (): void => killGroup(child);
  const stopAt = (passed: Limit | null): void => {
    if (passed === null || !running) return;
    limit ??= passed;
    kill();
  };
  const record = (chunk: Buffer): void => {
    bytes += chunk.length;
    if (bytes > launch.maxOutputBytes) {
      stopAt('output');
      return;
    }
    if (log !== null) writeSync(log, chunk);
    tail = Buffer.concat([tail, chunk]).subarray(-KEPT_OUTPUT_BYTES);
  };
  const poll = async (): Promise<void> => {
    if (!running || !launch.watch || child.pid === undefined) return;
    stopAt(await launch.watch(child.pid));
    setTimeout(poll, WATCH_INTERVAL_MS).unref();
  };

  child.stdout.on('data', record);
  child.stderr.on('data', record);
  child.on('error', (error) => record(Buffer.from(`${error.message}\n`)));
  child.on('exit', () => {
    running = false;
    kill();
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, PIPE_GRACE_MS).unref();
  });
  const timer = setTimeout(stopAt, timeLimitMs, 'time');
  signal?.addEventListener('abort', kill);
  process.on('exit', kill);
  setTimeout(poll, WATCH_INTERVAL_MS).unref();

  const exitCode = await new Promise<number | null>((resolve) => child.on('close', resolve));
  running = false;
  clearTimeout(timer);
  signal?.removeEventListener('abort', kill);
  process.off('exit', kill);
  if (log !== null) closeSync(log);
  signal?.throwIfAborted();
  return { ok: exitCode === 0 && limit === null, exitCode, limit, output: tail.toString(), refusedHosts: [] };
}
