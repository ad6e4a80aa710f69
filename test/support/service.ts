import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { JobConfig } from '../../jobs/config.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { readConfig } from '../../src/server/config.js';
import { readCredentials } from '../../src/server/credentials.js';
import { HttpServer } from '../../src/server/http.js';
import { createLog } from '../../src/server/log.js';
import { Service } from '../../src/server/service.js';
import { makeTempDir } from './git-fixture.js';
import type { HostedRepository } from './github/hosted-repository.js';
import { GitHubStandIn } from './github/stand-in.js';
import { TestRedis } from './redis.js';
import { delayedJobs, promote, seedEmbeddedQueue, settle } from './service-queue.js';

export interface ServiceOptions {
  /** The value of UPGRADE_KIT_UPSTREAM. */
  upstream: string;
  env?: NodeJS.ProcessEnv;
  jobs?: Partial<JobConfig>;
  /** By default Redis where it is installed, because it starts faster. */
  backend?: 'redis' | 'embedded';
  settleLimitMs?: number;
}

export type LogLine = { level: number; msg: string; [field: string]: unknown };

export interface TestService {
  github: GitHubStandIn;
  url: string;
  dataDir: string;
  queue: BullJobQueue;
  redis: TestRedis | null;
  /** What jobs see. It may be changed between them. */
  jobs: JobConfig;
  /** Every line so far. With TEST_LOG=1 they are printed too. */
  logs: LogLine[];
  /** Resolves when every webhook is delivered and every job done. Retries and short delays are skipped ahead. */
  settle(): Promise<void>;
  /** Runs the jobs that wait for a deadline, and settles. */
  runDelayed(): Promise<void>;
  /** Runs the repository's weekly job as it is stored, and settles. Throws if it has none. */
  runWeekly(repository: HostedRepository): Promise<void>;
  isScheduled(repository: HostedRepository): Promise<boolean>;
  /** Does what the server does at its start and every few minutes, and settles. */
  catchUp(): Promise<void>;
  workFolders(): string[];
  stop(): Promise<void>;
}

/** The real server, queue and worker in this process, against a GitHub stand-in. */
export async function startService(options: ServiceOptions): Promise<TestService> {
  const dataDir = makeTempDir();
  const backend = options.backend ?? (spawnSync('redis-server', ['--version']).status === 0 ? 'redis' : 'embedded');
  const redis = backend === 'redis' ? await TestRedis.start() : null;
  if (!redis) await seedEmbeddedQueue(dataDir);
  const github = await GitHubStandIn.start();
  const env = {
    ...process.env,
    ...github.env,
    REDIS_URL: redis?.url ?? '',
    UPGRADE_KIT_DATA_DIR: dataDir,
    UPGRADE_KIT_UPSTREAM: options.upstream,
    UPGRADE_KIT_THROTTLE: 'off',
    ...options.env,
  };
  const config = readConfig(env);
  const credentials = readCredentials(env);
  const logs: LogLine[] = [];
  const log = createLog('trace', {
    write(line) {
      logs.push(JSON.parse(line));
      if (process.env.TEST_LOG) process.stderr.write(line);
    },
  });

  const http = new HttpServer(log);
  await http.listen(0, '127.0.0.1', 'PORT');
  const jobs = { ...config.jobs, ...options.jobs };
  const service = await Service.start(
    { ...config, jobs, tuning: { ...config.tuning, drainMs: 1000 } },
    credentials,
    http,
    log,
  );
  await service.serveWebhooks(credentials);
  const url = `http://127.0.0.1:${http.port}`;
  github.hooks.url = url + config.webhookPath;

  const { queue } = service;
  const rest = (): Promise<void> => settle(queue, github.hooks, options.settleLimitMs);
  return {
    github,
    url,
    dataDir,
    queue,
    redis,
    jobs,
    logs,
    settle: rest,
    async runDelayed() {
      await Promise.all((await delayedJobs(queue)).filter((job) => !job.repeatJobKey).map(promote));
      await rest();
    },
    async runWeekly(repository) {
      const job = await queue.weeklyJob(repository.id);
      if (!job) throw new Error(`${repository.fullName} has no weekly job. Create it with \`announce: true\`.`);
      await queue.enqueue(job, { id: `weekly-${randomUUID()}` });
      await rest();
    },
    isScheduled: async (repository) => (await queue.weeklyJob(repository.id)) !== undefined,
    async catchUp() {
      await service.catchUp();
      await rest();
    },
    workFolders: () => readdirSync(join(dataDir, 'work')),
    async stop() {
      await service.stop();
      await Promise.all([github.stop(), redis?.stop()]);
      rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
