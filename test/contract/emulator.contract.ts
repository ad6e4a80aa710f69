import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Octokit } from '@octokit/rest';
import { createEmulator } from 'emulate';
import { expect, onTestFinished, test } from 'vitest';
import { GitHubApp } from '../../src/github/app.js';
import { createPull, ourOpenPulls } from '../../src/github/pulls.js';
import { freePort } from '../support/redis.js';
import { startService } from '../support/service.js';
import { until } from '../support/service-wait.js';

const at = { owner: 'acme', repo: 'app' };
const INSTALLATION = 100;

/** The emulator has its API at the root, and GHE_HOST expects it below /api/v3. */
async function enterpriseFront(port: number): Promise<string> {
  const front = createServer((incoming, outgoing) => {
    const { method, headers, url = '' } = incoming;
    // It takes the word in /issues/comments for an issue's number. Here the first issue has all comments.
    const path = url.replace('/api/v3', '').replace('/issues/comments?', '/issues/1/comments?');
    const forwarded = request({ host: '127.0.0.1', port, method, headers, path });
    incoming
      .pipe(forwarded)
      .on('response', (answer) => answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers)));
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void front.close());
  return `127.0.0.1:${(front.address() as AddressInfo).port}`;
}

// It has no git, so this goes as far as the API alone allows.
test('a GitHub emulator that we did not write gets an answer to a command, and a pull request', async () => {
  const port = await freePort();
  const service = await startService({ upstream: '/nowhere/{kit}', env: { GHE_HOST: await enterpriseFront(port) } });
  onTestFinished(() => service.stop());
  const { appId, slug, keys, webhookSecret, manifest } = service.github.world;
  const app = {
    app_id: appId,
    slug,
    name: slug,
    private_key: keys.privateKey,
    permissions: manifest.default_permissions,
    events: manifest.default_events,
    webhook_url: service.github.hooks.url,
    webhook_secret: webhookSecret,
    installations: [{ installation_id: INSTALLATION, account: at.owner, repository_selection: 'all' }],
  };
  const github = {
    users: [{ login: at.owner }],
    repos: [{ owner: at.owner, name: at.repo, auto_init: true }],
    apps: [app],
  };
  const baseUrl = `http://127.0.0.1:${port}`;
  const emulator = await createEmulator({
    service: 'github',
    port,
    baseUrl,
    seed: { tokens: { owner: { login: at.owner } }, github },
  });
  onTestFinished(() => emulator.close());

  const owner = new Octokit({ baseUrl, auth: 'owner' });
  const issue = { ...at, issue_number: (await owner.issues.create({ ...at, title: 'Upgrades' })).data.number };
  await owner.issues.createComment({ ...issue, body: '/upgrade-kit help' });
  await until(() => service.logs.some(({ type }) => type === 'command'));
  await service.settle();
  expect(service.logs.filter(({ err }) => err)).toEqual([]);
  expect((await owner.issues.listComments(issue)).data.slice(1)).toMatchObject([
    { user: { login: `${slug}[bot]` }, body: expect.stringContaining('/upgrade-kit list') },
  ]);

  const { id } = (await owner.repos.get(at)).data;
  const sha = (await owner.git.getRef({ ...at, ref: 'heads/main' })).data.object.sha;
  await owner.git.createRef({ ...at, ref: 'refs/heads/starter-kit-upgrade/toast', sha });
  const client = new GitHubApp({ appId, privateKey: keys.privateKey, baseUrl, throttle: false });
  const access = await client.repository({ installationId: INSTALLATION, id, owner: at.owner, name: at.repo });
  const pull = {
    title: 'Toasts',
    body: 'Brings in toasts.',
    branch: 'starter-kit-upgrade/toast',
    baseBranch: 'main',
    draft: true,
  };
  expect(await createPull(access, pull)).toMatchObject({ open: true, draft: true, head: sha, body: pull.body });
  expect(await ourOpenPulls(access)).toMatchObject([{ branch: pull.branch }]);
});
