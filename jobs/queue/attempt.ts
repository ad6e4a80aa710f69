import { DelayedError, type Job as StoredJob, UnrecoverableError, WaitingError } from 'bullmq';
import type { Logger } from 'pino';
import { UpgradeKitError } from '../../src/errors.js';
import { RetryLaterError } from '../../src/github/errors.js';
import type { JobContext } from '../context.js';
import { JOB_FORMAT, type Job, type JobOutcome, jobSchema, needsRepositoryLock } from '../job.js';
import type { StoredData } from './backend.js';
import { reviveFailure, storeFailure } from './failure.js';
import type { BullJobQueue } from './queue.js';
import type { WorkFolders } from './work-folders.js';

/** The part of a job's context that is new for each attempt. */
export interface AttemptContext extends Pick<JobContext, 'log' | 'workDir' | 'signal'> {
  /** To await before each write. Rejects if the job was stopped, or is another worker's after a long pause of this one. */
  confirmTurn(): Promise<void>;
}

export type AttemptOutcome = JobOutcome | 'rate-limited' | 'retried' | 'interrupted' | 'failed' | 'reported';

export interface JobHandlers {
  run(job: Job, context: AttemptContext): Promise<JobOutcome>;
  reportFailure(job: Job, error: unknown, context: AttemptContext): Promise<void>;
  observe(type: Job['type'], outcome: AttemptOutcome, seconds: number): void;
}

export interface AttemptOptions {
  queue: BullJobQueue;
  handlers: JobHandlers;
  folders: WorkFolders;
  log: Logger;
  lockMs: number;
  jobTimeoutMs: number;
  /** A job that has taken this many workers down with it is not started again. */
  maxCrashes: number;
}

/** Why the worker cancels a running job. */
export type Interruption = 'lock-lost' | 'shutdown';

const MAX_RATE_LIMIT_WAIT_MS = 24 * 60 * 60_000;
const NEWER_FORMAT_DELAY_MS = 60_000;
const ABORT_GRACE_MS = 5000;

/** Gives up on work that ignores its signal, which would otherwise hold a slot and a lane for ever. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => void setTimeout(reject, ABORT_GRACE_MS, signal.reason).unref();
    signal.addEventListener('abort', giveUp, { once: true });
    work.then(resolve, reject);
  });
}

async function parse(stored: StoredJob<StoredData>, log: Logger): Promise<Job> {
  // During a deployment, a newer web process may store jobs that only a newer worker can read.
  if (stored.data.v > JOB_FORMAT) {
    await stored.moveToDelayed(Date.now() + NEWER_FORMAT_DELAY_MS, stored.token);
    throw new DelayedError();
  }
  const parsed = jobSchema.safeParse(stored.data);
  if (parsed.success) return parsed.data;
  log.error({ job: stored.id, problems: parsed.error.issues }, 'Dropped a job that cannot be read');
  throw new UnrecoverableError('The job cannot be read.');
}

/** One try at one job. It ends in the ways that BullMQ understands: a result, an error to retry, or a move. */
class Attempt {
  private readonly id: string;
  private readonly log: Logger;
  private readonly interruption = new AbortController();
  private readonly cancelled = this.interruption.signal;
  private readonly started = performance.now();

  constructor(
    private readonly options: AttemptOptions,
    private readonly stored: StoredJob<StoredData>,
    private readonly job: Job,
    cancelled: AbortSignal,
  ) {
    cancelled.addEventListener('abort', () => this.interruption.abort(cancelled.reason), { once: true });
    if (cancelled.aborted) this.interruption.abort(cancelled.reason);
    this.id = String(stored.id);
    const repository = `${job.repo.owner}/${job.repo.name}`;
    this.log = options.log.child({ delivery: job.delivery ?? null, repository, job: this.id });
  }

