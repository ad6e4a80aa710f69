import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CommitFiles } from '../lockfiles/commit-files.js';
import { readResult } from '../sandbox/read-result.js';
import { type Runner, type RunResult, shellQuote } from '../sandbox/runner.js';
import { type Check, discoverChecks } from './discover.js';
import { parseJunit, type TestResults } from './junit.js';
import type { CheckOptions, Verification } from './verification.js';

export interface CheckRun {
  name: string;
  command: string;
  result: RunResult;
  /** Each test's own result, where the runner reported them. */
  tests: TestResults | null;
  logFile: string | null;
  /** What is likely to be behind a failure, when it is not the app's code. */
  hint: string | null;
}

/** The checks of one commit. */
export interface CheckResults {
  source: Verification['source'];
  /** False when the settings turn checks off. */
  enabled: boolean;
  runs: CheckRun[];
  /** Sentences for the summary. */
  remarks: string[];
}

export interface CheckRequest {
  runner: Runner;
  files: CommitFiles;
  root: string;
  options: CheckOptions;
  label: 'before' | 'after';
  logDir?: string;
  signal?: AbortSignal | undefined;
  onProgress?: ((message: string) => void) | undefined;
}

const DEFAULT_TIME_LIMIT_MINUTES = 15;
const TEST_RUNNER = /^(php (-d ?\S+ )*)?(artisan test|(\.\/)?(vendor\/bin\/)?(pest|phpunit))( [^;&|<>#]*)?$/;

function laravelEnv({ runner, root }: CheckRequest): Record<string, string> {
  const has = (path: string): boolean => !runner.sandboxed && existsSync(join(runner.dir, root, path));
  const hasKey = has('.env') || has('.env.testing') || (!runner.sandboxed && process.env.APP_KEY);
  return {
    ...(!hasKey && { APP_KEY: `base64:${randomBytes(32).toString('base64')}` }),
    // A cached configuration overrides phpunit.xml, and the tests would then wipe the owner's own database.
    ...(has('bootstrap/cache/config.php') && { APP_CONFIG_CACHE: join(runner.scratch.inside, 'no-config-cache.php') }),
  };
}

function hintFor(check: Check, { ok, exitCode }: RunResult, { runner, root }: CheckRequest): string | null {
  if (ok || runner.sandboxed) return null;
  if (check.packages && !existsSync(join(runner.dir, root, check.packages)))
    return `there is no ${check.packages} folder`;
  return exitCode === 127 ? 'a command that it needs is not installed' : null;
}

async function runCheck(check: Check, request: CheckRequest): Promise<CheckRun> {
  const { runner, root, options, label, logDir, signal } = request;
  const logFile = logDir === undefined ? undefined : join(logDir, `${label}-${check.name}.log`);
  const report = `${label}-${check.name}.xml`;
  const runners = check.steps.filter((step) => TEST_RUNNER.test(step) && !step.includes('--log-junit'));
  const reporting = runners.length === 1 ? runners[0] : undefined;
  const reportFlag = ` --log-junit ${shellQuote(join(runner.scratch.inside, report))}`;
  const deadline = Date.now() + (options.timeout ?? DEFAULT_TIME_LIMIT_MINUTES) * 60_000;
  const shared = { cwd: root, binDir: 'vendor/bin', env: { ...laravelEnv(request), ...check.env }, logFile, signal };

  let result: RunResult = { ok: true, exitCode: 0, limit: null, output: '', refusedHosts: [] };
  for (const step of check.steps) {
    if (logFile) await appendFile(logFile, `$ ${step}\n`);
    const line = step === reporting ? step + reportFlag : step;
    result = await runner.run({ ...shared, line, timeLimitMs: Math.max(1, deadline - Date.now()) });
    if (!result.ok) break;
  }
  const xml = reporting ? await readResult(runner.scratch.outside, report) : null;
  return {
    name: check.name,
    command: check.steps.join(' && '),
    result,
    tests: xml && parseJunit(xml.toString()),
    logFile: logFile ?? null,
    hint: hintFor(check, result, request),
  };
}

/** Runs every check, one after the other, whether or not an earlier one failed. */
export async function runChecks(request: CheckRequest): Promise<CheckRun[]> {
  const { files, root, runner, options, label } = request;
  const runs: CheckRun[] = [];
  for (const check of await discoverChecks(files, root, runner, options)) {
    request.onProgress?.(`Checking ${label} the change: ${check.name} (${check.steps.at(-1)})`);
    runs.push(await runCheck(check, request));
  }
  return runs;
}
