import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeEach, describe, expect, test } from 'vitest';
import { gate } from '../queue/rig.js';
import { makeTempDir } from '../support/git-fixture.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { lacks } from '../support/needs.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { Deployment } from '../support/service-deployment.js';
import { until } from '../support/service-wait.js';

describe.skipIf(lacks('redis'))('a deployment on Redis', () => {
  const dir = makeTempDir();
  const kit = createSampleKit(join(dir, 'kits'));
  const app = createSampleApp(join(dir, 'app'));
  let deployment: Deployment;
  let repository: HostedRepository;

  const command = (text: string): void => {
    const owner = deployment.github.person(repository);
    owner.comment(owner.openIssue(), text);
  };
  const replies = (): unknown[] => repository.comments.filter(({ user }) => user.type === 'Bot');

  beforeEach(async () => {
    deployment = await Deployment.start(kit.upstream);
    repository = deployment.github.createRepository({ from: app.dir });
  });
  afterEach(() => deployment.stop());
  afterAll(() => rmSync(dir, { recursive: true, force: true }));

  test('SIGTERM lets the running job finish, and the commands of the downtime are caught up', async () => {
    const { github } = deployment;
    const server = await deployment.web({ UPGRADE_KIT_CONCURRENCY: '2' });
    const [reached, released] = [gate(), gate()];
    github.faults.before({ path: /git-receive-pack$/ }, () => [reached.open(), released.opened][1]);
    command('/upgrade-kit 2fa-fix');
    await reached.opened;
    const exited = server.signal('SIGTERM');
    await server.logged('Letting the running jobs finish');
    expect((await fetch(`${await server.ready()}/readyz`)).status).toBe(503);
    released.open();
    expect(await exited).toBe(0);
    expect(repository.pulls).toHaveLength(1);
    expect(server.logs).toContainEqual(expect.objectContaining({ type: 'command', outcome: 'done', attempt: 1 }));
    expect(deployment.workFolders()).toEqual([]);

    command('/upgrade-kit toast');
    await github.hooks.idle();
    expect(github.hooks.deliveries.at(-1)).toMatchObject({ event: 'issue_comment', statusCode: 0 });
    const port = new URL(await server.ready()).port;
    await (await deployment.web({ UPGRADE_KIT_CONCURRENCY: '2', PORT: port })).logged(
      'Had to ask again for missed webhooks',
    );
    await deployment.settle();
    expect([repository.pulls.length, replies().length]).toEqual([2, 2]);
  });

  test('a worker that was frozen until another took its job over writes nothing when it wakes', async () => {
    const [frozen] = await Promise.all([deployment.worker(), deployment.web()]);
    const stopped = gate();
    deployment.github.faults.before({ method: 'GET', path: /\/issues\/comments$/ }, () => {
      void frozen.signal('SIGSTOP');
      stopped.open();
    });
    command('/upgrade-kit help');
    await stopped.opened;
    await deployment.worker();
    await deployment.settle();
    void frozen.signal('SIGCONT');
    await frozen.until(() => frozen.logs.some(({ type }) => type === 'command'));
    expect(await frozen.signal('SIGTERM')).toBe(0);
    expect(replies()).toHaveLength(1);
  });

  test("Probot keeps out of Redis, and no command vanishes when the queue's connection dies (failure 24)", async () => {
    const { github, redis } = deployment;
    const server = await deployment.web({ UPGRADE_KIT_CONCURRENCY: '2' });
    const url = await server.ready();
    command('/upgrade-kit help');
    await deployment.settle();

    await redis.kill();
    await server.logged('Lost the connection to Redis');
    const statuses = await Promise.all(
      ['healthz', 'readyz', 'metrics'].map(async (path) => (await fetch(`${url}/${path}`)).status),
    );
    expect(statuses).toEqual([200, 503, 200]);
    command('/upgrade-kit 2fa-fix');
    await github.hooks.idle();
    expect(github.hooks.deliveries.at(-1)).toMatchObject({ event: 'issue_comment', statusCode: 503 });

    await redis.launch();
    await until(() => repository.pulls.length === 1);
    await deployment.settle();
    expect(replies()).toHaveLength(2);
    const client = new Redis(redis.url);
    const keys = await client.keys('*').finally(() => client.disconnect());
    expect(keys.filter((key) => !key.startsWith('upgrade-kit-1:'))).toEqual([]);
  });
});
