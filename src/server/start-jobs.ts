import type { Logger } from 'pino';
import type { JobContext } from '../../jobs/context.js';
import type { AttemptContext, JobHandlers } from '../../jobs/queue/attempt.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { type RunningWorker, startWorker } from '../../jobs/queue/worker.js';
import { reportFailure, runJob } from '../../jobs/run-job.js';
import type { GitHubApp } from '../github/app.js';
import { KitCache } from '../kits/cache.js';
import { openSandbox } from '../sandbox/sandbox.js';
import type { ServiceConfig } from './config.js';
import type { Metrics } from './metrics.js';

interface Dependencies {
  config: ServiceConfig;
  queue: BullJobQueue;
  github: GitHubApp;
  metrics: Metrics;
  log: Logger;
}

/** Starts a worker that runs the product's jobs, with what they share in this process. */
export async function startJobs({ config, queue, github, metrics, log }: Dependencies): Promise<RunningWorker> {
  const { dataDir, upstream, concurrency } = config;
  const sandbox = await openSandbox(config.env);
  if (sandbox.unavailable !== null) log.warn(sandbox.unavailable);
  const shared = { queue, sandbox, config: config.jobs, kits: new KitCache({ dataDir, upstream }) };
  const contextOf = ({ confirmTurn, ...attempt }: AttemptContext): JobContext => ({
    ...shared,
    ...attempt,
    github: { repository: (ref) => github.repository(ref, confirmTurn) },
  });
  const handlers: JobHandlers = {
    run: (job, attempt) => runJob(job, contextOf(attempt)),
    reportFailure: (job, error, attempt) => reportFailure(job, error, contextOf(attempt)),
    observe: (type, outcome, seconds) => metrics.observeJob(type, outcome, seconds),
  };
  return startWorker({ ...config.tuning, queue, handlers, concurrency, dataDir, log });
}
