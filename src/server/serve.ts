import { constants, getPriority, setPriority } from 'node:os';
import { resolve } from 'node:path';
import type { Logger } from 'pino';
import type { WorkerTuning } from '../../jobs/queue/worker.js';
import { readConfig, type ServiceConfig } from './config.js';
import { badConfig, hasNoCredentials, readAppCredentials, readCredentials } from './credentials.js';
import { withEnvFile } from './env-file.js';
import { keepHeapSmall } from './frugal-heap.js';
import { HttpServer, type Routes } from './http.js';
import { createLog } from './log.js';
import { ALIVE, Service } from './service.js';

const ENV_FILE = '.env';
const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
/** What the rest of a shutdown may take, after the time that jobs get. */
const SHUTDOWN_MARGIN_MS = 15_000;
/** npm passes Ctrl-C on to a process that the terminal has signalled too. */
const SIGNAL_ECHO_MS = 500;
const EXIT_GRACE_MS = 1000;

const NOT_YET: Routes = { ...ALIVE, 'GET /readyz': () => ({ status: 503, body: 'not serving yet\n' }) };

interface Process {
  config: ServiceConfig;
  log: Logger;
  http: HttpServer;
  /** Resolves at the first SIGTERM or SIGINT. */
  signalled: Promise<null>;
}

function watchSignals(log: Logger, limitMs: number): Promise<null> {
  const leave = (why: string): void => {
    log.warn(`${why}. Unfinished jobs will run again.`);
    process.exit(1);
  };
  return new Promise((resolve) => {
    let first: number | undefined;
    const onSignal = (signal: string): void => {
      if (first !== undefined) {
        if (Date.now() - first > SIGNAL_ECHO_MS) leave('Stopping at once');
        return;
      }
      first = Date.now();
      log.info({ signal }, 'Letting the running jobs finish. A second signal stops at once.');
      setTimeout(leave, limitMs, 'The shutdown took too long').unref();
      resolve(null);
    };
    for (const signal of SIGNALS) process.on(signal, onSignal);
  });
}

async function runProcess(config: ServiceConfig, start: (process: Process) => Promise<Service | null>): Promise<void> {
  if (config.concurrency > 0) keepHeapSmall();
  const log = createLog(config.logLevel);
  const http = new HttpServer(log);
  http.routes = NOT_YET;
  const signalled = watchSignals(log, config.tuning.drainMs + SHUTDOWN_MARGIN_MS);
  try {
    const service = await start({ config, log, http, signalled });
    await signalled;
    await service?.stop();
    log.info('Stopped');
  } finally {
    await http.close();
    // A request to GitHub or a reconnection to Redis that is still open must not keep the process alive.
    setTimeout(() => process.exit(), EXIT_GRACE_MS).unref();
  }
}

function configure(given: NodeJS.ProcessEnv, tuning: Partial<WorkerTuning>): ServiceConfig {
  const config = readConfig(withEnvFile(given, resolve(ENV_FILE)));
  return { ...config, tuning: { ...config.tuning, ...tuning } };
}

/** Leads through registering an App. Null if the process is stopped first. */
async function register({ config, http, signalled }: Process): Promise<Record<string, string> | null> {
  const { SetupFlow } = await import('./setup/flow.js');
  const flow = new SetupFlow(config, resolve(ENV_FILE));
  http.routes = { ...NOT_YET, ...flow.routes };
  const host = config.host === undefined || /^(0\.0\.0\.0|::1?)$/.test(config.host) ? 'localhost' : config.host;
  process.stderr.write(
    `No GitHub App is set up yet. To register one, open\n\n  http://${host}:${http.port}/?key=${flow.key}\n\n`,
  );
  return Promise.race([flow.registered, signalled]);
}

/** Takes webhooks and runs jobs until it is signalled. With no credentials at all, sets an App up first. */
export async function serve(env: NodeJS.ProcessEnv, tuning: Partial<WorkerTuning> = {}): Promise<void> {
  const config = configure(env, tuning);
  const known = hasNoCredentials(config.env) ? null : readCredentials(config.env);
  await runProcess(config, async (running) => {
    const { http, log } = running;
    await http.listen(config.port, config.host, 'PORT');
    const registered = known ? null : await register(running);
    const credentials = known ?? (registered && readCredentials(registered));
    if (!credentials) return null;
    const service = await Service.start(config, credentials, http, log);
    await service.serveWebhooks(credentials);
    const queue = config.redisUrl ? 'redis' : 'embedded';
    log.info({ port: http.port, path: config.webhookPath, queue, concurrency: config.concurrency }, 'Serving webhooks');
    void service.catchUp();
    return service;
  });
}

/** Runs jobs from the queue in Redis until it is signalled. */
export async function work(
  env: NodeJS.ProcessEnv,
  tuning: Partial<WorkerTuning> = {},
  priority: number = constants.priority.PRIORITY_BELOW_NORMAL,
): Promise<void> {
  const config = configure(env, tuning);
  const credentials = readAppCredentials(config.env);
  if (config.redisUrl === undefined) {
    throw badConfig('A separate worker needs REDIS_URL. Without Redis, `upgrade-kit serve` runs the jobs itself.');
  }
  if (config.concurrency === 0) throw badConfig('A worker needs UPGRADE_KIT_CONCURRENCY to be 1 or more.');
  await runProcess(config, async ({ http, log }) => {
    const { workerPort, concurrency } = config;
    if (workerPort !== undefined) await http.listen(workerPort, config.host, 'UPGRADE_KIT_WORKER_PORT');
    const service = await Service.start(config, credentials, http, log);
    service.serveStatus();
    // On a machine that it shares with the web process, webhooks go before jobs and the programs that they run.
    if (priority > getPriority()) setPriority(priority);
    log.info({ port: workerPort === undefined ? null : http.port, concurrency }, 'Running jobs');
    return service;
  });
}
