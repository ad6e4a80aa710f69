import { z } from 'zod';
import { type JobConfig, readJobConfig } from '../../jobs/config.js';
import { DEFAULT_TUNING, type WorkerTuning } from '../../jobs/queue/worker.js';
import { dataDir } from '../data-dir.js';
import { badConfig } from './credentials.js';

export interface ServiceConfig {
  /** For the parts that read variables of their own. */
  env: NodeJS.ProcessEnv;
  github: { webUrl: string; apiUrl: string };
  host: string | undefined;
  port: number;
  workerPort: number | undefined;
  webhookPath: string;
  /** Where GitHub is to send webhooks, if that is not this server's own address. Only the set-up page uses it. */
  webhookProxyUrl: string | undefined;
  organization: string | undefined;
  logLevel: string;
  redisUrl: string | undefined;
  dataDir: string;
  upstream: string | undefined;
  /** 0: this process runs no jobs. */
  concurrency: number;
  throttle: boolean;
  tuning: WorkerTuning;
  jobs: JobConfig;
}

const wholeNumber = (max: number): z.ZodType<number> => {
  const error = `must be a whole number from 0 to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number().max(max, error));
};

const oneOf = <const T extends string>(...values: [T, ...T[]]): z.ZodType<T> =>
  z.enum(values, `must be one of ${values.join(', ')}`);

const isServerAddress = (value: string): boolean =>
  /^(https?:\/\/)?[^/\s@]+(\/api\/v3)?\/?$/.test(value) && URL.canParse(`https://${value.replace(/^https?:\/\//, '')}`);

export const variables = z.object({
  HOST: z.string().optional(),
  PORT: wholeNumber(65_535).default(3000),
  WEBHOOK_PATH: z.string().startsWith('/', 'must start with a slash').default('/api/github/webhooks'),
  WEBHOOK_PROXY_URL: z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).optional(),
  GH_ORG: z.string().optional(),
  GHE_HOST: z
    .string()
    .refine(isServerAddress, 'must be a host such as github.example.com, or its URL')
    .default('github.com'),
  GHE_PROTOCOL: oneOf('https', 'http').default('https'),
  LOG_LEVEL: oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent').default('info'),
  REDIS_URL: z
    .url({ protocol: /^rediss?$/, error: 'must look like redis://host:6379 or rediss://host:6379' })
    .optional(),
  UPGRADE_KIT_UPSTREAM: z.string().optional(),
  UPGRADE_KIT_CONCURRENCY: wholeNumber(256).default(4),
  UPGRADE_KIT_WORKER_PORT: wholeNumber(65_535).optional(),
  UPGRADE_KIT_THROTTLE: oneOf('on', 'off').default('on'),
});

function githubUrls(host: string, protocol: string): ServiceConfig['github'] {
  const { origin, hostname } = new URL(host.includes('://') ? host : `${protocol}://${host}`);
  // GitHub's own clouds keep the API on a host of its own.
  if (/^github\.com$|\.ghe\.com$/.test(hostname))
    return { webUrl: `https://${hostname}`, apiUrl: `https://api.${hostname}` };
  return { webUrl: origin, apiUrl: `${origin}/api/v3` };
}

/** Everything but the App's credentials. An empty variable counts as unset. */
export function readConfig(env: NodeJS.ProcessEnv): ServiceConfig {
  const parsed = variables.safeParse(Object.fromEntries(Object.entries(env).filter(([, value]) => value !== '')));
  if (!parsed.success)
    throw badConfig(parsed.error.issues.map(({ path, message }) => `${String(path[0])} ${message}.`).join('\n'));
  const values = parsed.data;
  if (values.UPGRADE_KIT_CONCURRENCY === 0 && values.REDIS_URL === undefined) {
    throw badConfig('With UPGRADE_KIT_CONCURRENCY=0 another process must run the jobs, and that needs REDIS_URL.');
  }
  return {
    env,
    github: githubUrls(values.GHE_HOST, values.GHE_PROTOCOL),
    host: values.HOST,
    port: values.PORT,
    workerPort: values.UPGRADE_KIT_WORKER_PORT,
    webhookPath: values.WEBHOOK_PATH,
    webhookProxyUrl: values.WEBHOOK_PROXY_URL,
    organization: values.GH_ORG,
    logLevel: values.LOG_LEVEL,
    redisUrl: values.REDIS_URL,
    dataDir: dataDir(env),
    upstream: values.UPGRADE_KIT_UPSTREAM,
    concurrency: values.UPGRADE_KIT_CONCURRENCY,
    throttle: values.UPGRADE_KIT_THROTTLE === 'on',
    tuning: DEFAULT_TUNING,
    jobs: readJobConfig(env),
  };
}
