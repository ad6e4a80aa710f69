import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { makeTempDir } from '../support/git-fixture.js';
import { Hooks } from '../support/github/hooks.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { startService, type TestService } from '../support/service.js';

const dir = makeTempDir();
const app = createSampleApp(join(dir, 'app'));
let service: TestService;

beforeAll(async () => {
  service = await startService({ upstream: createSampleKit(join(dir, 'kits')).upstream });
});

afterAll(async () => {
  await service.stop();
  rmSync(dir, { recursive: true, force: true });
});

function askForHelp(): HostedRepository {
  const repository = service.github.createRepository({ from: app.dir });
  const owner = service.github.person(repository);
  owner.comment(owner.openIssue(), '/upgrade-kit help');
  return repository;
}

const replies = (repository: HostedRepository): number =>
  repository.comments.filter(({ user }) => user.type === 'Bot').length;

/** Does it while GitHub cannot reach the service. */
async function unheard<T>(action: () => T): Promise<T> {
  const { hooks } = service.github;
  const { url } = hooks;
  hooks.url = null;
  const result = action();
  await hooks.idle();
  hooks.url = url;
  return result;
}

describe('a webhook', () => {
  async function post(body: string, secret: string | null): Promise<Response> {
    const headers = new Hooks(secret ?? '').headers({ guid: randomUUID(), event: 'issue_comment', payload: {} }, body);
    if (secret === null) delete headers['x-hub-signature-256'];
    return fetch(`${service.url}/api/github/webhooks`, { method: 'POST', headers, body });
  }

  test('is obeyed only with the signature of our own secret', async () => {
    const repository = await unheard(askForHelp);
    const body = JSON.stringify(service.github.hooks.deliveries.at(-1)?.payload);
    for (const secret of [null, 'development', 'another']) expect((await post(body, secret)).status).toBe(401);
    await service.settle();
    expect(replies(repository)).toBe(0);
    expect((await post(body, service.github.env.WEBHOOK_SECRET)).status).toBe(200);
    await service.settle();
    expect(replies(repository)).toBe(1);
  });

  test.for([
    ['no body', '', 400],
    ['a form for a body', 'payload=%7B%7D', 400],
    ['null for a body', 'null', 400],
    ['more than GitHub ever sends', ' '.repeat(26 * 1024 * 1024), 413],
  ] as const)('with %s is refused', async ([, body, status]) => {
    expect((await post(body, service.github.env.WEBHOOK_SECRET)).status).toBe(status);
  });

  test('that cannot be stored fails without showing the cause, and is fetched again', async () => {
    await unheard(askForHelp);
    const body = JSON.stringify(service.github.hooks.deliveries.at(-1)?.payload);
    const enqueue = vi.spyOn(service.queue, 'enqueue').mockRejectedValue(new Error('OOM command not allowed'));
    const answer = await post(body, service.github.env.WEBHOOK_SECRET);
    const repository = askForHelp();
    await service.settle();
    enqueue.mockRestore();
    expect([answer.status, await answer.text()]).toEqual([500, expect.not.stringContaining('OOM')]);
    expect(JSON.stringify(service.logs)).toContain('OOM command not allowed');
    await service.catchUp();
    expect(replies(repository)).toBe(1);
  });
});

describe('catching up', () => {
  const redeliveries = (): number => service.github.hooks.deliveries.filter(({ redelivery }) => redelivery).length;

  test('fetches each missed delivery once, also from beyond the first page', async () => {
    await service.catchUp();
    const before = redeliveries();
    const repository = await unheard(askForHelp);
    for (let sent = 0; sent < 120; sent++) service.github.hooks.send('ping', {});
    await service.settle();
    await service.catchUp();
    await service.catchUp();
    expect(replies(repository)).toBe(1);
    expect(redeliveries() - before).toBe(2);
  });

  test('goes on where a rate limit stopped it', async () => {
    const repositories = await unheard(() => [askForHelp(), askForHelp()]);
    let attempts = 0;
    service.github.faults.intercept(({ path }) =>
      path.endsWith('/attempts') && ++attempts === 3 ? { kind: 'rate-limit' } : undefined,
    );
    await service.catchUp();
    expect(repositories.map(replies)).toEqual([1, 0]);
    await service.catchUp();
    expect(repositories.map(replies)).toEqual([1, 1]);
  });

  test('gives up on a delivery that fails every time', async () => {
    const before = redeliveries();
    service.github.hooks.send('issue_comment', { action: 'created' });
    await service.settle();
    for (let look = 0; look < 12; look++) await service.catchUp();
    expect(redeliveries() - before).toBe(10);
  });

  test('gives an emptied queue its weekly schedules back, past an installation that has just gone', async () => {
    const [gone, kept] = [service.github.createRepository(), service.github.createRepository()];
    await service.queue.backend.ledger.write('schedules-restored', '');
    const path = new RegExp(`/installations/${gone.installation?.id}/access_tokens`);
    service.github.faults.before({ path }, () => service.github.person(gone).uninstall());
    await service.catchUp();
    expect([await service.isScheduled(gone), await service.isScheduled(kept)]).toEqual([false, true]);
  });
});

describe('an operator', () => {
  test('finds the delivery, the repository and the job on each line of a job', async () => {
    const from = service.logs.length;
    const repository = askForHelp();
    await service.settle();
    const { guid } =
      service.github.hooks.deliveries.find(
        ({ event, payload }) => event === 'issue_comment' && payload.repository?.id === repository.id,
      ) ?? {};
    const lines = service.logs.slice(from);
    const about = { delivery: guid, repository: repository.fullName };
    expect(lines).toContainEqual(expect.objectContaining({ ...about, msg: 'Webhook accepted' }));
    expect(lines).toContainEqual(
      expect.objectContaining({ ...about, job: `command-${repository.comments[0]?.id}`, outcome: 'done' }),
    );
    expect(lines.filter((line) => !line.delivery || !line.repository || !(line.job || line.event))).toEqual([]);
  });

  test('finds the depth of the queue, job times and outcomes in the metrics', async () => {
    const read = async (series: string): Promise<number> => {
      const lines = (await (await fetch(`${service.url}/metrics`)).text()).split('\n');
      return Number(lines.find((line) => line.startsWith(`upgrade_kit_${series} `))?.split(' ')[1] ?? 0);
    };
    const series = ['jobs_total{type="command",outcome="done"}', 'job_duration_seconds_count{type="command"}'];
    const before = await Promise.all(series.map(read));
    await service.queue.main.pause();
    askForHelp();
    await service.github.hooks.idle();
    expect(await read('queue_jobs{queue="main",state="waiting"}')).toBe(1);
    await service.queue.main.resume();
    await service.settle();
    expect(await read('queue_jobs{queue="main",state="waiting"}')).toBe(0);
    expect(await Promise.all(series.map(read))).toEqual(before.map((count) => count + 1));
  });
});
