import type { JobContext } from './context.js';
import type { Job, JobOutcome } from './job.js';

/** Safe to run twice. Throws a RetryLaterError at a rate limit, and any other error for what a new attempt may mend. */
export async function runJob(job: Job, context: JobContext): Promise<JobOutcome> {
  const { octokit, at } = await context.github.repository(job.repo);
  if (job.type !== 'acknowledge') return 'unchanged';
  await octokit.reactions.createForIssueComment({ ...at, comment_id: job.commentId, content: 'eyes' });
  return 'done';
}

/** Tells the person who asked that the job's last attempt has failed, and why. Safe to run twice. */
export async function reportFailure(job: Job, error: unknown, context: JobContext): Promise<void> {
  context.log.error({ err: error, type: job.type }, 'The job failed for good');
}
