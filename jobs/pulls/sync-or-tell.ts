import { ensureNotice } from '../../src/github/comments.js';
import type { MarkedPull } from '../../src/github/pulls.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import { hasChanges } from '../../src/render/markdown/boxes.js';
import { TICKS_UNDONE } from '../../src/render/markdown/notices.js';
import { paragraphs } from '../../src/render/markdown/text.js';
import type { JobOutcome } from '../job.js';
import { pendingTicks, undoTicks } from '../session/edits.js';
import { asRefusal, refusalText } from '../session/refusal.js';
import type { Session } from '../session/session.js';
import { type SyncRequest, syncPull } from './sync.js';

/** For jobs with no reply to answer in. A refusal becomes a comment, and the boxes go back to what the branch holds. */
export async function syncOrTell(session: Session, pull: MarkedPull, request: SyncRequest = {}): Promise<JobOutcome> {
  try {
    await syncPull(session, pull, request);
    return 'done';
  } catch (error) {
    const refused = asRefusal(error);
    const ticks = pendingTicks(pull);
    const ticked = hasChanges(ticks);
    // Each tick gets its answer. Without one, a cause is named once.
    const key = `refused-${digest([refused.message, ticked && session.origin.delivery])}`;
    await ensureNotice(session.access, pull.id, key, paragraphs(refusalText(refused), ticked && TICKS_UNDONE));
    const undone = await undoTicks(session, pull, ticks);
    // The push that the tick collided with still needs its verdict.
    if (ticked && refused.code === 'branch-edited') await syncPull(session, undone, request);
    return 'refused';
  }
}
