import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { makeTempDir } from '../support/git-fixture.js';
import { GitHubStandIn } from '../support/github/stand-in.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { CLI, ServiceProcess } from '../support/service-process.js';
import { seedEmbeddedQueue } from '../support/service-queue.js';

const dir = makeTempDir();
const envFile = join(dir, '.env');
let github: GitHubStandIn;
let server: ServiceProcess;
let printed: URL;

function start(): ServiceProcess {
  const { GHE_HOST, GHE_PROTOCOL } = github.env;
  const folders = { UPGRADE_KIT_DATA_DIR: join(dir, 'data'), UPGRADE_KIT_UPSTREAM: join(dir, 'kits/{kit}') };
  return new ServiceProcess(
    [...CLI, 'serve'],
    { GHE_HOST, GHE_PROTOCOL, ...folders, UPGRADE_KIT_THROTTLE: 'off' },
    dir,
  );
}

/** Sends the page's form as a browser would, with these fields typed in. */
async function submit(page: Response, typed: Record<string, string> = {}): Promise<Response> {
  const html = await page.text();
  const attribute = (tag: string, name: string): string =>
    (new RegExp(`${name}="([^"]*)"`).exec(tag)?.[1] ?? '').replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const inputs = [...html.matchAll(/<input[^>]*>/g)].map(([tag]) => [attribute(tag, 'name'), attribute(tag, 'value')]);
  const fields = new URLSearchParams({ ...Object.fromEntries(inputs), ...typed });
  const form = /<form[^>]*>/.exec(html)?.[0] ?? '';
  const action = new URL(attribute(form, 'action'), page.url);
  return attribute(form, 'method') === 'post'
    ? fetch(action, { method: 'POST', body: fields })
    : fetch(`${action}?${fields}`);
}

const statusOf = async (path: string, init?: RequestInit): Promise<number> =>
  (await fetch(new URL(path, printed), init)).status;

beforeAll(async () => {
  github = await GitHubStandIn.start();
  createSampleKit(join(dir, 'kits'));
  await seedEmbeddedQueue(join(dir, 'data'));
  server = start();
  printed = new URL(await server.until(() => /http:\S+/.exec(server.stderr)?.[0]));
});

afterAll(async () => {
  await server.signal('SIGKILL');
  await github.stop();
  rmSync(dir, { recursive: true, force: true });
});

test('takes no webhooks before an App is registered', async () => {
  expect(await statusOf('/api/github/webhooks', { method: 'POST', body: '{}' })).toBe(404);
  expect([await statusOf('/healthz'), await statusOf('/readyz')]).toEqual([200, 503]);
});

test('shows the set-up to a local browser, and through a proxy only with the printed key', async () => {
  const proxied = { headers: { 'x-forwarded-host': 'kit.example.com', 'x-forwarded-proto': 'https' } };
  expect([await statusOf('/'), await statusOf('/', proxied), await statusOf('/?key=wrong', proxied)]).toEqual([
    200, 403, 403,
  ]);
  expect(await (await fetch(printed, proxied)).text()).toContain('https://kit.example.com/api/github/webhooks');
});

test('saves nothing for a link from another set-up, or for a code that GitHub does not know', async () => {
  expect(await statusOf('/setup/done?code=abc&state=another')).toBe(403);
  expect(await statusOf(`/setup/done?code=abc&state=${printed.searchParams.get('key')}`)).toBe(502);
  expect(existsSync(envFile)).toBe(false);
});

test('registers a private App from app.yml, serves it at once, and again after a restart', async () => {
  const review = await submit(await fetch(printed), { webhook: printed.origin, organization: 'acme' });
  const done = await submit(await submit(review));
  expect(await done.text()).toContain('/apps/upgrade-kit/installations/new');
  expect(github.requests.map(({ path }) => path)).toContain('/organizations/acme/settings/apps/new');
  expect(github.world.manifest).toMatchObject({
    public: false,
    hook_attributes: { url: `${printed.origin}/api/github/webhooks` },
  });
  const { default_permissions: permissions } = github.world.manifest;
  expect(Object.keys(permissions).filter((name) => permissions[name] === 'write')).toEqual([
    'contents',
    'issues',
    'pull_requests',
  ]);
  expect(parse(readFileSync(envFile))).toMatchObject({ APP_ID: '4242', WEBHOOK_SECRET: github.env.WEBHOOK_SECRET });

  await server.ready();
  expect(await (await fetch(done.url)).text()).toContain('Install the App');
  const repository = github.createRepository({ from: createSampleApp(join(dir, 'app')).dir, announce: true });
  await server.until(() => repository.issues.length === 1);
  expect(await server.signal('SIGTERM')).toBe(0);

  server = start();
  expect((await fetch(`${await server.ready()}/readyz`)).status).toBe(200);
});
