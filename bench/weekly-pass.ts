// Two workers catalog 120 copies of real apps, and then make three weekly passes over 1,000 unchanged copies.
// Usage: npx tsx bench/weekly-pass.ts --repos <dir> --corpus <dir> [--new 120] [--count 1000]. Needs redis-server and Linux.
import { Redis } from 'ioredis';
import { JOB_FORMAT } from '../jobs/job.js';
import { Actor } from '../test/support/github/actor.js';
import type { LoggedRequest } from '../test/support/github/faults.js';
import type { HostedRepository } from '../test/support/github/hosted-repository.js';
import type { Deployment } from '../test/support/service-deployment.js';
import type { ServiceProcess } from '../test/support/service-process.js';
import { delayedJobs, promote } from '../test/support/service-queue.js';
import { Bed, goal, LARGE_APP, numberOption, percentile, SETTLE_LIMIT_MS, usageOf } from './load/bed.js';

const APPS = ['BostjanOb/MoneyCloud', 'Barata-Ribeiro/MediCore', 'techenby/sunny', LARGE_APP];
const COUNT = numberOption('count', 1000);
const NEW = Math.max(numberOption('new', 120), APPS.length);
const WEEKS = [1, 2, 3];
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
async function pass(deployment: Deployment, workers: ServiceProcess[]) {
  const { repositories } = deployment.github.world;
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
  // The first third is left out: a new worker is still loading kits and parsers.
  const third = Math.ceil(memory.length / 3);
  return {
    seconds: Math.round((performance.now() - before.at) / 1000),
    jobs: workers.map((worker, index) => jobsDone(worker) - (before.jobs[index] ?? 0)),
    'cpu ms each': Math.round(((cpu() - before.cpu) * 1000) / repositories.length),
    'most API calls': Math.max(...callsPerRepository(requests, repositories)),
    'git requests': requests.filter(({ kind }) => kind === 'git').length,
    'kB fetched each': Math.round(sum(requests.map(({ bytes = 0 }) => bytes)) / 1024 / repositories.length),
    'MB, middle': percentile(memory.slice(-2 * third).slice(0, third), 0.5),
    'MB, end': percentile(memory.slice(-third), 0.5),
  };
}

async function redisBytes(url: string): Promise<number> {
  const redis = new Redis(url);
  const info = await redis.info('memory').finally(() => redis.disconnect());
  return Number(/^used_memory_dataset:(\d+)/m.exec(info)?.[1]);
}

async function schedule({ queue }: Deployment, repositories: HostedRepository[]): Promise<void> {
  for (const { id, name, owner, installation } of repositories) {
    const repo = { id, name, owner: owner.login, installationId: Number(installation?.id) };
    await queue.scheduleWeekly({ v: JOB_FORMAT, type: 'catalog', repo });
  }
}

const bed = new Bed();
await bed.deploy(async (deployment) => {
  const { github, redis } = deployment;
  const workers = await Promise.all([deployment.worker(), deployment.worker()]);
  const host = (_: unknown, index: number): HostedRepository => bed.host(deployment, APPS[index % APPS.length] ?? '');
  await schedule(deployment, Array.from({ length: NEW }, host));
  const first = await pass(deployment, workers);

  // Copies of one app get the same catalog, so the others are spared the wait for theirs.
  const catalogs = github.world.repositories.map(({ issues }) => issues[0]);
  const others = Array.from({ length: COUNT - NEW }, host);
  for (const [index, repository] of others.entries()) {
    const { title, body } = catalogs[index % APPS.length] ?? {};
    new Actor(github.world, repository, github.world.bot).openIssue(title, body);
  }
  const before = await redisBytes(redis.url);
  await schedule(deployment, others);
  const bytes = Math.round(((await redisBytes(redis.url)) - before) / others.length);
  const later: (typeof first)[] = [];
  for (const _ of WEEKS) later.push(await pass(deployment, workers));

  const weeks = later.map((row, index) => [`unchanged, week ${WEEKS[index]}`, row]);
  console.table({ 'new, with an empty kit cache': first, ...Object.fromEntries(weeks) });
  const peak = Math.max(...workers.map((worker) => usageOf(worker).peakMegabytes));
  console.log(`A worker's peak: ${peak} MB. Redis: ${bytes} bytes a schedule.`);
  const goals = {
    'one catalog issue in each repository': github.world.repositories.every(({ issues }) => issues.length === 1),
    'unchanged: no clone, at most 3 API calls': later.every(
      (row) => sum(row.jobs) === COUNT && row['git requests'] === 0 && row['most API calls'] <= 3,
    ),
    [`a worker stays under ${MEMORY_GOAL_MB} MB`]: peak < MEMORY_GOAL_MB,
    'a worker does not grow by a tenth': [first, ...later].every(
      (row) => row['MB, end'] <= first['MB, middle'] * GROWTH_ALLOWED,
    ),
    'each worker does a third or more': [first, ...later].every(({ jobs }) => Math.min(...jobs) >= sum(jobs) / 3),
  };
  for (const [name, met] of Object.entries(goals)) goal(name, met);
});
