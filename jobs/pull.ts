import { ensureNotice } from '../src/github/comments.js';
import { isMarked, readPull } from '../src/github/pulls.js';
import { DAMAGED_MARKER } from '../src/render/markdown/notices.js';
import { sentence } from '../src/render/markdown/text.js';
import type { JobOf, JobOutcome } from './job.js';
import { isOutOfStep } from './pulls/sync.js';
import { syncOrTell } from './pulls/sync-or-tell.js';
import { admitEdit } from './session/edits.js';
import type { Session } from './session/session.js';

export async function runPull(job: JobOf<'pull'>, session: Session): Promise<JobOutcome> {
  const found = await readPull(session.access, job.number);
  if (!found?.open) return 'unchanged';
  if (!isMarked(found)) {
    await ensureNotice(session.access, found.id, 'damaged-marker', sentence(DAMAGED_MARKER));
    return 'refused';
  }
  const pull = await admitEdit(session, found, found.id, job.edit);
  return isOutOfStep(pull) ? syncOrTell(session, pull) : 'unchanged';
}
