// From a comment to an open pull request on a large app, beside a plain full clone of it from the same server.
// Usage: npx tsx bench/comment-to-pull.ts --repos <dir> --corpus <dir> [--runs 7] [--feature <id>]. Needs redis-server.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { HostedRepository } from '../test/support/github/hosted-repository.js';
import type { Deployment } from '../test/support/service-deployment.js';
import { Bed, goal, LARGE_APP, numberOption, percentile, SETTLE_LIMIT_MS, usageOf } from './load/bed.js';
import { argument } from './support/real-inputs.js';

/** The largest feature that this app lacks. */
const FEATURE = argument('feature') ?? 'passkeys';
const RUNS = numberOption('runs', 7);
const FLOOR_SECONDS = 2;

interface Run {
  seconds: number;
  megabytes: number;
  calls: number;
}

/** `work` returns the moment at which the clock stops. */
async function measure({ github }: Deployment, work: () => Promise<number>): Promise<Run> {
  const [from, started] = [github.requests.length, performance.now()];
  const seconds = ((await work()) - started) / 1000;
  const requests = github.requests.slice(from);
  const megabytes = requests.reduce((sum, { bytes = 0 }) => sum + bytes, 0) / 2 ** 20;
  return { seconds, megabytes, calls: requests.filter(({ kind }) => kind === 'api').length };
}

async function ask(deployment: Deployment, repository: HostedRepository): Promise<Run> {
  const { github } = deployment;
  const owner = github.person(repository);
  const issue = owner.openIssue();
  await deployment.settle();
  return measure(deployment, async () => {
    let opened = Number.NaN;
    github.faults.before(
      { method: 'POST', path: /\/pulls$/ },
      () =>
        // The stand-in opens it before the event loop turns.
        void setImmediate(() => {
          opened = performance.now();
        }),
    );
    owner.comment(issue, `/upgrade-kit ${FEATURE}`);
    await deployment.settle(SETTLE_LIMIT_MS);
    if (repository.pulls.length !== 1)
      throw new Error(`No pull request. The reply: ${repository.comments.at(-1)?.body}`);
    return opened;
  });
}

async function clone(deployment: Deployment, repository: HostedRepository): Promise<Run> {
  const { github, dataDir } = deployment;
  const [token] = [...github.world.tokens].find(([, grant]) => grant.repositories?.includes(repository)) ?? [];
  const [url, target] = [`${github.url}/${repository.fullName}.git`, join(dataDir, 'plain-clone')];
  const args = ['-c', `http.extraHeader=Authorization: token ${token}`, 'clone', '--quiet', url, target];
  const run = await measure(deployment, () => promisify(execFile)('git', args).then(() => performance.now()));
  rmSync(target, { recursive: true });
  return run;
}

function summary(runs: Run[]) {
  const median = (field: keyof Run, share = 0.5): number =>
    Number(
      percentile(
        runs.map((run) => run[field]),
        share,
      ).toFixed(2),
    );
  return {
    'median s': median('seconds'),
    'slowest s': median('seconds', 1),
    'MB fetched': median('megabytes'),
    'API calls': median('calls'),
  };
}

const bed = new Bed();
await bed.deploy(async (deployment) => {
  const [worker] = await Promise.all([deployment.worker(), deployment.web()]);
  const cold = await ask(deployment, bed.host(deployment, LARGE_APP));
  const before = usageOf(worker);
  const [asked, cloned]: [Run[], Run[]] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    const repository = bed.host(deployment, LARGE_APP);
    asked.push(await ask(deployment, repository));
    cloned.push(await clone(deployment, repository));
  }
  const [ours, git] = [summary(asked), summary(cloned)];
  console.table({
    'comment to pull request': ours,
    'git clone': git,
    'the first, with an empty kit cache': summary([cold]),
  });
  const { cpuSeconds, peakMegabytes } = usageOf(worker);
  console.log(`Ratio ${(ours['median s'] / git['median s']).toFixed(2)}.`);
  console.log(
    `The worker: ${((cpuSeconds - before.cpuSeconds) / RUNS).toFixed(2)} processor seconds a command, ${peakMegabytes} MB at its peak.`,
  );
  goal(
    `at most twice the clone, or ${FLOOR_SECONDS} s`,
    ours['median s'] <= Math.max(2 * git['median s'], FLOOR_SECONDS),
  );
});
