// 200 signed commands a second for a minute, beside the same load on a server that does nothing.
// Usage: npx tsx bench/webhooks.ts --repos <dir> --corpus <dir> [--seconds 60]. Needs redis-server.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HookEvent } from '../test/support/github/hooks.js';
import type { Deployment } from '../test/support/service-deployment.js';
import { Bed, goal, LARGE_APP, numberOption, percentile, SETTLE_LIMIT_MS } from './load/bed.js';
import type { Answered, Load } from './load/send-webhooks.js';

const PER_SECOND = 200;
const COUNT = PER_SECOND * numberOption('seconds', 60);
const INSTALLATIONS = 200;
const FIRST_ID = 1_000_000;
const HEAVY_JOBS_AT_ONCE = 2;
const P99_GOAL_MS = 100;

const bed = new Bed();

/** A command in each of many repositories, as GitHub would have sent it. */
async function samplePayloads({ github }: Deployment): Promise<HookEvent['payload'][]> {
  for (let made = 0; made < INSTALLATIONS; made++) {
    const owner = github.person(github.createRepository());
    owner.comment(owner.openIssue(), '/upgrade-kit help');
  }
  await github.hooks.idle();
  return github.hooks.deliveries
    .splice(0)
    .filter(({ event }) => event === 'issue_comment')
    .map(({ payload }) => payload);
}

async function bombard(url: string, secret: string, payloads: Load['payloads']): Promise<Answered[]> {
  const sender = fork(new URL('load/send-webhooks.ts', import.meta.url));
  sender.send({ url, secret, payloads, firstId: FIRST_ID, perSecond: PER_SECOND, count: COUNT } satisfies Load);
  return (await once(sender, 'message'))[0];
}

function latencies(answers: Answered[]): Record<'p50 ms' | 'p99 ms' | 'max ms', number> {
  const at = (share: number): number =>
    Number(
      percentile(
        answers.map(({ ms }) => ms),
        share,
      ).toFixed(1),
    );
  return { 'p50 ms': at(0.5), 'p99 ms': at(0.99), 'max ms': at(1) };
}

/** Asks for the catalog of one copy of the large app after another. Returns how many were finished. */
async function keepBusy(deployment: Deployment, stop: AbortSignal): Promise<number> {
  let finished = 0;
  for (;;) {
    const repository = bed.host(deployment, LARGE_APP);
    const owner = deployment.github.person(repository);
    const { id } = owner.comment(owner.openIssue(), '/upgrade-kit list');
    while ((await deployment.queue.main.getJobState(`command-${id}`)) !== 'completed') {
      if (stop.aborted) return finished;
      await sleep(200);
    }
    finished += 1;
  }
}

async function measure(deployment: Deployment, start: () => Promise<unknown>, busy: boolean) {
  const { github, queue } = deployment;
  const payloads = await samplePayloads(deployment);
  await start();
  if (busy) {
    // Fills the kit cache, as on any service that has run before.
    bed.host(deployment, LARGE_APP, { announce: true });
    await deployment.settle(SETTLE_LIMIT_MS);
  }
  const stop = new AbortController();
  const heavy = Array.from({ length: busy ? HEAVY_JOBS_AT_ONCE : 0 }, () => keepBusy(deployment, stop.signal));
  const answers = await bombard(github.hooks.url ?? '', github.env.WEBHOOK_SECRET, payloads);
  stop.abort();
  const catalogs = (await Promise.all(heavy)).reduce((sum, count) => sum + count, 0);
  const jobs = deployment.processes.flatMap(({ logs }) => logs).filter(({ job, outcome }) => job && outcome).length;
  let lost = 0;
  for (const [index, { status }] of answers.entries()) {
    if (status !== 200 || !(await queue.main.getJob(`command-${FIRST_ID + index}`))) lost += 1;
  }
  return { sent: answers.length, lost, ...latencies(answers), 'jobs run': jobs, 'large catalogs': catalogs };
}

async function measureFloor(deployment: Deployment): Promise<object> {
  const server = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const answers = await bombard(url, 'secret', await samplePayloads(deployment)).finally(() => server.close());
  return { sent: answers.length, ...latencies(answers) };
}

const floor = await bed.deploy(measureFloor);
const rows = {
  'web, no worker': await bed.deploy((on) => measure(on, () => on.web(), false)),
  'web, and a busy worker': await bed.deploy((on) => measure(on, () => Promise.all([on.web(), on.worker()]), true)),
  'serve, busy with jobs itself': await bed.deploy((on) =>
    measure(on, () => on.web({ UPGRADE_KIT_CONCURRENCY: '' }), true),
  ),
};
console.table({ ...rows, 'a server that does nothing': floor });
for (const [name, row] of Object.entries(rows)) {
  goal(`${name}: none lost`, row.lost === 0);
  goal(`${name}: p99 under ${P99_GOAL_MS} ms`, row['p99 ms'] < P99_GOAL_MS);
}
