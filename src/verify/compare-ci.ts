import type { CiCheck, CiState } from '../github/checks.js';
import { type Finding, finding } from './verdict.js';

/** All runs of one check on both commits. A name can repeat: a workflow may run for the push and the pull request. */
export interface CiPair {
  name: string;
  before: CiCheck[];
  after: CiCheck[];
}

export interface Patience {
  /** The deadline has not passed. */
  forRunning: boolean;
  /** A check that has not appeared yet still may. */
  forMissing: boolean;
}

export function pairChecks(before: readonly CiCheck[], after: readonly CiCheck[]): CiPair[] {
  const all = [...before, ...after];
  const keyOf = ({ origin, name }: CiCheck): string => `${origin.key}\n${name}`;
  return [...new Map(all.map((check) => [keyOf(check), check]))].map(([key, { name, origin }]) => ({
    name: all.some((other) => other.name === name && keyOf(other) !== key) ? `${origin.label} / ${name}` : name,
    before: before.filter((check) => keyOf(check) === key),
    after: after.filter((check) => keyOf(check) === key),
  }));
}

const countOf = (checks: readonly CiCheck[], state: CiState): number =>
  checks.filter((check) => check.state === state).length;

/** The run to link to: a failing one before any other. */
export function shownRun({ after }: CiPair): CiCheck | undefined {
  return after.find(({ state }) => state === 'failed') ?? after[0];
}

function judge({ name, before, after }: CiPair, patience: Patience): Finding | null {
  const [passedBefore, failedBefore] = [countOf(before, 'passed'), countOf(before, 'failed')];
  const [passed, failed] = [countOf(after, 'passed'), countOf(after, 'failed')];
  const baseRunning = countOf(before, 'running') > 0;
  const awaitsBase = baseRunning && patience.forRunning;
  const doubts = passedBefore > 0 || baseRunning;

  if (passedBefore > 0 && failed > failedBefore && !awaitsBase) {
    return finding(name, 'regressed', 'passed before and fails now');
  }
  if (countOf(after, 'running') > 0) {
    if (patience.forRunning) return finding(name, 'pending', 'is running');
    return finding(name, 'unfinished', 'had not finished at the deadline', { doubts });
  }
  if (after.length === 0) {
    if (!doubts && failedBefore === 0) return null;
    if (patience.forMissing && doubts) return finding(name, 'pending', 'has not started');
    return finding(name, 'vanished', 'ran on the base commit, and not on this one', { doubts });
  }
  if (awaitsBase) return finding(name, 'pending', 'is still running on the base commit');
  if (passed + failed === 0) {
    if (countOf(after, 'cancelled') > 0) return finding(name, 'cancelled', 'was cancelled', { doubts });
    return finding(name, 'skipped', 'was skipped');
  }
  if (passedBefore + failedBefore === 0) {
    const note = `${failed > 0 ? 'fails' : 'passes'}, but has no result on the base commit`;
    return finding(name, 'no-baseline', note, { doubts: failed > 0 });
  }
  if (passed < passedBefore) {
    // Runs that share a name cannot be told apart, so each earlier pass needs one of its own.
    if (countOf(after, 'cancelled') > 0) return finding(name, 'cancelled', 'had a run cancelled', { doubts });
    if (patience.forMissing) return finding(name, 'pending', 'has runs that have not started');
    if (countOf(after, 'skipped') === 0) return finding(name, 'vanished', 'has fewer passing runs now', { doubts });
  }
  if (failed > 0) return finding(name, 'still-failing', 'failed before too');
  if (failedBefore > 0) return finding(name, 'fixed', 'failed before and passes now');
  return finding(name, 'passed', 'passed before and after');
}

/** Null for a check that gave no result on the base commit and did not run on the head. */
export function compareCi(pair: CiPair, patience: Patience): Finding | null {
  const found = judge(pair, patience);
  return found && { ...found, url: shownRun(pair)?.url ?? null };
}