  async run(): Promise<AttemptOutcome> {
    const { lanes } = this.options.queue;
    if (needsRepositoryLock(this.job) && !(await lanes.enter(this.job.repo.id, this.stored))) throw new DelayedError();
    if (this.stored.stalledCounter >= this.options.maxCrashes) {
      const message = 'The worker died each time that it ran this job. It may need more memory for this repository.';
      return this.fail(new UpgradeKitError('failure', 'worker-died', message));
    }
    let outcome: AttemptOutcome;
    try {
      outcome = await this.work();
    } catch (error) {
      return this.recover(error);
    }
    await this.leaveLane();
    this.record(outcome);
    return outcome;
  }

  private async work(): Promise<AttemptOutcome> {
    const { folders, handlers, jobTimeoutMs } = this.options;
    const { failure } = this.stored.data;
    const stop = new AbortController();
    const message = `The job was stopped after ${Math.ceil(jobTimeoutMs / 60_000)} minutes.`;
    const timer = setTimeout(() => stop.abort(new UpgradeKitError('failure', 'job-timeout', message)), jobTimeoutMs);
    this.cancelled.addEventListener('abort', () => stop.abort(), { once: true });
    try {
      return await folders.use(async (workDir) => {
        this.cancelled.throwIfAborted();
        const context = {
          log: this.log,
          workDir,
          signal: stop.signal,
          confirmTurn: () => this.confirmTurn(stop.signal),
        };
        if (!failure) return untilAborted(handlers.run(this.job, context), stop.signal);
        await untilAborted(handlers.reportFailure(this.job, reviveFailure(failure), context), stop.signal);
        return 'reported';
      });
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearTimeout(timer);
    }
  }

  private async confirmTurn(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const held = await this.stored.extendLock(this.stored.token ?? '', this.options.lockMs);
    if (!held) this.interruption.abort('lock-lost' satisfies Interruption);
    signal.throwIfAborted();
  }

  private async recover(error: unknown): Promise<never> {
    const { stored } = this;
    if (this.cancelled.aborted) {
      this.record('interrupted');
      // Without the lock, the job and its place in the lane are another worker's already.
      if (this.cancelled.reason === ('shutdown' satisfies Interruption)) await stored.moveToWait(stored.token);
      throw new WaitingError();
    }
    const waitedMs = Date.now() - stored.timestamp - (stored.opts.delay ?? 0);
    if (error instanceof RetryLaterError && waitedMs < MAX_RATE_LIMIT_WAIT_MS) {
      this.record('rate-limited', error);
      await stored.moveToDelayed(Date.now() + error.delayMs, stored.token);
      throw new DelayedError();
    }
    const timedOut = error instanceof UpgradeKitError && error.code === 'job-timeout';
    if (timedOut || stored.attemptsMade + 1 >= (stored.opts.attempts ?? 1)) return this.fail(error);
    // A report can go on failing for hours, and must not hold up the repository meanwhile.
    if (stored.data.failure) await this.leaveLane();
    this.record('retried', error);
    throw new Error(storeFailure(error).message);
  }

  private async fail(error: unknown): Promise<never> {
    const failure = storeFailure(error);
    if (!this.stored.data.failure) await this.options.queue.enqueueFailureReport(this.job, failure, this.id);
    await this.leaveLane();
    this.record('failed', error);
    throw new UnrecoverableError(failure.message);
  }

  private async leaveLane(): Promise<void> {
    const mine = needsRepositoryLock(this.job) && this.cancelled.reason !== ('lock-lost' satisfies Interruption);
    if (mine) await this.options.queue.lanes.leave(this.job.repo.id, this.id);
  }

  private record(outcome: AttemptOutcome, error?: unknown): void {
    const ms = Math.round(performance.now() - this.started);
    const level = outcome === 'failed' ? 'error' : error === undefined ? 'info' : 'warn';
    this.log[level](
      { type: this.job.type, outcome, attempt: this.stored.attemptsMade + 1, ms, err: error },
      `Job ${outcome}`,
    );
    this.options.handlers.observe(this.job.type, outcome, ms / 1000);
  }
}

export async function attemptJob(
  options: AttemptOptions,
  stored: StoredJob<StoredData>,
  cancelled: AbortSignal,
): Promise<AttemptOutcome> {
  return new Attempt(options, stored, await parse(stored, options.log), cancelled).run();
}
