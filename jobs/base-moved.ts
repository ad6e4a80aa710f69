import { replayChange } from '../src/git/remote-history.js';
import { ensureNotice } from '../src/github/comments.js';
import { isMarked, type MarkedPull, ourOpenPulls } from '../src/github/pulls.js';
import { digest } from '../src/render/markdown/box-keys.js';
import { conflictNotice, retargetNotice } from '../src/render/markdown/notices.js';
import type { JobOf, JobOutcome } from './job.js';
import { inspectBranch } from './pulls/branch.js';
import { syncOrTell } from './pulls/sync-or-tell.js';
import { asRefusal } from './session/refusal.js';
import type { Session } from './session/session.js';

/** Conflicts are found with git: GitHub works out `mergeable` only some time after it is asked. */
async function follow(session: Session, pull: MarkedPull): Promise<boolean> {
  const workspace = await session.workspace();
  const { tip, forkPoint, shared } = await inspectBranch(workspace, pull);
  const change = { from: forkPoint, to: tip, onto: workspace.tip(pull.baseBranch) };
  const { conflicts } = await replayChange(workspace.repository, change, session.workDir);
  const retargeted = ![pull.marker.target, pull.baseBranch].includes(workspace.target);
  // A second attempt finds the branch rebuilt, and only the body left to write.
  const unfinished = !shared && tip !== pull.marker.head;
  if (!retargeted && !unfinished && conflicts.length === 0) return false;
  if (shared) {
    const text = retargeted ? retargetNotice(workspace.target) : conflictNotice(pull.baseBranch, conflicts);
    await ensureNotice(session.access, pull.id, `left-${digest(text)}`, text);
  } else await syncOrTell(session, pull, { refresh: true });
  return true;
}

/** Rebuilds the pull requests that fell into conflict or belong on another base now. The others keep their checks. */
export async function runBaseMoved({ branch }: JobOf<'base-moved'>, session: Session): Promise<JobOutcome> {
  let outcome: JobOutcome = 'unchanged';
  for (const pull of (await ourOpenPulls(session.access, branch === null ? {} : { base: branch })).filter(isMarked)) {
    try {
      if (await follow(session, pull)) outcome = 'done';
    } catch (error) {
      // Nobody asked. A mistake in the settings is named in the catalog, and at the next command or tick.
      session.log.info({ pull: pull.id }, asRefusal(error).message);
    }
  }
  return outcome;
}
