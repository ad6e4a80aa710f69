import type { Logger } from 'pino';
import { openQueue } from '../../jobs/queue/open.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import type { RunningWorker } from '../../jobs/queue/worker.js';
import { GitHubApp } from '../github/app.js';
import { statusOf } from '../github/errors.js';
import type { ServiceConfig } from './config.js';
import type { AppCredentials, Credentials } from './credentials.js';
import { withDeadline } from './deadline.js';
import type { HttpServer, Reply, Routes } from './http.js';
import { Metrics } from './metrics.js';
import { redeliverMissed } from './missed-deliveries.js';
import { restoreSchedules } from './restore-schedules.js';

const CATCH_UP_INTERVAL_MS = 5 * 60_000;
const READINESS_DEADLINE_MS = 2000;

export const ALIVE: Routes = { 'GET /healthz': () => ({ status: 200, body: 'ok\n' }) };

/** One process: the queue, a worker unless its concurrency is 0, and webhooks if it is asked to take them. */
export class Service {
  private readonly github: GitHubApp;
  private readonly metrics: Metrics;
  private worker: RunningWorker | undefined;
  private catchUpTimer: NodeJS.Timeout | undefined;
  private catchingUp: Promise<void> = Promise.resolve();
  private stopping = false;

  private constructor(
    private readonly config: ServiceConfig,
    credentials: AppCredentials,
    readonly queue: BullJobQueue,
    private readonly http: HttpServer,
    private readonly log: Logger,
  ) {
    const { appId, privateKey } = credentials;
    this.github = new GitHubApp({ appId, privateKey, baseUrl: config.github.apiUrl, throttle: config.throttle });
    this.metrics = new Metrics(queue);
  }

  static async start(
    config: ServiceConfig,
    credentials: AppCredentials,
    http: HttpServer,
    log: Logger,
  ): Promise<Service> {
    const service = new Service(config, credentials, await openQueue(config, log), http, log);
    try {
      if (config.concurrency > 0) await service.startWorking();
    } catch (error) {
      await service.queue.close();
      throw error;
    }
    return service;
  }

  /** For a process that takes no webhooks. */
  serveStatus(): void {
    this.http.routes = this.statusRoutes();
  }

  async serveWebhooks(credentials: Credentials): Promise<void> {
    const { config, queue, metrics, log } = this;
    // A process that only works needs no Probot, and one that only takes webhooks needs no engine.
    const { webhookHandler } = await import('./webhooks.js');
    this.http.routes = {
      // The set-up's last page stays, for whoever reloads it.
      ...this.http.routes,
      ...this.statusRoutes(),
      'GET /': () => ({ status: 200, body: `upgrade-kit is running. Webhooks go to ${config.webhookPath}.\n` }),
      [`POST ${config.webhookPath}`]: await webhookHandler({
        credentials,
        apiUrl: config.github.apiUrl,
        queue,
        metrics,
        log,
      }),
    };
    this.catchUpTimer = setInterval(() => this.catchUp(), CATCH_UP_INTERVAL_MS).unref();
    queue.backend.onRecovery(() => this.catchUp());
  }

  /** Makes up for what happened on GitHub while the service or its queue was away. Never rejects. */
  catchUp(): Promise<void> {
    this.catchingUp = this.catchingUp.then(async () => {
      const { github, queue, config } = this;
      await this.chore('ask again for missed webhooks', () => redeliverMissed(github.octokit, queue.backend.ledger));
      await this.chore('restore weekly schedules', () => restoreSchedules(github, config.github.apiUrl, queue));
    });
    return this.catchingUp;
  }

  /** Webhooks are still taken while the jobs drain: they only have to be stored. */
  async stop(): Promise<void> {
    this.stopping = true;
    clearInterval(this.catchUpTimer);
    await this.worker?.stop();
    await this.http.close();
    await this.queue.close();
  }

  private async startWorking(): Promise<void> {
    const { config, queue, github, metrics, log } = this;
    const { startJobs } = await import('./start-jobs.js');
    this.worker = await startJobs({ config, queue, github, metrics, log });
  }

  private async chore(name: string, work: () => Promise<number>): Promise<void> {
    if (this.stopping || !this.queue.backend.isReady()) return;
    try {
      const count = await work();
      if (count > 0) this.log.info({ count }, `Had to ${name}`);
    } catch (error) {
      const hint = statusOf(error) === 401 ? 'GitHub does not accept APP_ID and PRIVATE_KEY' : 'Will try again';
      if (!this.stopping) this.log.warn({ err: error }, `Could not ${name}. ${hint}.`);
    }
  }

  private statusRoutes(): Routes {
    return { ...ALIVE, 'GET /readyz': () => this.readiness(), 'GET /metrics': () => this.metrics.scrape() };
  }

  private async readiness(): Promise<Reply> {
    if (this.stopping) return { status: 503, body: 'shutting down\n' };
    const { backend } = this.queue;
    const answers =
      backend.isReady() && (await withDeadline(backend.ledger.read('ready'), READINESS_DEADLINE_MS)) !== 'late';
    return answers ? { status: 200, body: 'ok\n' } : { status: 503, body: 'the queue is unavailable\n' };
  }
}
