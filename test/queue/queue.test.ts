import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { JOB_FORMAT, type Job } from '../../jobs/job.js';
import { MAX_ATTEMPTS, weeklyPattern } from '../../jobs/queue/queue.js';
import { UpgradeKitError } from '../../src/errors.js';
import { RetryLaterError } from '../../src/github/errors.js';
import { lacks } from '../support/needs.js';
import { delayedJobs, promote } from '../support/service-queue.js';
import { until } from '../support/service-wait.js';
import { catalogJob, gate, label, makeLocation, pullJob, Rig, repo, workFolders } from './rig.js';

const HOUR_MS = 3_600_000;
const range = (length: number, from = 1): number[] => Array.from({ length }, (_, index) => from + index);

describe.for(['redis', 'embedded'] as const)('the %s queue', (backend) => {
  describe.skipIf(backend === 'redis' && lacks('redis'))('in one process', () => {
    let location: Awaited<ReturnType<typeof makeLocation>>;
    let rig: Rig;
    const add = (job: Job, delayMs?: number): Promise<void> =>
      rig.queue.enqueue(job, { id: `job-${randomUUID()}`, delayMs });
    const promoteAll = async (): Promise<unknown> => Promise.all((await delayedJobs(rig.queue)).map(promote));

    beforeAll(async () => {
      location = await makeLocation(backend);
      rig = await Rig.open(location);
    });
    afterEach(() => rig.stopWorkers());
    afterAll(async () => {
      await rig.queue.close();
      await location.remove();
    });

    test('drops a job whose id is waiting or lately finished, and goes on with the next', async () => {
      const ran: unknown[] = [];
      await rig.queue.enqueue(pullJob(1), { id: 'same' });
      await rig.queue.enqueue(pullJob(2), { id: 'same' });
      await rig.work((job) => ran.push(label(job)));
      await until(async () => (await rig.queue.main.getJobState('same')) === 'completed');
      await rig.queue.enqueue(pullJob(3), { id: 'same' });
      await add(pullJob(4));
      await until(() => rig.count('done') === 2);
      expect(ran).toEqual([1, 4]);
    });

    test("runs a repository's jobs alone and in order across workers, and other repositories' beside them", async () => {
      const running = new Set<number>();
      const order = new Map<number, unknown[]>([
        [1, []],
        [2, []],
        [3, []],
      ]);
      const all = gate();
      let overlaps = 0;
      const run = async (job: Job): Promise<void> => {
        if (running.has(job.repo.id)) overlaps += 1;
        running.add(job.repo.id);
        if (running.size === 3) all.open();
        await all.opened;
        await sleep(3);
        order.get(job.repo.id)?.push(label(job));
        running.delete(job.repo.id);
      };
      await Promise.all([rig.work(run), rig.work(run), rig.work(run)]);
      for (const number of range(10)) for (const id of order.keys()) await add(pullJob(number, id));
      await until(() => rig.count('done') === 30);
      expect(overlaps).toBe(0);
      expect([...order.values()]).toEqual([range(10), range(10), range(10)]);
    });

    test('lets an installation with one job pass one with forty', async () => {
      const ran: number[] = [];
      for (const id of range(40, 100)) await add(pullJob(1, id, 20));
      await add(pullJob(1, 200, 21));
      await rig.work((job) => ran.push(job.repo.installationId), { concurrency: 1 });
      await until(() => rig.count('done') === 41);
      expect(ran.indexOf(21)).toBe(1);
    });

    test('does not keep a person waiting behind the catalogs of a large installation', async () => {
      const ran: string[] = [];
      for (const id of range(20, 300)) await add(catalogJob(id, 30));
      await add(pullJob(1, 319, 30));
      await rig.work((job) => ran.push(`${job.type} ${job.repo.id}`), { concurrency: 1 });
      await until(() => rig.count('done') === 21);
      expect(ran.slice(0, 2)).toEqual(['catalog 319', 'pull 319']);
    });

    test('acknowledges a command while its repository is busy and every slot is taken', async () => {
      const slow = gate();
      const ran: unknown[] = [];
      await rig.work((job) => (job.type === 'pull' ? slow.opened : ran.push(label(job))), { concurrency: 1 });
      await add(pullJob(1));
      await add({ v: JOB_FORMAT, repo: repo(1), type: 'acknowledge', commentId: 1 });
      await until(() => rig.count('done') === 1);
      expect(ran).toEqual(['acknowledge']);
      slow.open();
      await until(() => rig.count('done') === 2);
    });

    test('does not hold a repository up for a job that is due later', async () => {
      const ran: unknown[] = [];
      await rig.work((job) => ran.push(label(job)));
      await add(pullJob(1), HOUR_MS);
      await add(pullJob(2));
      await until(() => rig.count('done') === 1);
      await promoteAll();
      await until(() => rig.count('done') === 2);
      expect(ran).toEqual([2, 1]);
    });

    test('tries a job again in a new, empty folder, before the jobs behind it', async () => {
      const attempts: unknown[] = [];
      await add(pullJob(1));
      await add(pullJob(2));
      await rig.work((job, { workDir }) => {
        attempts.push([label(job), readdirSync(workDir)]);
        writeFileSync(join(workDir, 'left'), '');
        if (attempts.length < 3) throw new Error('Bad gateway');
      });
      await until(() => rig.count('done') === 2);
      expect(attempts).toEqual([
        [1, []],
        [1, []],
        [1, []],
        [2, []],
      ]);
      expect(workFolders(rig.dataDir)).toEqual([]);
    });

    test('waits as long as a rate limit says, and does not count that as an attempt', async () => {
      let calls = 0;
      await rig.work(() => {
        calls += 1;
        if (calls <= MAX_ATTEMPTS + 1) throw new RetryLaterError(calls === 1 ? HOUR_MS : 1);
      });
      await add(pullJob(1));
      const waiting = await until(async () => (await delayedJobs(rig.queue))[0]);
      expect(waiting.delay).toBeGreaterThan(HOUR_MS / 2);
      await promote(waiting);
      await until(() => rig.count('done') === 1);
      expect(rig.reports).toEqual([]);
    });

    test('reports the cause once after the last attempt, even if the report fails at first', async () => {
      const cause = new UpgradeKitError('failure', 'kit-unreachable', `No kit for ghs_1_${'a'.repeat(30)}`);
      let refusals = 2;
      rig.onReport = () => {
        if (refusals-- > 0) throw new Error('Bad gateway');
      };
      let calls = 0;
      await rig.work((job) => {
        if (label(job) === 2) return;
        calls += 1;
        throw cause;
      });
      await add(pullJob(1));
      await add(pullJob(2));
      await until(() => rig.count('reported') === 1 && rig.count('done') === 1);
      expect(calls).toBe(MAX_ATTEMPTS);
      expect(rig.reports).toEqual([
        { job: pullJob(1), error: new UpgradeKitError('failure', 'kit-unreachable', 'No kit for [redacted]') },
      ]);
    });

    test('stops a job that runs too long, and reports it without another attempt', async () => {
      await rig.work((_, { signal }) => sleep(HOUR_MS, null, { signal }), { jobTimeoutMs: 200 });
      await add(pullJob(1));
      await until(() => rig.count('reported') === 1);
      expect(rig.outcomes).toEqual(['failed', 'reported']);
      expect(rig.reports[0]?.error).toMatchObject({ code: 'job-timeout' });
    });

    test('finishes the running job when it is stopped, and starts no other', async () => {
      const [started, slow] = [gate(), gate()];
      const worker = await rig.work(() => [started.open(), slow.opened][1], { drainMs: HOUR_MS });
      await add(pullJob(1));
      await add(pullJob(2));
      await started.opened;
      const stopped = worker.stop();
      slow.open();
      await stopped;
      expect(rig.outcomes).toEqual(['done']);
      await rig.work(() => {});
      await until(() => rig.count('done') === 2);
    });

    test('hands a job that outlasts the drain to the next worker', async () => {
      const started = gate();
      const worker = await rig.work(async (_, { signal }) => {
        started.open();
        await once(signal, 'abort');
        signal.throwIfAborted();
      });
      await add(pullJob(1));
      await started.opened;
      await worker.stop();
      expect(workFolders(rig.dataDir)).toEqual([]);
      await rig.work(() => {});
      await until(() => rig.count('done') === 1);
      expect(rig.outcomes).toEqual(['interrupted', 'done']);
    });

    test('keeps a job of a newer format for a newer worker, and drops one that makes no sense', async () => {
      await rig.queue.main.add('pull', { ...pullJob(1), v: JOB_FORMAT + 1 } as unknown as Job, { jobId: 'newer' });
      await rig.queue.enqueue({ ...pullJob(1), type: 'unheard-of' } as unknown as Job, { id: 'nonsense' });
      await add(pullJob(2));
      await rig.work(() => {}, { concurrency: 1 });
      await until(() => rig.count('done') === 1);
      expect(await rig.queue.main.getJobState('newer')).toBe('delayed');
      expect(await rig.queue.main.getJobState('nonsense')).toBe('failed');
      await rig.queue.main.remove('newer');
    });

    test('keeps one weekly schedule per repository, with its latest data, and renews it at each run', async () => {
      const ran: Job[] = [];
      const latest = { ...catalogJob(1), declinedAt: 'abc' };
      await rig.queue.scheduleWeekly(catalogJob(1));
      await rig.queue.scheduleWeekly(latest);
      const [first, ...others] = await delayedJobs(rig.queue);
      expect(others).toEqual([]);
      await rig.work((job) => ran.push(job));
      await promoteAll();
      await until(() => rig.count('done') === 1);
      expect(ran).toEqual([latest]);
      const [second] = await delayedJobs(rig.queue);
      expect(Number(second?.opts.prevMillis) - Number(first?.opts.prevMillis)).toBe(7 * 24 * HOUR_MS);
      await rig.queue.unscheduleRepository(1);
      expect(await delayedJobs(rig.queue)).toEqual([]);
    });

    test('lets a weekly job that is due change its own schedule without running again', async () => {
      const job = catalogJob(2);
      await rig.queue.main.upsertJobScheduler('weekly-2', { every: HOUR_MS }, { name: 'catalog', data: job });
      await rig.work(() => rig.queue.scheduleWeekly({ ...job, declinedAt: 'abc' }));
      await until(() => rig.count('done') === 1);
      expect((await delayedJobs(rig.queue)).map(({ data }) => data)).toEqual([{ ...job, declinedAt: 'abc' }]);
      await rig.queue.unscheduleRepository(2);
    });

    test("removes an installation's schedules, but not that of a repository which has moved to another", async () => {
      for (const job of [catalogJob(11, 5), catalogJob(12, 5), catalogJob(13, 6), catalogJob(12, 6)])
        await rig.queue.scheduleWeekly(job);
      await rig.queue.unscheduleInstallation(5);
      expect(await Promise.all([11, 12, 13].map((id) => rig.queue.weeklyJob(id)))).toEqual([
        undefined,
        catalogJob(12, 6),
        catalogJob(13, 6),
      ]);
      await rig.queue.unscheduleInstallation(6);
      expect(await delayedJobs(rig.queue)).toEqual([]);
    });

    test('starts a count over when its window has passed', async () => {
      const { ledger } = rig.queue.backend;
      expect([await ledger.count('long', 72 * HOUR_MS), await ledger.count('long', 72 * HOUR_MS)]).toEqual([1, 2]);
      await ledger.count('short', 1);
      await sleep(10);
      expect(await ledger.count('short', 1)).toBe(1);
    });
  });
});

test('spreads neighbouring repositories over every hour of the week', () => {
  const perHour = new Map<string, number>();
  for (const id of range(16_800)) {
    const hour = weeklyPattern(id).replace(/^\d+ /, '');
    perHour.set(hour, (perHour.get(hour) ?? 0) + 1);
  }
  expect(perHour.size).toBe(168);
  expect(Math.max(...perHour.values())).toBeLessThan(150);
});
