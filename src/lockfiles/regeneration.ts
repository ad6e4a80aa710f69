import type { FileWrite } from '../git/write-commit.js';
import { excerpt } from '../sandbox/excerpt.js';
import { describeFailure, type Runner, type RunResult, shellQuote } from '../sandbox/runner.js';
import type { CommitFiles } from './commit-files.js';
import type { LockfileOutcome, LockfileReport } from './lockfile-update.js';

export const INSTALL_TIME_LIMIT_MS = 10 * 60_000;

export interface RunOptions {
  signal?: AbortSignal | undefined;
  logFile?: string;
}

export interface Regenerated {
  report: LockfileReport;
  write: FileWrite | null;
}

/** One lockfile that no longer matches its manifest. */
export interface Subject {
  manifest: string;
  lockfile: string | null;
  /** What the owner would run, from the repository's top. */
  command: string;
}

export interface Regeneration extends Subject {
  /** The answer, when it is known without running anything. */
  settled: Regenerated | null;
  /** Whether the package manager reads this file to resolve versions. */
  needs(path: string): boolean;
  run(runner: Runner, options: RunOptions): Promise<Regenerated>;
}

export function inFolder(dir: string, line: string): string {
  return dir === '.' ? line : `cd ${shellQuote(dir.startsWith('-') ? `./${dir}` : dir)} && ${line}`;
}

/** An outcome with nothing to commit. */
export function without(
  { manifest, lockfile, command }: Subject,
  outcome: LockfileOutcome,
  message: string,
  details: Partial<LockfileReport> = {},
): Regenerated {
  const report = { manifest, lockfile, outcome, message, command, retried: false, output: null, choices: [] };
  return { report: { ...report, ...details }, write: null };
}

export function notRun(subject: Subject, reason: string): Regenerated {
  return without(subject, 'not-run', `${subject.lockfile} was not updated: ${reason}.`);
}

export function noLockfile(subject: Subject, installed: boolean): Regenerated {
  const message = `${subject.manifest} has no lockfile in the repository, so none was written.`;
  if (!installed) return without(subject, 'no-lockfile', message);
  return without(subject, 'no-lockfile', `${message} Its packages were installed.`, { command: null });
}

/** `retry` says what the second try did, if there was one. */
export function failed(subject: Subject, tool: string, result: RunResult, retry: string | null): Regenerated {
  const what = subject.lockfile ? `${subject.lockfile} was left as it was` : 'The packages were not installed';
  const message = `${what}: ${tool} ${describeFailure(result)}${retry ? `, also when ${retry}` : ''}.`;
  return without(subject, 'failed', message, { retried: retry !== null, output: excerpt(result.output) });
}

const REGISTRY_FAULT =
  /\b(ECONN\w+|E\w*TIMEDOUT|ENOTFOUND|EAI_AGAIN|(E|ERR_PNPM_FETCH_)(40[13]|429|5\d\d)|ConnectionRefused|curl error)\b/;

/**
 * A second try cannot get past a limit or a refused host. After a registry's fault it might, and would then have moved
 * other packages for no reason.
 */
export function worthRetrying({ ok, limit, refusedHosts, output }: RunResult): boolean {
  return !ok && limit === null && refusedHosts.length === 0 && !REGISTRY_FAULT.test(output);
}

function withLineEndsOf(original: Buffer, content: Buffer): Buffer {
  if (original.includes(0)) return content;
  const ending = original.includes('\r\n') ? '\r\n' : '\n';
  return Buffer.from(content.toString().replace(/\r?\n/g, ending));
}

export async function succeeded(
  subject: Subject,
  files: CommitFiles,
  made: { path: string; content: Buffer; line: string; retry: string | null },
): Promise<Regenerated> {
  const { path } = made;
  const original = (await files.read(path)) ?? Buffer.alloc(0);
  const content = withLineEndsOf(original, made.content);
  const details = { command: null, retried: made.retry !== null };
  const retry = made.retry ? ` The first try failed; it worked when ${made.retry}.` : '';
  if (content.equals(original)) return without(subject, 'unchanged', `${path} needed no change.${retry}`, details);
  const { report } = without(subject, 'updated', `${path} was updated with "${made.line}".${retry}`, details);
  return { report, write: { path, content, mode: files.tree.get(path)?.mode ?? '100644' } };
}
