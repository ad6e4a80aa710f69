import { isMarked, ourOpenPulls } from '../src/github/pulls.js';
import type { JobOf, JobOutcome } from './job.js';
import { judge, verdictDigest } from './pulls/judge.js';
import { syncOrTell } from './pulls/sync-or-tell.js';
import type { Session } from './session/session.js';

/** Clones only for a pull request whose verdict has changed. */
export async function runVerdict({ commit, dueAt = 0 }: JobOf<'verdict'>, session: Session): Promise<JobOutcome> {
  // The timer may have been set by a worker whose clock is ahead of this one's.
  const now = Math.max(Date.now(), dueAt);
  let outcome: JobOutcome = 'unchanged';
  for (const pull of (await ourOpenPulls(session.access)).filter(isMarked)) {
    const { marker } = pull;
    if (commit !== pull.head && commit !== marker.baseline) continue;
    if (pull.head === marker.head && verdictDigest(await judge(session, marker, now)) === marker.verdict) continue;
    outcome = await syncOrTell(session, pull, { now });
  }
  return outcome;
}
