import { NoAccessError, statusOf } from '../src/github/errors.js';
import { runAcknowledge } from './acknowledge.js';
import { runBaseMoved } from './base-moved.js';
import { runCatalog } from './catalog.js';
import { runChecks } from './checks.js';
import { runCommand } from './command.js';
import type { JobContext } from './context.js';
import type { Job, JobOutcome } from './job.js';
import { runPull } from './pull.js';
import { runSelection } from './selection.js';
import { openSession, type Session } from './session/session.js';
import { tellOfFailure } from './tell-of-failure.js';
import { runVerdict } from './verdict.js';

function dispatch(job: Job, session: Session): Promise<JobOutcome> {
  switch (job.type) {
    case 'acknowledge':
      return runAcknowledge(job, session);
    case 'command':
      return runCommand(job, session);
    case 'selection':
      return runSelection(job, session);
    case 'pull':
      return runPull(job, session);
    case 'base-moved':
      return runBaseMoved(job, session);
    case 'verdict':
      return runVerdict(job, session);
    case 'checks':
      return runChecks(job, session);
    case 'catalog':
      return runCatalog(job, session);
  }
}

/** Safe to run twice. Throws a RetryLaterError at a rate limit, and any other error for what a new attempt may mend. */
export async function runJob(job: Job, context: JobContext): Promise<JobOutcome> {
  let session: Session | undefined;
  try {
    session = await openSession(job, context);
    return await dispatch(job, session);
  } catch (error) {
    if (!(error instanceof NoAccessError)) throw error;
    context.log.info(error.message);
    // The webhook of the uninstall was missed. A suspended installation answers 403, and may come back.
    const uninstalled = !session && statusOf(error.cause) !== 403;
    if (uninstalled && job.type === 'catalog' && job.delivery === undefined) {
      await context.queue.unscheduleRepository(job.repo.id);
    }
    return 'unchanged';
  }
}

/** Tells the person who asked that the job's last attempt has failed, and why. Safe to run twice. */
export async function reportFailure(job: Job, error: unknown, context: JobContext): Promise<void> {
  try {
    await tellOfFailure(job, error, await openSession(job, context));
  } catch (obstacle) {
    // The thread is locked or deleted, or the App is gone.
    if (!(obstacle instanceof NoAccessError) && ![403, 404, 410].includes(statusOf(obstacle) ?? 0)) throw obstacle;
    context.log.warn({ err: obstacle }, 'There is nowhere to report the failure');
  }
}
