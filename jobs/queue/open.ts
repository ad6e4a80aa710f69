import type { Logger } from 'pino';
import { BullJobQueue } from './queue.js';

export interface QueueLocation {
  /** Without it the queue is the embedded one, in `dataDir`. */
  redisUrl: string | undefined;
  dataDir: string;
}

/** Loads only the back end that is used: the embedded one is a whole PostgreSQL. */
export async function openQueue({ redisUrl, dataDir }: QueueLocation, log: Logger): Promise<BullJobQueue> {
  const backend = redisUrl
    ? await (await import('./redis-backend.js')).openRedisBackend(redisUrl, log)
    : await (await import('./embedded-backend.js')).openEmbeddedBackend(dataDir, log);
  const queue = new BullJobQueue(backend, log);
  await Promise.all(queue.all.map((one) => one.waitUntilReady()));
  return queue;
}
