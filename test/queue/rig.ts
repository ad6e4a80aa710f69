import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { JOB_FORMAT, type Job, type JobOf } from '../../jobs/job.js';
import type { AttemptContext, AttemptOutcome } from '../../jobs/queue/attempt.js';
import { openQueue, type QueueLocation } from '../../jobs/queue/open.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { DEFAULT_TUNING, type RunningWorker, startWorker, type WorkerOptions } from '../../jobs/queue/worker.js';
import { makeTempDir } from '../support/git-fixture.js';
import { TestRedis } from '../support/redis.js';
import { seedEmbeddedQueue } from '../support/service-queue.js';

export type BackendName = 'redis' | 'embedded';

export const silent = pino({ level: 'silent' });

export const repo = (id: number, installationId = 1): Job['repo'] => ({
  id,
  installationId,
  owner: 'acme',
  name: `app-${id}`,
});

/** A job that a person waits for, told from others by its number. */
export const pullJob = (number: number, id = 1, installationId = 1): JobOf<'pull'> => ({
  v: JOB_FORMAT,
  repo: repo(id, installationId),
  type: 'pull',
  number,
  edit: null,
});

export const catalogJob = (id: number, installationId = 1): JobOf<'catalog'> => ({
  v: JOB_FORMAT,
  repo: repo(id, installationId),
  type: 'catalog',
});

export const label = (job: Job): number | string => (job.type === 'pull' ? job.number : job.type);

export const workFolders = (dataDir: string): string[] => readdirSync(join(dataDir, 'work'));

export async function makeLocation(backend: BackendName): Promise<QueueLocation & { remove(): Promise<void> }> {
  const dataDir = makeTempDir();
  const redis = backend === 'redis' ? await TestRedis.start() : null;
  if (!redis) await seedEmbeddedQueue(dataDir);
  const remove = async (): Promise<void> => {
    await redis?.stop();
    rmSync(dataDir, { recursive: true, force: true });
  };
  return { dataDir, redisUrl: redis?.url, remove };
}

/** A real queue and real workers, whose jobs do what the test says. */
export class Rig {
  outcomes: AttemptOutcome[] = [];
  reports: { job: Job; error: unknown }[] = [];
  onReport: () => void = () => {};
  private workers: RunningWorker[] = [];

  private constructor(
    readonly queue: BullJobQueue,
    readonly dataDir: string,
  ) {}

  static async open(location: QueueLocation): Promise<Rig> {
    return new Rig(await openQueue(location, silent), location.dataDir);
  }

  async work(
    run: (job: Job, context: AttemptContext) => unknown,
    options: Partial<WorkerOptions> = {},
  ): Promise<RunningWorker> {
    const worker = await startWorker({
      ...DEFAULT_TUNING,
      retryMs: 1,
      drainMs: 0,
      concurrency: 4,
      queue: this.queue,
      dataDir: this.dataDir,
      log: silent,
      handlers: {
        run: async (job, context) => {
          await run(job, context);
          return 'done';
        },
        reportFailure: async (job, error) => {
          this.onReport();
          this.reports.push({ job, error });
        },
        observe: (_type, outcome) => this.outcomes.push(outcome),
      },
      ...options,
    });
    this.workers.push(worker);
    return worker;
  }

  count(outcome: AttemptOutcome): number {
    return this.outcomes.filter((one) => one === outcome).length;
  }

  async stopWorkers(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.stop()));
    this.outcomes = [];
    this.reports = [];
    this.onReport = () => {};
  }
}

/** A promise that the test resolves, for a job to wait on. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
