import { exportTree } from '../git/export.js';
import type { Repository } from '../git/repository.js';
import { CommitFiles } from '../lockfiles/commit-files.js';
import { excerpt } from '../sandbox/excerpt.js';
import { describeFailure } from '../sandbox/runner.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import { compareRuns } from './compare-runs.js';
import { discoverChecks } from './discover.js';
import { type InstallFailure, installPackages } from './install.js';
import { type CheckResults, runChecks } from './run-checks.js';
import { finding, skippedVerification, TURNED_OFF, verdictOf } from './verdict.js';
import type { CheckOptions, ChecksSetting, Verification } from './verification.js';

export interface SandboxCheckRequest {
  repository: Repository;
  base: string;
  head: string;
  root: string;
  settings?: ChecksSetting | undefined;
  sandbox: Sandbox;
  workDir: string;
  signal?: AbortSignal | undefined;
}

/** Each commit gets a sandbox of its own, so that nothing the first run leaves can help or harm the second. */
function checkCommit(
  request: SandboxCheckRequest,
  options: CheckOptions,
  label: 'before' | 'after',
): Promise<CheckResults | InstallFailure> {
  const { repository, root, signal } = request;
  return request.sandbox.use(request.workDir, async (runner) => {
    const files = await CommitFiles.of(repository, label === 'before' ? request.base : request.head);
    const results: CheckResults = { source: 'sandbox', enabled: true, runs: [] };
    if ((await discoverChecks(files, root, runner, options)).length === 0) return results;
    await exportTree(repository, files.tree, runner.dir);
    const failure = await installPackages(runner, files, root, signal);
    return failure ?? { ...results, runs: await runChecks({ runner, files, root, options, label, signal }) };
  });
}

/** A registry can fail at any time, so a failed install is no proof of a regression. */
function notInstalled({ tool, result }: InstallFailure, when: string): Verification {
  const cause = `${tool} ${describeFailure(result)}`;
  const check = finding('install', 'unfinished', `failed ${when}: ${cause}`, { output: excerpt(result.output) });
  return verdictOf('sandbox', [check], [`The packages could not be installed ${when}: ${cause}.`]);
}

/** Installs and checks both commits on the server, for a repository that has no CI of its own. */
export async function verifyInSandbox(request: SandboxCheckRequest): Promise<Verification> {
  const { sandbox, settings = {} } = request;
  if (settings === 'off') return skippedVerification(TURNED_OFF, 'sandbox');
  if (!sandbox.checksAllowed) return verdictOf('sandbox', [], ["This server does not run repositories' own checks."]);
  if (sandbox.unavailable !== null) {
    return verdictOf('sandbox', [], [`This server has no sandbox to run the checks in (${sandbox.unavailable}).`]);
  }
  const before = await checkCommit(request, settings, 'before');
  if ('tool' in before) return notInstalled(before, 'before the change');
  const after = await checkCommit(request, settings, 'after');
  return 'tool' in after ? notInstalled(after, 'after the change') : compareRuns(before, after);
}
