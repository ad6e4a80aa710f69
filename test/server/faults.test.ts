import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { readMarker } from '../../src/render/markdown/marker.js';
import { makeTempDir } from '../support/git-fixture.js';
import type { Fault, LoggedRequest } from '../support/github/faults.js';
import type { HookEvent } from '../support/github/hooks.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { lacks } from '../support/needs.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { Deployment } from '../support/service-deployment.js';
import type { ServiceProcess } from '../support/service-process.js';
import { until } from '../support/service-wait.js';

const SEEDS = (process.env.FAULT_SEEDS ?? '1').split(',').map(Number);
const COMMAND = '/upgrade-kit toast,2fa-fix';
const FAULTS: Fault[] = [
  { kind: 'fail' },
  { kind: 'fail-after-effect' },
  { kind: 'rate-limit' },
  { kind: 'secondary-rate-limit' },
];
/** More failures in a row than a job has attempts would rightly end in a failure report. */
const MAX_FAULTS_PER_ACTION = 4;

/**
 * A job that dies between two writes leaves GitHub as if it had died after the first, so the writes are the steps.
 * FAULT_STEPS=all makes each read one too.
 */
function isStep({ method, path }: LoggedRequest): boolean {
  if (path.endsWith('/access_tokens')) return false;
  return process.env.FAULT_STEPS === 'all' || (method !== 'GET' && !path.endsWith('/git-upload-pack'));
}

const concerns = ({ path }: LoggedRequest, { fullName, installation }: HostedRepository): boolean =>
  new RegExp(`/${fullName}\\b|/installations/${installation?.id}/`).test(path);

