import { existsSync } from 'node:fs';
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { CommitFiles } from '../lockfiles/commit-files.js';
import { readResult } from '../sandbox/read-result.js';
import { type Runner, type RunResult, shellQuote } from '../sandbox/runner.js';
import { isTestRunner } from './composer-script.js';
import { type Check, discoverChecks } from './discover.js';
import { parseJunit, type TestResults } from './junit.js';
import { lacksTestDatabase, laravelEnv } from './laravel-env.js';
import type { CheckOptions, Verification } from './verification.js';

export interface CheckRun {
  name: string;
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

function hintFor(check: Check, { ok, exitCode }: RunResult, { runner, root }: CheckRequest): string | null {
  if (ok || runner.sandboxed) return null;
  // A workspace keeps its packages at the top.
  const isInstalled = (name: string): boolean => [root, '.'].some((dir) => existsSync(join(runner.dir, dir, name)));
  if (check.packages && !isInstalled(check.packages)) return `there is no ${check.packages} folder`;
  if (lacksTestDatabase(check, runner, root)) {
    return "phpunit.xml names no test database, so the tests ran on SQLite in memory to spare the app's own";
  }
  return exitCode === 127 ? 'a command that it needs is not installed' : null;
}

async function runCheck(check: Check, request: CheckRequest): Promise<CheckRun> {
  const { runner, root, options, label, logDir, signal } = request;
  const logFile = logDir === undefined ? undefined : join(logDir, `${label}-${check.name}.log`);
  const report = `${label}-${check.name}.xml`;
  const runners = check.steps.filter((step) => isTestRunner(step) && !step.includes('--log-junit'));
  const reporting = runners.length === 1 ? runners[0] : undefined;
  const reportFlag = ` --log-junit ${shellQuote(join(runner.scratch.inside, report))}`;
  const deadline = Date.now() + (options.timeout ?? DEFAULT_TIME_LIMIT_MINUTES) * 60_000;
  const env = { ...laravelEnv(check, runner, root), ...check.env };
  const shared = { cwd: root, binDir: 'vendor/bin', env, logFile, signal };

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
