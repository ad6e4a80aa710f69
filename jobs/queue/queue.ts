import { createHash } from 'node:crypto';
import type { JobsOptions } from 'bullmq';
import type { Logger } from 'pino';
import type { EnqueueOptions, JobQueue } from '../context.js';
import { type Job, type JobOf, needsRepositoryLock } from '../job.js';
import type { Backend, BullQueue, StoredData } from './backend.js';
import type { StoredFailure } from './failure.js';
import { Lanes } from './lanes.js';

const DAY_SECONDS = 24 * 60 * 60;
const MINUTES_PER_WEEK = 7 * 24 * 60;
const BURST_WINDOW_MS = 10 * 60_000;
/** Priorities up to this one are for jobs that a person waits for. BullMQ's lowest is twice this. */
const FOREGROUND_PRIORITIES = 2 ** 20 - 1;
const BACKGROUND_TYPES: readonly Job['type'][] = ['catalog', 'base-moved', 'verdict', 'checks'];

export const MAX_ATTEMPTS = 5;
/** With the worker's back-off, a failure report outlasts several hours of GitHub being down. */
const MAX_REPORT_ATTEMPTS = 20;

const JOB_DEFAULTS: JobsOptions = {
  attempts: MAX_ATTEMPTS,
  backoff: { type: 'custom' },
  // While a finished job is kept, a repeat of its webhook is dropped. After that it runs and finds nothing to do.
  removeOnComplete: { age: DAY_SECONDS, count: 20_000 },
  removeOnFail: { age: 7 * DAY_SECONDS, count: 5000 },
  stackTraceLimit: 0,
};

const weeklyId = (repositoryId: number): string => `weekly-${repositoryId}`;
const schedulesOf = (installationId: number): string => `schedules-${installationId}`;

/** A cron pattern for one minute of the week. Hashed, because an account's repositories have neighbouring ids. */
export function weeklyPattern(repositoryId: number): string {
  const minute = createHash('sha256').update(String(repositoryId)).digest().readUInt32BE() % MINUTES_PER_WEEK;
  return `${minute % 60} ${Math.floor(minute / 60) % 24} * * ${Math.floor(minute / 1440)}`;
}

export class BullJobQueue implements JobQueue {
  /** Jobs that take their turn in a repository's lane. */
  readonly main: BullQueue;
  /** Jobs that must never wait for a free slot among long ones. */
  readonly quick: BullQueue;
  readonly lanes: Lanes;

  constructor(
    readonly backend: Backend,
    log: Logger,
  ) {
    this.main = backend.createQueue('main');
    this.quick = backend.createQueue('quick');
    this.lanes = new Lanes(backend.ledger, this.main);
    for (const queue of this.all) queue.on('error', (error) => log.debug({ err: error }, 'Queue error'));
  }

  get all(): BullQueue[] {
    return [this.main, this.quick];
  }

  enqueue(job: Job, { id, delayMs }: EnqueueOptions): Promise<void> {
    return this.add(job, id, { delay: delayMs });
  }

  enqueueFailureReport(job: Job, failure: StoredFailure, failedId: string): Promise<void> {
    return this.add({ ...job, failure }, `failed-${failedId.replaceAll(':', '-')}`, { attempts: MAX_REPORT_ATTEMPTS });
  }

  async scheduleWeekly(job: JobOf<'catalog'>): Promise<void> {
    const { id, installationId } = job.repo;
    await this.backend.ledger.join(schedulesOf(installationId), String(id));
    const template = { name: job.type, data: job, opts: { ...JOB_DEFAULTS, priority: FOREGROUND_PRIORITIES + 1 } };
    await this.main.upsertJobScheduler(weeklyId(id), { pattern: weeklyPattern(id), tz: 'UTC' }, template);
  }

  /** The job that runs every week for this repository, if there is one. */
  async weeklyJob(repositoryId: number): Promise<Job | undefined> {
    return (await this.main.getJobScheduler(weeklyId(repositoryId)))?.template?.data;
  }

  async unscheduleRepository(repositoryId: number): Promise<void> {
    const job = await this.weeklyJob(repositoryId);
    if (!job) return;
    await this.main.removeJobScheduler(weeklyId(repositoryId));
    await this.backend.ledger.leave(schedulesOf(job.repo.installationId), String(repositoryId));
  }

  async unscheduleInstallation(installationId: number): Promise<void> {
    const { ledger } = this.backend;
    for (const member of await ledger.members(schedulesOf(installationId))) {
      // A repository that was transferred belongs to another installation by now.
      const job = await this.weeklyJob(Number(member));
      if (job?.repo.installationId === installationId) await this.main.removeJobScheduler(weeklyId(job.repo.id));
      await ledger.leave(schedulesOf(installationId), member);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.all.map((queue) => queue.close()));
    await this.backend.close();
  }

  private async add(data: StoredData, jobId: string, options: JobsOptions): Promise<void> {
    const inLane = needsRepositoryLock(data);
    const queue = inLane ? this.main : this.quick;
    const priority = await this.priority(queue, data);
    await queue.add(data.type, data, { ...JOB_DEFAULTS, ...options, jobId, priority });
    if (inLane && !options.delay) await this.lanes.join(data.repo.id, jobId);
  }

  /** An installation's nth job in a burst goes behind everyone else's first n - 1, so installations take turns. */
  private async priority(queue: BullQueue, job: Job): Promise<number> {
    const offset = BACKGROUND_TYPES.includes(job.type) ? FOREGROUND_PRIORITIES : 0;
    const key = `burst-${queue.name}-${offset}-${job.repo.installationId}`;
    return offset + Math.min(await this.backend.ledger.count(key, BURST_WINDOW_MS), FOREGROUND_PRIORITIES);
  }
}
