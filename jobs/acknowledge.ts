import { acknowledge } from '../src/github/comments.js';
import type { JobOf, JobOutcome } from './job.js';
import type { Session } from './session/session.js';

export async function runAcknowledge(job: JobOf<'acknowledge'>, session: Session): Promise<JobOutcome> {
  await acknowledge(session.access, job.commentId);
  return 'done';
}
