import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { UpgradeKitError } from '../../src/errors.js';
import type { Backend, Ledger } from './backend.js';

/** Every key starts with this. Its number is the format of what is stored. */
const PREFIX = 'upgrade-kit-1';
const CONNECT_TIMEOUT_MS = 5000;

const JOIN = `
local last = redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')
redis.call('ZADD', KEYS[1], 'NX', (last[2] or 0) + 1, ARGV[1])
return redis.call('ZRANGE', KEYS[1], 0, 0)[1]`;

const COUNT = `
local count = redis.call('INCR', KEYS[1])
if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[1]) end
return count`;

function redisLedger(redis: Redis): Ledger {
  const key = (name: string): string => `${PREFIX}:ledger:${name}`;
  return {
    join: async (line, member) => String(await redis.eval(JOIN, 1, key(line), member)),
    leave: async (line, member) => void (await redis.zrem(key(line), member)),
    first: async (line) => (await redis.zrange(key(line), '0', '0'))[0] ?? null,
    members: (line) => redis.zrange(key(line), '0', '-1'),
    count: async (name, windowMs) => Number(await redis.eval(COUNT, 1, key(name), windowMs)),
    read: (name) => redis.get(key(name)),
    write: async (name, value) => void (await redis.set(key(name), value)),
  };
}

async function connect(url: string): Promise<Redis> {
  const redis = new Redis(url, {
    maxRetriesPerRequest: null,
    retryStrategy: (attempt) => Math.min(attempt * 100, 2000),
    // Private networks such as Fly's have only IPv6 addresses.
    family: 0,
  });
  let cause = 'it did not answer';
  const remember = (error: NodeJS.ErrnoException): void => {
    cause = error.message || (error.code ?? cause);
  };
  redis.on('error', remember);
  const ready = await new Promise<boolean>((resolve) => {
    redis.once('ready', () => resolve(true));
    setTimeout(resolve, CONNECT_TIMEOUT_MS, false).unref();
  });
  if (ready) return redis;
  redis.disconnect();
  const message = `Redis at ${new URL(url).host} cannot be used: ${cause}. Check REDIS_URL, or unset it to use the embedded queue.`;
  throw new UpgradeKitError('failure', 'redis-unreachable', message);
}

export async function openRedisBackend(url: string, log: Logger): Promise<Backend> {
  const redis = await connect(url);
  let ready = true;
  redis.on('reconnecting', () => {
    if (ready)
      log.error('Lost the connection to Redis. Webhooks are refused until it is back, and then fetched again.');
    ready = false;
  });
  redis.on('ready', () => {
    log.info('Redis is back');
    ready = true;
  });
  if (/^aof_enabled:0/m.test(await redis.info('persistence').catch(() => ''))) {
    log.warn('Redis runs without `appendonly yes`, so a crash of Redis loses the latest jobs.');
  }
  const shared = { connection: redis, prefix: PREFIX };
  return {
    ledger: redisLedger(redis),
    createQueue: (name) => new Queue(name, { ...shared, streams: { events: { maxLen: 100 } } }),
    createWorker: (name, processor, settings) => new Worker(name, processor, { ...settings, ...shared }),
    isReady: () => redis.status === 'ready',
    onRecovery: (listener) => void redis.on('ready', listener),
    close: async () => redis.disconnect(),
  };
}
