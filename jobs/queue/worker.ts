import type { Logger } from 'pino';
import { type AttemptOptions, attemptJob, type Interruption, type JobHandlers } from './attempt.js';
import type { BullQueue, BullWorker } from './backend.js';
import type { BullJobQueue } from './queue.js';
import { WorkFolders } from './work-folders.js';

export interface WorkerTuning {
  /** How long a worker may be silent before it is taken for dead. */
  lockMs: number;
  /** The first retry's delay. Each later one is four times as long, up to half an hour. */
  retryMs: number;
  jobTimeoutMs: number;
  /** How long running jobs get to finish at shutdown, before they are handed back to the queue. */
  drainMs: number;
  maxCrashes: number;
}

export const DEFAULT_TUNING: WorkerTuning = {
  lockMs: 30_000,
  retryMs: 2000,
  jobTimeoutMs: 60 * 60_000,
  drainMs: 100_000,
  maxCrashes: 5,
};

export interface WorkerOptions extends WorkerTuning {
  queue: BullJobQueue;
  handlers: JobHandlers;
  concurrency: number;
  dataDir: string;
  log: Logger;
}

export interface RunningWorker {
  /** Takes no more jobs, and resolves when none of its own is running. */
  stop(): Promise<void>;
}

const QUICK_CONCURRENCY = 8;
const MAX_RETRY_MS = 30 * 60_000;

function consume(queue: BullQueue, concurrency: number, options: WorkerOptions & AttemptOptions): BullWorker {
  const { lockMs, retryMs, log } = options;
  const worker = options.queue.backend.createWorker(
    queue.name,
    (stored, _token, cancelled) => attemptJob(options, stored, cancelled ?? new AbortController().signal),
    {
      concurrency,
      lockDuration: lockMs,
      lockRenewTime: lockMs / 4,
      stalledInterval: lockMs / 2,
      // BullMQ would fail a job that stalls too often without a word to anyone. Attempts count the stalls instead.
      maxStalledCount: 1000,
      runRetryDelay: 1000,
      settings: { backoffStrategy: (attempt) => Math.min(retryMs * 4 ** (attempt - 1), MAX_RETRY_MS) },
    },
  );
  worker.on('lockRenewalFailed', (ids) => {
    for (const id of ids) worker.cancelJob(id, 'lock-lost' satisfies Interruption);
  });
  // While the back end is away it has said so once, and every reconnection would say it again.
  worker.on('error', (error) =>
    log[options.queue.backend.isReady() ? 'warn' : 'debug']({ err: error }, 'Worker error'),
  );
  return worker;
}

export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const { queue } = options;
  const folders = new WorkFolders(options.dataDir, options.lockMs, options.log);
  await folders.open();
  const workers = [
    consume(queue.main, options.concurrency, { ...options, folders }),
    consume(queue.quick, QUICK_CONCURRENCY, { ...options, folders }),
  ];
  await Promise.all(workers.map((worker) => worker.waitUntilReady()));
  const drain = async (): Promise<void> => {
    const interrupt = (): void => {
      for (const worker of workers) worker.cancelAllJobs('shutdown' satisfies Interruption);
    };
    // With the back end away no job can record its end, so there is nothing to wait for.
    const force = !queue.backend.isReady();
    const deadline = setTimeout(interrupt, force ? 0 : options.drainMs);
    await Promise.all(workers.map((worker) => worker.close(force)));
    clearTimeout(deadline);
    await folders.close();
  };
  let drained: Promise<void> | undefined;
  return { stop: () => (drained ??= drain()) };
}
