import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { EMBEDDED_FOLDER } from '../../jobs/queue/embedded-backend.js';
import { openQueue, type QueueLocation } from '../../jobs/queue/open.js';
import { WorkFolders } from '../../jobs/queue/work-folders.js';
import { makeTempDir } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { freePort } from '../support/redis.js';
import { until } from '../support/service-wait.js';
import { type BackendName, catalogJob, label, makeLocation, Rig, silent, workFolders } from './rig.js';

const DOOMED = fileURLToPath(new URL('doomed-worker.ts', import.meta.url));

async function hangingWorker(backend: BackendName): Promise<{ location: QueueLocation; child: ChildProcess }> {
  const location = await makeLocation(backend);
  const child = spawn(process.execPath, ['--import', 'tsx', DOOMED, JSON.stringify(location)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await location.remove();
  });
  await once(child.stdout, 'data');
  return { location, child };
}

async function takeOver(location: QueueLocation, child: ChildProcess): Promise<Rig> {
  child.kill('SIGKILL');
  await once(child, 'exit');
  const rig = await Rig.open(location);
  onTestFinished(async () => {
    await rig.stopWorkers();
    await rig.queue.close();
  });
  return rig;
}

function tempDir(): string {
  const dir = makeTempDir();
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

describe.for(['redis', 'embedded'] as const)('after kill -9 on the %s queue', (backend) => {
  test.skipIf(backend === 'redis' && lacks('redis'))(
    'no job or schedule is lost, and no work folder is left',
    async () => {
      const { location, child } = await hangingWorker(backend);
      expect(workFolders(location.dataDir)).toHaveLength(1);
      const rig = await takeOver(location, child);
      const ran: unknown[] = [];
      await rig.work((job) => ran.push(label(job)), { lockMs: 2000 });
      await until(() => rig.count('done') === 2 && workFolders(location.dataDir).length === 0);
      expect(ran).toEqual([1, 2]);
      expect(await rig.queue.main.getJobState('job-later')).toBe('delayed');
      expect(await rig.queue.weeklyJob(1)).toEqual(catalogJob(1));
    },
  );
});

test.skipIf(lacks('redis'))('a job that keeps killing its worker is reported, and frees its repository', async () => {
  const { location, child } = await hangingWorker('redis');
  const rig = await takeOver(location, child);
  const ran: unknown[] = [];
  await rig.work((job) => ran.push(label(job)), { lockMs: 2000, maxCrashes: 1 });
  await until(() => rig.count('reported') === 1);
  expect(ran).toEqual([2]);
  expect(rig.reports).toMatchObject([{ job: { number: 1 }, error: { code: 'worker-died' } }]);
});

test("a worker that starts leaves a living worker's folder alone", async () => {
  const dataDir = tempDir();
  const [first, second] = [new WorkFolders(dataDir, 60_000, silent), new WorkFolders(dataDir, 60_000, silent)];
  await first.open();
  await first.use(async (dir) => {
    await second.open();
    await second.close();
    expect(readdirSync(dir)).toEqual([]);
  });
  await first.close();
  expect([...workFolders(dataDir), ...readdirSync(join(dataDir, 'workers'))]).toEqual([]);
});

// These only wait, so they do it side by side.
describe.concurrent('a queue that cannot be opened', () => {
  test('is refused while another process has the embedded one', async ({ onTestFinished: cleanUp }) => {
    const location = await makeLocation('embedded');
    const queue = await openQueue(location, silent);
    cleanUp(() => queue.close().then(location.remove));
    await expect(openQueue(location, silent)).rejects.toThrow(
      /Another upgrade-kit is using the embedded queue.*REDIS_URL/,
    );
  });

  test('names the damaged folder and keeps it', async ({ onTestFinished: cleanUp }) => {
    const location = await makeLocation('embedded');
    cleanUp(location.remove);
    const dir = join(location.dataDir, EMBEDDED_FOLDER);
    rmSync(join(dir, 'global'), { recursive: true });
    mkdirSync(join(dir, 'global'));
    await expect(openQueue(location, silent)).rejects.toThrow(/cannot be opened.*move that folder away/s);
    expect(readdirSync(dir)).toContain('base');
  });

  test('names the Redis that does not answer, without its password', async () => {
    const host = `127.0.0.1:${await freePort()}`;
    const opening = openQueue({ dataDir: '', redisUrl: `redis://default:hunter2@${host}` }, silent);
    await expect(opening).rejects.toThrow(
      `Redis at ${host} cannot be used: connect ECONNREFUSED ${host}. Check REDIS_URL`,
    );
  });
});
