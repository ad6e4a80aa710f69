// Two workers catalog 1,000 copies of real apps, and then go through the unchanged copies for three more weeks.
// Usage: npx tsx bench/weekly-pass.ts --repos <dir> --corpus <dir> [--count 1000]. Needs redis-server and Linux.
import { Redis } from 'ioredis';
import type { LoggedRequest } from '../test/support/github/faults.js';
import type { HostedRepository } from '../test/support/github/hosted-repository.js';
import type { Deployment } from '../test/support/service-deployment.js';
import type { ServiceProcess } from '../test/support/service-process.js';
import { delayedJobs, promote } from '../test/support/service-queue.js';
import { Bed, goal, numberOption, percentile, SETTLE_LIMIT_MS, usageOf } from './load/bed.js';

const APPS = ['BostjanOb/MoneyCloud', 'Barata-Ribeiro/MediCore', 'techenby/sunny'];
const COUNT = numberOption('count', 1000);
const WEEKS = [2, 3, 4];
const MEMORY_GOAL_MB = 300;
const GROWTH_ALLOWED = 1.1;
const SAMPLE_MS = 250;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const jobsDone = ({ logs }: ServiceProcess): number => logs.filter(({ type }) => type === 'catalog').length;

function callsPerRepository(requests: LoggedRequest[], repositories: HostedRepository[]): number[] {
  const calls = new Map<string, number>();
  for (const { kind, path } of requests) {
    const subject = /^\/(?:repos\/([^/]+\/[^/]+)|app\/installations\/(\d+))/.exec(path);
    const key = subject?.[1] ?? subject?.[2];
    if (kind === 'api' && key) calls.set(key, (calls.get(key) ?? 0) + 1);
  }
  return repositories.map(
    ({ fullName, installation }) => (calls.get(fullName) ?? 0) + (calls.get(String(installation?.id)) ?? 0),
  );
}

/** Lets every weekly schedule come due at once. */
async function pass(deployment: Deployment, workers: ServiceProcess[], repositories: HostedRepository[]) {
  const cpu = (): number => sum(workers.map((worker) => usageOf(worker).cpuSeconds));
  const before = { at: performance.now(), cpu: cpu(), jobs: workers.map(jobsDone) };
  const memory: number[] = [];
  const sample = (): number => memory.push(Math.max(...workers.map((worker) => usageOf(worker).megabytes)));
  const sampler = setInterval(sample, SAMPLE_MS);
  deployment.github.requests.length = 0;
  for (const job of await delayedJobs(deployment.queue)) await promote(job);
  await deployment.settle(SETTLE_LIMIT_MS).finally(() => clearInterval(sampler));
  sample();
  const { requests } = deployment.github;
  const half = Math.ceil(memory.length / 2);
  return {
    seconds: Math.round((performance.now() - before.at) / 1000),
    jobs: workers.map((worker, index) => jobsDone(worker) - (before.jobs[index] ?? 0)),
    'cpu ms each': Math.round(((cpu() - before.cpu) * 1000) / COUNT),
    'most API calls': Math.max(...callsPerRepository(requests, repositories)),
    'git requests': requests.filter(({ kind }) => kind === 'git').length,
    'kB fetched each': Math.round(sum(requests.map(({ bytes = 0 }) => bytes)) / 1024 / COUNT),
    'MB, 1st half': percentile(memory.slice(0, half), 0.5),
    'MB, 2nd half': percentile(memory.slice(-half), 0.5),
  };
}

async function redisBytes(url: string): Promise<number> {
  const redis = new Redis(url);
  const info = await redis.info('memory').finally(() => redis.disconnect());
  return Number(/^used_memory_dataset:(\d+)/m.exec(info)?.[1]);
}

const bed = new Bed();
await bed.deploy(async (deployment) => {
  const repositories = Array.from({ length: COUNT }, (_, index) =>
    bed.host(deployment, APPS[index % APPS.length] ?? ''),
  );
  const empty = await redisBytes(deployment.redis.url);
  // A web process that finds a new queue gives every repository its schedule.
  await (await deployment.web()).logged('Had to restore weekly schedules');
  const scheduled = await redisBytes(deployment.redis.url);
  const workers = await Promise.all([deployment.worker(), deployment.worker()]);

  const first = await pass(deployment, workers, repositories);
  const later: (typeof first)[] = [];
  for (const _ of WEEKS) later.push(await pass(deployment, workers, repositories));
  console.table({
    'week 1, all new': first,
    ...Object.fromEntries(later.map((row, index) => [`week ${WEEKS[index]}, unchanged`, row])),
  });
  const peak = Math.max(...workers.map((worker) => usageOf(worker).peakMegabytes));
  console.log(`A worker's peak: ${peak} MB. Redis: ${Math.round((scheduled - empty) / COUNT)} bytes a schedule.`);

  const memory = [first, ...later].map((row) => row['MB, 2nd half']);
  goal(
    'one catalog issue in each repository',
    repositories.every(({ issues }) => issues.length === 1),
  );
  goal(
    'unchanged: no clone, at most 3 API calls',
    later.every((row) => sum(row.jobs) === COUNT && row['git requests'] === 0 && row['most API calls'] <= 3),
  );
  goal(`a worker stays under ${MEMORY_GOAL_MB} MB`, peak < MEMORY_GOAL_MB);
  goal('a worker does not grow by a tenth', Math.max(...memory) <= first['MB, 1st half'] * GROWTH_ALLOWED);
  goal(
    'each worker does a third or more',
    [first, ...later].every(({ jobs }) => Math.min(...jobs) >= COUNT / 3),
  );
});
