import { isMarked, type MarkedPull, ourOpenPulls } from '../src/github/pulls.js';
import type { ShownChecks } from '../src/render/markdown/marker.js';
import { verifyInSandbox } from '../src/verify/in-sandbox.js';
import type { JobOf, JobOutcome } from './job.js';
import { plainVerdict } from './pulls/judge.js';
import { syncOrTell } from './pulls/sync-or-tell.js';
import { asRefusal } from './session/refusal.js';
import type { Session } from './session/session.js';

async function waitingPull(session: Session, commit: string): Promise<MarkedPull | undefined> {
  const pulls = (await ourOpenPulls(session.access)).filter(isMarked);
  return pulls.find(({ head, marker }) => head === commit && marker.head === commit && marker.sandboxed === null);
}

export function notChecked(cause: string): ShownChecks {
  return plainVerdict('NO-CHECKS', `This change is not verified. The checks could not be run: ${cause}`);
}

/** The pull request is looked up again: it may have been ticked or closed while the checks ran. */
export async function recordChecks(session: Session, commit: string, sandboxed: ShownChecks): Promise<JobOutcome> {
  const pull = await waitingPull(session, commit);
  return pull ? syncOrTell(session, pull, { sandboxed }) : 'unchanged';
}

async function check(session: Session, { marker }: MarkedPull): Promise<ShownChecks> {
  const { repository, settings } = await session.workspace();
  const { sandbox, workDir, signal } = session;
  const commits = { base: marker.baseline, head: marker.head, root: marker.app.root };
  return verifyInSandbox({ repository, ...commits, settings: settings.checks, sandbox, workDir, signal });
}

export async function runChecks({ commit }: JobOf<'checks'>, session: Session): Promise<JobOutcome> {
  const pull = await waitingPull(session, commit);
  if (!pull) return 'unchanged';
  const result = await check(session, pull).catch((error: unknown) => notChecked(asRefusal(error).message));
  return recordChecks(session, commit, result);
}
