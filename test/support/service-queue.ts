import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Job as StoredJob } from 'bullmq';
import { pino } from 'pino';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import type { Hooks } from './github/hooks.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SHORT_DELAY_MS = 60_000;
const POLL_MS = 15;

/** Creating the embedded queue takes seconds, so one is made for each lockfile and copied from then on. */
export async function seedEmbeddedQueue(dataDir: string): Promise<void> {
  const version = createHash('sha1')
    .update(readFileSync(join(ROOT, 'package-lock.json')))
    .digest('hex');
  const cache = join(ROOT, 'node_modules/.cache/upgrade-kit');
  const template = join(cache, `queue-${version}`);
  if (!existsSync(template)) {
    mkdirSync(cache, { recursive: true });
    const draft = mkdtempSync(join(cache, 'draft-'));
    const { openEmbeddedBackend } = await import('../../jobs/queue/embedded-backend.js');
    await (await openEmbeddedBackend(draft, pino({ level: 'silent' }))).close();
    // Another test process may have been quicker.
    if (existsSync(template)) rmSync(draft, { recursive: true });
    else renameSync(draft, template);
  }
  cpSync(template, dataDir, { recursive: true });
}

export async function delayedJobs(queue: BullJobQueue): Promise<StoredJob[]> {
  return (await Promise.all(queue.all.map((one) => one.getDelayed()))).flat().filter(Boolean);
}

/** The job may have come due by itself meanwhile. */
export const promote = (job: StoredJob): Promise<void> => job.promote().catch(() => {});

const isSoon = (job: StoredJob): boolean =>
  job.attemptsStarted > 0 || (!job.repeatJobKey && (job.opts.delay ?? 0) <= SHORT_DELAY_MS);

async function count(queue: BullJobQueue): Promise<{ busy: number; delayed: number }> {
  const total = { busy: 0, delayed: 0 };
  for (const one of queue.all) {
    const { delayed = 0, ...others } = await one.getJobCounts('delayed', 'waiting', 'prioritized', 'active');
    total.delayed += delayed;
    total.busy += Object.values(others).reduce((sum, jobs) => sum + jobs, 0);
  }
  return total;
}

/** Resolves when every webhook is delivered and every job done. Retries and short delays are skipped ahead. */
export async function settle(queue: BullJobQueue, hooks: Hooks, limitMs = 170_000): Promise<void> {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(POLL_MS)) {
    await hooks.idle();
    const delivered = hooks.deliveries.length;
    if ((await count(queue)).busy > 0) continue;
    const delayed = await delayedJobs(queue);
    const soon = delayed.filter(isSoon);
    await Promise.all(soon.map(promote));
    const now = await count(queue);
    const still = !hooks.busy && hooks.deliveries.length === delivered && now.delayed === delayed.length;
    if (still && soon.length === 0 && now.busy === 0) return;
  }
  throw new Error(`The queue did not come to rest: ${JSON.stringify(await count(queue))}`);
}
