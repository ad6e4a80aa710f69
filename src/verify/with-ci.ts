import { type CiCheck, type RepositoryRef, readCi, readJobLog } from '../github/checks.js';
import { excerpt } from '../sandbox/excerpt.js';
import { compareCi, pairChecks, shownRun } from './compare-ci.js';
import { type Finding, isIgnored, skippedVerification, TURNED_OFF, verdictOf } from './verdict.js';
import type { ChecksSetting, Verification } from './verification.js';

export interface CiRequest extends RepositoryRef {
  base: string;
  head: string;
  /** When `head` was pushed; the deadline counts from then. */
  pushedAt: Date;
  settings?: ChecksSetting | undefined;
  now?: Date | undefined;
}

export interface CiVerification extends Verification {
  /** False when CI has no result on the base commit, nor one on the way. */
  hasBaseline: boolean;
  /** While PENDING: when the verdict changes even if no webhook comes. */
  recheckAfterMs: number | null;
}

const MINUTE_MS = 60_000;
const DEFAULT_DEADLINE_MINUTES = 60;
/** Just after a push there are no check runs yet. One that is missing for longer, with CI idle, is not coming. */
const START_GRACE_MS = 10 * MINUTE_MS;
const MAX_LOGS_READ = 3;

/** An Actions log goes on with clean-up steps after the failure, and starts every line with the time. */
function upToFailure(log: string): string {
  const error = log.lastIndexOf('##[error]');
  const end = error < 0 ? -1 : log.indexOf('\n', error);
  return (end < 0 ? log : log.slice(0, end)).replace(/^\uFEFF?\d{4}-\S+Z |##\[(?:end)?group\]/gm, '');
}

async function failingOutput(ref: RepositoryRef, run: CiCheck, readLog: boolean): Promise<string | null> {
  const log = readLog && run.jobId !== null ? await readJobLog(ref, run.jobId) : null;
  return excerpt(log ? upToFailure(log) : run.text);
}

/** Compares the repository's own CI on two commits. It keeps no state, so it can be asked at every webhook. */
export async function verifyWithCi(request: CiRequest): Promise<CiVerification> {
  const { settings = {}, pushedAt, now = new Date() } = request;
  if (settings === 'off') return { ...skippedVerification(TURNED_OFF, 'ci'), hasBaseline: false, recheckAfterMs: null };
  const [base, head] = [await readCi(request, request.base), await readCi(request, request.head)];
  const wanted = ({ name, origin }: CiCheck): boolean =>
    !isIgnored(name, settings) && !isIgnored(`${origin.label} / ${name}`, settings);
  const [before, after] = [base.checks.filter(wanted), head.checks.filter(wanted)];

  const elapsed = now.getTime() - pushedAt.getTime();
  const untilDeadline = (settings.timeout ?? DEFAULT_DEADLINE_MINUTES) * MINUTE_MS - elapsed;
  const untilGraceEnds = Math.min(START_GRACE_MS - elapsed, untilDeadline);
  const busy = head.busy || after.some(({ state }) => state === 'running');
  const patience = { forRunning: untilDeadline > 0, forMissing: untilGraceEnds > 0 || (busy && untilDeadline > 0) };

  const findings: Finding[] = [];
  let logsRead = 0;
  for (const pair of pairChecks(before, after)) {
    const found = compareCi(pair, patience);
    const run = shownRun(pair);
    if (!found) continue;
    const readLog = found.outcome === 'regressed' && logsRead++ < MAX_LOGS_READ;
    findings.push({ ...found, output: run?.state === 'failed' ? await failingOutput(request, run, readLog) : null });
  }

  const hasBaseline = before.some(({ state }) => state !== 'skipped' && state !== 'cancelled');
  const remarks = hasBaseline ? [] : ['CI has no result on the base commit.'];
  if (findings.some(({ outcome, doubts }) => outcome === 'vanished' && doubts)) {
    remarks.push('A check that never runs on pull requests can be named under checks.ignore in the settings.');
  }
  const verification = verdictOf('ci', findings, remarks);
  const nextChange = untilGraceEnds > 0 ? untilGraceEnds : untilDeadline;
  return { ...verification, hasBaseline, recheckAfterMs: verification.result === 'PENDING' ? nextChange : null };
}
