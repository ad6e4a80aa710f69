import type { Logger } from 'pino';
import type { GitHubApp } from '../src/github/app.js';
import type { KitCache } from '../src/kits/cache.js';
import type { Sandbox } from '../src/sandbox/sandbox.js';
import type { JobConfig } from './config.js';
import type { Job, JobOf } from './job.js';

export interface EnqueueOptions {
  /** A job whose id is already waiting, running or lately finished is dropped. Letters, digits and dashes. */
  id: string;
  delayMs?: number;
}

export interface JobQueue {
  /** Resolves once the job is stored. */
  enqueue(job: Job, options: EnqueueOptions): Promise<void>;
  /** Runs the job once a week, at a time derived from the repository's id. A second call replaces its data. */
  scheduleWeekly(job: JobOf<'catalog'>): Promise<void>;
  unscheduleRepository(repositoryId: number): Promise<void>;
  /** Removes the schedule of every repository of the installation. */
  unscheduleInstallation(installationId: number): Promise<void>;
}

export interface JobContext {
  /** Already carries the delivery, the repository and the job. */
  log: Logger;
  queue: JobQueue;
  kits: KitCache;
  /** An empty folder for this attempt alone. The worker removes it afterwards. */
  workDir: string;
  /** One per process: it caches tokens and spaces writes. */
  github: Pick<GitHubApp, 'repository'>;
  sandbox: Sandbox;
  config: JobConfig;
  /** Aborted when the job has run too long or has lost its lock. */
  signal: AbortSignal;
}