/** What the owner is left with, without the ids and times that differ from run to run. */
function outcome(repository: HostedRepository): object {
  const ours = repository.comments.filter(({ user }) => user.type === 'Bot');
  return {
    branches: repository.branches.size,
    pulls: repository.pulls.map(({ title, state, draft, body, baseSha, headSha }) => ({
      title,
      state,
      draft,
      boxes: body.match(/^- \[.\] \S+/gm),
      commits: repository.git('log', '--format=%T %s', `${baseSha}..${headSha}`),
    })),
    replies: ours.map(({ body }) => ({
      state: Object(readMarker(body)).state,
      links: new Set(body.match(/(#|\/pull\/)\d+\b/g)).size,
    })),
    reactions: repository.comments.flatMap(({ reactions }) => reactions.map(({ content }) => content)),
  };
}

describe.skipIf(lacks('redis'))('the outcome is that of an undisturbed run', { timeout: 900_000 }, () => {
  const dir = makeTempDir();
  const kit = createSampleKit(join(dir, 'kits'));
  const app = createSampleApp(join(dir, 'app'));
  let deployment: Deployment;
  let worker: ServiceProcess;

  const actions = {
    command(repository: HostedRepository): void {
      const owner = deployment.github.person(repository);
      owner.comment(owner.openIssue(), COMMAND);
    },
    tick(repository: HostedRepository): void {
      const pull = repository.pulls.find(({ head }) => head.endsWith('/toast'));
      if (!pull) throw new Error(`${repository.fullName} has no pull request for the toasts`);
      deployment.github.person(repository).tick(pull, 'package.json');
    },
  };
  type Action = keyof typeof actions;
  const ACTIONS = Object.keys(actions) as Action[];
  const undisturbed = {} as Record<Action, { outcome: object; requests: LoggedRequest[] }>;

  const host = (count: number): HostedRepository[] =>
    Array.from({ length: count }, () => deployment.github.createRepository({ from: app.dir, shareObjects: true }));
  const startWorker = (): Promise<ServiceProcess> => deployment.worker({ UPGRADE_KIT_CONCURRENCY: '64' });

  async function replaceWorker(): Promise<void> {
    await worker.signal('SIGKILL');
    worker = await startWorker();
  }

  async function expectUndisturbed(action: Action, repositories: HostedRepository[]): Promise<void> {
    await deployment.settle(600_000);
    expect(repositories.map(outcome)).toEqual(repositories.map(() => undisturbed[action].outcome));
    await until(() => deployment.workFolders().length === 0);
  }

  /** Gives the nth repository the fault at its nth step. Returns those that have met theirs so far. */
  function faultEachStep(repositories: HostedRepository[], fault: Fault): Set<HostedRepository> {
    const steps = repositories.map(() => 0);
    const hit = new Set<HostedRepository>();
    deployment.github.faults.intercept((request) => {
      const index = repositories.findIndex((repository) => isStep(request) && concerns(request, repository));
      const repository = repositories[index];
      if (!repository) return undefined;
      steps[index] = (steps[index] ?? 0) + 1;
      if (steps[index] !== index + 1) return undefined;
      hit.add(repository);
      return fault;
    });
    return hit;
  }
  const stepsOf = (action: Action): number => undisturbed[action].requests.filter(isStep).length;

  beforeAll(async () => {
    deployment = await Deployment.start(kit.upstream);
    [worker] = await Promise.all([startWorker(), deployment.web()]);
    const repository = deployment.github.createRepository({ from: app.dir });
    for (const action of ACTIONS) {
      const from = deployment.github.requests.length;
      actions[action](repository);
      await deployment.settle();
      const requests = deployment.github.requests.slice(from).filter((request) => concerns(request, repository));
      undisturbed[action] = { outcome: outcome(repository), requests };
    }
    const once = { branches: 3, pulls: [{}, {}], replies: [{ state: 'answered', links: 2 }], reactions: ['eyes'] };
    expect(undisturbed.command.outcome).toMatchObject(once);
    expect(undisturbed.tick.outcome).not.toEqual(undisturbed.command.outcome);
  });
  afterEach(() => deployment.github.faults.clear());
  afterAll(async () => {
    await deployment.stop();
    rmSync(dir, { recursive: true, force: true });
  });

  // One repository for each step is held there, so that a single kill hits a job at every step.
  test('when the worker is killed after each step of a command, and of a tick', async () => {
    const all = host(stepsOf('command'));
    for (const action of ACTIONS) {
      const repositories = all.slice(0, stepsOf(action));
      let held = 0;
      const meanwhile = (): Promise<unknown> => {
        held += 1;
        return worker.exited;
      };
      faultEachStep(repositories, { kind: 'fail-after-effect', meanwhile });
      repositories.forEach(actions[action]);
      await worker.until(() => held === repositories.length);
      expect(deployment.workFolders()).not.toEqual([]);
      await replaceWorker();
      await expectUndisturbed(action, repositories);
    }
  });

  test('when each step is answered with a 502 after it took effect', async () => {
    const all = host(stepsOf('command'));
    for (const action of ACTIONS) {
      const repositories = all.slice(0, stepsOf(action));
      const hit = faultEachStep(repositories, { kind: 'fail-after-effect' });
      repositories.forEach(actions[action]);
      await expectUndisturbed(action, repositories);
      expect(hit.size).toBe(repositories.length);
    }
  });

  test.for(SEEDS)(
    'with random faults, rate limits, a Redis restart, a kill and repeated webhooks: seed %i',
    async (seed) => {
      const { github, redis } = deployment;
      const dice = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
      const roll = (sides: number): number => (dice.pop() ?? 0) % sides;
      const twiceAndShuffled = (events: HookEvent[]): HookEvent[] =>
        [...events, ...events]
          .map((event) => ({ event, place: roll(1000) }))
          .sort((a, b) => a.place - b.place)
          .map(({ event }) => event);
      github.hooks.arrange = twiceAndShuffled;
      const repositories = host(3);
      const disasters = { command: () => redis.kill().then(() => redis.launch()), tick: replaceWorker };
      for (const action of ACTIONS) {
        const { length } = undisturbed[action].requests;
        let untilDisaster = roll((length * repositories.length * 0.5) | 0);
        let disaster: Promise<void> | undefined;
        const plans = repositories.map((repository) => ({
          repository,
          seen: 0,
          faults: new Map(
            Array.from({ length: MAX_FAULTS_PER_ACTION }, () => [roll(length), FAULTS[roll(FAULTS.length)]]),
          ),
        }));
        github.faults.clear();
        github.faults.intercept((request) => {
          const plan = plans.find(({ repository }) => concerns(request, repository));
          if (!plan) return undefined;
          if (untilDisaster-- === 0) disaster = disasters[action]();
          const fault = plan.faults.get(plan.seen++);
          // git is told of trouble with a 5xx, not with the API's rate limit.
          return fault && request.kind === 'git' && fault.kind.endsWith('limit') ? { kind: 'fail' } : fault;
        });
        repositories.forEach(actions[action]);
        await until(() => disaster !== undefined);
        await disaster;
        await until(() => github.hooks.idle().then(() => everyEventArrived(deployment)));
        await expectUndisturbed(action, repositories);
      }
      for (const event of twiceAndShuffled(
        github.hooks.deliveries.filter(({ payload }) => repositories.some(({ id }) => id === payload.repository?.id)),
      )) {
        github.hooks.redeliver(event);
      }
      await expectUndisturbed('tick', repositories);
    },
  );
});

function everyEventArrived({ github }: Deployment): boolean {
  const arrived = new Set(
    github.hooks.deliveries.filter(({ statusCode }) => statusCode === 200).map(({ guid }) => guid),
  );
  return github.hooks.deliveries.every(({ guid }) => arrived.has(guid));
}
