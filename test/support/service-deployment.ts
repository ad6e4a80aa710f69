import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { openQueue } from '../../jobs/queue/open.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { makeTempDir } from './git-fixture.js';
import { GitHubStandIn } from './github/stand-in.js';
import { TestRedis } from './redis.js';
import { IMPATIENT_CLI, ServiceProcess } from './service-process.js';
import { settle } from './service-queue.js';

/** The service as it is deployed: Redis, a web process and workers, each of which can be killed. */
export class Deployment {
  readonly processes: ServiceProcess[] = [];

  private constructor(
    readonly github: GitHubStandIn,
    readonly redis: TestRedis,
    /** The caller's own connection, to look into the queue. */
    readonly queue: BullJobQueue,
    readonly dataDir: string,
    private readonly upstream: string,
    private readonly cli: string[],
  ) {}

  /** Starts GitHub and Redis, and none of our processes yet. */
  static async start(upstream: string, cli: string[] = IMPATIENT_CLI): Promise<Deployment> {
    const [github, redis] = await Promise.all([GitHubStandIn.start(), TestRedis.start()]);
    const dataDir = makeTempDir();
    const queue = await openQueue({ redisUrl: redis.url, dataDir }, pino({ level: 'silent' }));
    return new Deployment(github, redis, queue, dataDir, upstream, cli);
  }

  /** By default it runs no jobs. */
  async web(env: NodeJS.ProcessEnv = {}): Promise<ServiceProcess> {
    const web = this.spawn('serve', { UPGRADE_KIT_CONCURRENCY: '0', ...env });
    this.github.hooks.url = `${await web.ready()}/api/github/webhooks`;
    return web;
  }

  async worker(env: NodeJS.ProcessEnv = {}): Promise<ServiceProcess> {
    const worker = this.spawn('worker', { UPGRADE_KIT_WORKER_PORT: '0', ...env });
    await worker.ready();
    return worker;
  }

  settle(limitMs?: number): Promise<void> {
    return settle(this.queue, this.github.hooks, limitMs);
  }

  workFolders(): string[] {
    return readdirSync(join(this.dataDir, 'work'));
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.map((one) => one.signal('SIGKILL')));
    await this.queue.close();
    await Promise.all([this.github.stop(), this.redis.stop()]);
    rmSync(this.dataDir, { recursive: true, force: true, maxRetries: 3 });
  }

  spawn(command: 'serve' | 'worker', env: NodeJS.ProcessEnv): ServiceProcess {
    const shared = {
      ...this.github.env,
      REDIS_URL: this.redis.url,
      UPGRADE_KIT_DATA_DIR: this.dataDir,
      UPGRADE_KIT_UPSTREAM: this.upstream,
      UPGRADE_KIT_THROTTLE: 'off',
    };
    const started = new ServiceProcess([...this.cli, command], { ...shared, ...env }, this.dataDir);
    this.processes.push(started);
    return started;
  }
}
