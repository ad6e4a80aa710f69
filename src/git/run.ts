import { spawn } from 'node:child_process';
import { devNull } from 'node:os';
import { UpgradeKitError } from '../errors.js';

export interface GitOptions {
  cwd?: string;
  input?: Buffer | string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  /** Keeps Ctrl-C in the terminal from reaching git. */
  detached?: boolean;
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

export class GitError extends UpgradeKitError {
  constructor(
    subcommand: string,
    readonly result: GitResult,
  ) {
    super('failure', 'git', `git ${subcommand} failed: ${result.stderr.trim() || `exit code ${result.code}`}`);
  }
}

const NO_HOOKS = ['-c', `core.hooksPath=${devNull}`, '-c', 'core.fsmonitor=false'];

// Set when we are started from a git hook or alias; they would point every call at that repository.
const INHERITED_LOCATION = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX|NAMESPACE)$/;

function environment(extra: NodeJS.ProcessEnv | undefined): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !INHERITED_LOCATION.test(name));
  return { ...Object.fromEntries(inherited), GIT_TERMINAL_PROMPT: '0', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C', ...extra };
}

/** Runs git with hooks off, and resolves whatever its exit code. */
export function tryGit(args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
  return new Promise((resolve, reject) => {
    const location = options.cwd === undefined ? [] : ['-C', options.cwd];
    const child = spawn('git', [...location, ...NO_HOOKS, ...args], {
      env: environment(options.env),
      signal: options.signal,
      detached: options.detached,
    });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on('data', (chunk: Buffer) => stderr.push(chunk));
    child.on('error', (error: NodeJS.ErrnoException) => {
      const message = 'git was not found. Install it from https://git-scm.com and put it on your PATH.';
      reject(error.code === 'ENOENT' ? new UpgradeKitError('failure', 'git-missing', message) : error);
    });
    child.on('close', (code) => {
      resolve({ code: code ?? 1, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() });
    });
    // git may exit before it has read its input; the exit code tells why.
    child.stdin.on('error', () => {});
    child.stdin.end(options.input);
  });
}

/** Runs git and returns its output, or throws a GitError. */
export async function git(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
  const result = await tryGit(args, options);
  if (result.code !== 0) throw new GitError(args.find((arg) => /^[a-z][a-z-]*$/.test(arg)) ?? '', result);
  return result.stdout;
}
