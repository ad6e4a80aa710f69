import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { GitHubApp } from '../../src/github/app.js';
import { type Requester, readCi } from '../../src/github/checks.js';
import { type CiRequest, type CiVerification, verifyWithCi } from '../../src/verify/with-ci.js';
import type { Ci } from '../support/github/ci.js';
import { GitHubStandIn, type NewRepository } from '../support/github/stand-in.js';
import { scratchApp } from '../support/scratch.js';

type State = Parameters<Ci['checkRun']>[2];
type Runs = Record<string, State>;

let github: GitHubStandIn;
beforeAll(async () => {
  github = await GitHubStandIn.start();
});
afterAll(() => github.stop());

async function pullRequest(options: NewRepository = {}) {
  const { fixture, base } = scratchApp({});
  const head = fixture.commit('Feature');
  const repository = github.createRepository({ from: fixture.dir, ...options });
  const { APP_ID, PRIVATE_KEY } = github.env;
  const baseUrl = `${github.url}/api/v3`;
  const app = new GitHubApp({ appId: Number(APP_ID), privateKey: PRIVATE_KEY, baseUrl, throttle: false });
  const installationId = repository.installation?.id as number;
  const { octokit, at } = await app.repository({
    installationId,
    id: repository.id,
    owner: 'acme',
    name: repository.name,
  });
  const verdictAfter = (minutes: number, more: Partial<CiRequest> = {}): Promise<CiVerification> =>
    verifyWithCi({ octokit, ...at, base, head, pushedAt: new Date(0), now: new Date(minutes * 60_000), ...more });
  return { ci: github.ci(repository), base, head, verdictAfter };
}

describe("the verdict from a repository's CI", () => {
  const BOTH: Runs = { lint: 'success', ci: 'success' };
  it.each<[string, string, Runs, Runs, number]>([
    ['PASS', 'all passed twice', BOTH, BOTH, 1],
    ['PASS', 'an old failure remains', { ...BOTH, lint: 'failure' }, { ...BOTH, lint: 'failure' }, 1],
    ['REGRESSED', 'one broke while another runs', BOTH, { lint: 'in_progress', ci: 'timed_out' }, 1],
    ['PENDING', 'nothing has started yet', BOTH, {}, 1],
    ['PENDING', 'the base is still running', { ci: 'queued' }, { ci: 'failure' }, 30],
    ['PENDING', 'a later job may still come', BOTH, { lint: 'in_progress' }, 30],
    ['NO-CHECKS', 'there is no CI', {}, {}, 1],
    ['NO-CHECKS', 'the only check has no baseline', {}, { ci: 'success' }, 1],
    ['NO-CHECKS', 'a check without a baseline fails', { lint: 'success' }, { ...BOTH, ci: 'failure' }, 1],
    ['NO-CHECKS', 'a check vanished', BOTH, { lint: 'success' }, 11],
    ['NO-CHECKS', 'a check was cancelled', BOTH, { ...BOTH, ci: 'cancelled' }, 1],
    ['NO-CHECKS', 'all were skipped', { ci: 'success' }, { ci: 'skipped' }, 1],
    ['NO-CHECKS', 'all failed twice', { ci: 'failure' }, { ci: 'failure' }, 1],
    ['NO-CHECKS', 'a check is queued past the deadline', BOTH, { ...BOTH, ci: 'queued' }, 61],
  ])('is %s when %s', async (verdict, _, before, after, minutes) => {
    const { ci, base, head, verdictAfter } = await pullRequest();
    for (const [name, state] of Object.entries(before)) ci.checkRun(base, name, state);
    for (const [name, state] of Object.entries(after)) ci.checkRun(head, name, state);
    expect((await verdictAfter(minutes)).result).toBe(verdict);
  });

  it('follows commit statuses, and says when to look again', async () => {
    const { ci, base, head, verdictAfter } = await pullRequest();
    ci.status(base, 'buildkite', 'success');
    ci.status(head, 'buildkite', 'pending');
    const settings = { timeout: 20 };
    expect(await verdictAfter(15, { settings })).toMatchObject({ result: 'PENDING', recheckAfterMs: 300_000 });
    ci.status(head, 'buildkite', 'error', '3 tests failed');
    expect(await verdictAfter(16)).toMatchObject({
      regressed: ['buildkite'],
      checks: [{ output: '3 tests failed' }],
      recheckAfterMs: null,
    });
  });

  it('shows the log up to the failure, and passes after a re-run', async () => {
    const { ci, base, head, verdictAfter } = await pullRequest();
    const lines = ['FAILED LoginTest', '##[error]Exit code 1.', 'Cleaning up'];
    ci.checkRun(base, 'ci', 'success');
    ci.checkRun(head, 'ci', 'failure', { log: lines.map((line) => `2026-01-01T00:00:00.0Z ${line}`).join('\n') });
    expect((await verdictAfter(1)).checks).toMatchObject([
      { output: 'FAILED LoginTest\n##[error]Exit code 1.', url: expect.stringContaining('/job/') },
    ]);
    ci.checkRun(head, 'ci', 'success');
    expect((await verdictAfter(2)).result).toBe('PASS');
  });

  it('tells apart checks of one name in two workflows', async () => {
    const { ci, base, head, verdictAfter } = await pullRequest();
    ci.checkRun(base, 'ci', 'success', { workflow: 'tests' });
    ci.checkRun(base, 'ci', 'failure', { workflow: 'linter' });
    ci.checkRun(head, 'ci', 'failure', { workflow: 'tests' });
    ci.checkRun(head, 'ci', 'success', { workflow: 'linter' });
    expect((await verdictAfter(1)).regressed).toEqual(['tests / ci']);
  });

  it('does without the permission to read Actions', async () => {
    const { ci, base, head, verdictAfter } = await pullRequest({ permissions: { actions: null } });
    ci.checkRun(base, 'ci', 'success');
    ci.checkRun(head, 'ci', 'failure', { log: 'unreadable', summary: '1 test failed' });
    expect((await verdictAfter(1)).checks).toMatchObject([{ outcome: 'regressed', output: '1 test failed' }]);
  });

  it('reads past the first page, and leaves out what the settings ignore', async () => {
    const { ci, base, head, verdictAfter } = await pullRequest();
    ci.checkRun(base, 'ci', 'success');
    ci.checkRun(head, 'ci', 'failure');
    for (let shard = 0; shard < 100; shard++) ci.checkRun(head, `deploy (eu/${shard})`, 'success');
    const { checks } = await verdictAfter(1, { settings: { ignore: ['deploy (*)'] } });
    expect(checks).toMatchObject([{ name: 'ci', outcome: 'regressed' }]);
  });
});

it('counts neither scheduled workflows nor superseded runs as CI', async () => {
  const events = ['schedule', 'pull_request', 'pull_request'];
  const lists = {
    workflow_runs: events.map((event, at) => ({ id: at + 1, check_suite_id: at + 1, workflow_id: 7, event })),
    check_runs: events.map((_, at) => ({
      name: `run ${at}`,
      app: { slug: 'github-actions' },
      check_suite: { id: at + 1 },
    })),
  };
  const octokit: Requester = { request: async () => ({ data: { ...lists, total_count: events.length } }) };
  const { checks } = await readCi({ octokit, owner: 'acme', repo: 'shop' }, 'main');
  expect(checks.map(({ name }) => name)).toEqual(['run 2']);
});
