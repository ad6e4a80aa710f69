import { mkdtempSync, readdirSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ReportedVerification } from '../../render/report.js';
import { compareRuns } from '../../verify/compare-runs.js';
import { runChecksInCheckout } from '../../verify/in-checkout.js';
import type { CheckResults } from '../../verify/run-checks.js';
import { skippedVerification } from '../../verify/verdict.js';
import type { Verification } from '../../verify/verification.js';
import { Interrupted } from '../outcome.js';
import type { Commits } from './commits.js';
import { ensureNothingInTheWay, land } from './land.js';
import { changedManifests, commitLockfiles, type Lockfiles, lockfileLines, unfinishedLockfiles } from './lockfiles.js';
import { writeReport } from './report-file.js';
import type { ApplyRun } from './run.js';

/** How an `apply` ended. */
export interface Applied extends Commits {
  /** Null when nothing was committed. */
  branch: string | null;
  lockfiles: Lockfiles;
  verification: Verification;
  /** The report's path. */
  report: string | null;
}

const NO_LOCKFILES: Lockfiles = { reports: [], skipped: [] };
const STOPPED = 'You stopped before the checks had finished.';

async function runChecks(run: ApplyRun, label: 'before' | 'after', logDir: string): Promise<CheckResults> {
  const { repository, app, settings, signal, output } = run;
  const request = {
    repository,
    root: app.root,
    settings: settings.checks,
    signal,
    onProgress: output.progress,
    onWarning: output.warn,
  };
  const results = await runChecksInCheckout({ ...request, logDir, label });
  signal.throwIfAborted();
  return results;
}

/** On a resumed branch, a check that an earlier feature broke must not pass for an old failure. */
function runBaseline(run: ApplyRun, logDir: string): Promise<CheckResults> {
  const { resumed, start } = run.destination;
  const check = (): Promise<CheckResults> => runChecks(run, 'before', logDir);
  return resumed === null || start === run.commit ? check() : run.worktree.visit(start, resumed, check);
}

function reported({ result, summary, regressed, checks }: Verification): ReportedVerification {
  const failing = checks.filter(({ outcome, output }) => outcome === 'regressed' && output !== null);
  const output = failing.map(({ name, output }) => `${name}:\n${output}`).join('\n\n') || null;
  const logs = checks.flatMap((check) => check.logs?.before ?? []);
  return { result, regressed, output, baseline: logs.length === 0 ? summary : `${summary} Logs: ${logs.join(', ')}` };
}

/** Baseline, branch, lockfiles and checks, in that order. Stopping at any point keeps the features' commits. */
async function landAndVerify(run: ApplyRun, commits: Commits, logDir: string): Promise<Applied> {
  const skipped = run.options.verify ? STOPPED : 'The checks were turned off with --no-verify.';
  const applied: Applied = {
    ...commits,
    branch: null,
    lockfiles: NO_LOCKFILES,
    verification: skippedVerification(skipped),
    report: null,
  };
  const unlessStopped = async <Result>(stage: () => Promise<Result>): Promise<Result | null> => {
    try {
      return applied.interrupted ? null : await stage();
    } catch (error) {
      if (!(error instanceof Interrupted || run.signal.aborted)) throw error;
      applied.interrupted = true;
      return null;
    }
  };

  const before = run.options.verify ? await unlessStopped(() => runBaseline(run, logDir)) : null;
  applied.branch = await land(run, commits);
  const lockfiles = await unlessStopped(() => commitLockfiles(run, commits.head, logDir));
  applied.lockfiles = lockfiles ?? { reports: [], skipped: await changedManifests(run, commits.head) };
  const after = before && (await unlessStopped(() => runChecks(run, 'after', logDir)));
  if (before && after) {
    const outdated = applied.lockfiles.skipped.length + unfinishedLockfiles(applied.lockfiles).length > 0;
    applied.verification = compareRuns(before, after, { outdated });
  }
  return applied;
}

/** Takes stored commits to a checked-out, verified branch with its report. */
export async function finish(run: ApplyRun, commits: Commits): Promise<Applied> {
  // A resumed branch may have nothing new, and still lack its lockfiles and checks.
  if (commits.head === run.destination.start) {
    const verification = skippedVerification('Nothing was committed.');
    return { ...commits, branch: null, lockfiles: NO_LOCKFILES, verification, report: null };
  }
  await ensureNothingInTheWay(run, commits.head);
  const logDir = mkdtempSync(join(tmpdir(), 'upgrade-kit-logs-'));
  const applied = await landAndVerify(run, commits, logDir).finally(() => {
    if (readdirSync(logDir).length === 0) rmdirSync(logDir);
  });
  const report = writeReport({
    date: new Date(),
    app: run.app,
    branch: applied.branch ?? '',
    previousBranch: run.destination.previous,
    features: applied.features,
    lockfiles: lockfileLines(applied.lockfiles),
    verification: reported(applied.verification),
  });
  return { ...applied, report };
}
