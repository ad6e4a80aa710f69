import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openSandbox } from '../../src/sandbox/sandbox.js';
import { compareRuns } from '../../src/verify/compare-runs.js';
import { runChecksInCheckout } from '../../src/verify/in-checkout.js';
import { verifyInSandbox } from '../../src/verify/in-sandbox.js';
import type { ChecksSetting, Verification } from '../../src/verify/verification.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { LoopbackRegistry } from '../support/registry.js';
import { json, type ScratchApp, scratchApp, scratchDir } from '../support/scratch.js';

/** Its build copies the greeting, its tests read the copy, and its style check and one test have always failed. */
const APP: FixtureFiles = {
  '.gitignore': 'built.txt\n.phpunit*\n',
  'greeting.txt': 'hello',
  'package.json': json({ scripts: { build: 'cp greeting.txt built.txt', lint: 'exit 1' } }),
  'composer.json': json({
    repositories: [{ 'packagist.org': false }],
    scripts: { 'lint:check': 'exit 1', test: ['@lint:check', 'phpunit PageTest.php'] },
  }),
  'PageTest.php': `<?php
    class PageTest extends PHPUnit\\Framework\\TestCase {
      function testGreeting() { $this->assertSame('hello', file_get_contents('built.txt')); }
      function testOldFailure() { $this->fail('as ever'); }
    }`,
};

async function inCheckout(app: ScratchApp, change: FixtureFiles, settings?: ChecksSetting): Promise<Verification> {
  const request = { repository: app.repository, root: '.', logDir: scratchDir(), settings };
  const before = await runChecksInCheckout({ ...request, label: 'before' });
  app.fixture.commit('Change', change);
  return compareRuns(before, await runChecksInCheckout({ ...request, label: 'after' }));
}

async function inSandbox(app: ScratchApp, change: FixtureFiles, env = {}): Promise<Verification> {
  const head = app.fixture.commit('Change', change);
  const allowed = { UPGRADE_KIT_SANDBOX_CHECKS: 'on', UPGRADE_KIT_REGISTRIES: 'localhost' };
  const sandbox = await openSandbox({ PATH: process.env.PATH, ...allowed, ...env });
  return verifyInSandbox({ ...app, head, root: '.', sandbox, workDir: scratchDir() });
}

function expectBrokenGreeting({ result, regressed, checks }: Verification): void {
  expect({ result, regressed }).toEqual({ result: 'REGRESSED', regressed: ['tests'] });
  expect(checks[0]?.output).toContain('PageTest::testGreeting');
  expect(checks[0]?.output).not.toContain('testOldFailure');
}

describe.skipIf(lacks('npm', 'phpunit'))('checks in a checkout', () => {
  it('find a test that broke behind old failures, and keep both logs', async () => {
    const verification = await inCheckout(scratchApp(APP), { 'greeting.txt': 'bye' });
    expectBrokenGreeting(verification);
    const logs = Object.values(verification.checks[0]?.logs ?? {}).map((file) => readFileSync(file as string, 'utf8'));
    expect(logs.map((log) => /Failures: \d/.exec(log)?.[0])).toEqual(['Failures: 1', 'Failures: 2']);
  });

  it('stop a check at its time limit, and still run the next', async () => {
    const app = scratchApp({});
    const request = { repository: app.repository, root: '.', logDir: scratchDir(), label: 'before' } as const;
    const { runs } = await runChecksInCheckout({
      ...request,
      settings: { build: 'sleep 60', types: 'sleep 60', timeout: 0.002 },
    });
    expect(runs.map(({ name, result }) => `${name} ${result.limit}`)).toEqual(['build time', 'types time']);
  });

  it('leave the tree clean', async () => {
    const app = scratchApp({ tracked: 'old' });
    expect((await inCheckout(app, {}, { build: 'echo new > tracked && touch stray' })).result).toBe('PASS');
    expect(app.fixture.git('status', '--porcelain')).toBe('');
  });

  it('do not run when the settings turn them off', async () => {
    const app = scratchApp(APP);
    expect((await inCheckout(app, {}, 'off')).result).toBe('SKIPPED');
    expect(existsSync(join(app.fixture.dir, 'built.txt'))).toBe(false);
  });

  it.each<[string, string, FixtureFiles]>([
    [':memory:', 'is commented out', { 'phpunit.xml': '<!-- <env name="DB_DATABASE" value="testing"/> -->' }],
    [':memory:', 'is only a driver', { 'phpunit.xml': '<env name="DB_CONNECTION" value="sqlite"/>' }],
    ['', 'is in phpunit.xml', { 'phpunit.xml': '<env name="DB_DATABASE" value="testing"/>' }],
    ['', 'is in .env.testing', { 'phpunit.xml': '', '.env.testing': '' }],
  ])('give the tests the database "%s" when their own %s', async (database, _, files) => {
    vi.stubEnv('DB_DATABASE', undefined);
    onTestFinished(() => void vi.unstubAllEnvs());
    const { repository } = scratchApp({ artisan: '<?php echo getenv("DB_DATABASE");', ...files });
    const { runs } = await runChecksInCheckout({ repository, root: '.', logDir: scratchDir(), label: 'before' });
    expect(runs.map(({ result }) => result.output)).toEqual([database]);
  });
});

describe.skipIf(lacks('bubblewrap', 'npm', 'composer', 'phpunit'))('checks on the server', () => {
  it('find the same broken test', async () => {
    expectBrokenGreeting(await inSandbox(scratchApp(APP), { 'greeting.txt': 'bye' }));
  });

  it('install from the registry with scripts off, and then run without it', async () => {
    const registry = await LoopbackRegistry.start();
    onTestFinished(() => registry.stop());
    registry.publishNpm({ name: 'toast', version: '1.0.0', scripts: { postinstall: 'exit 1' } });
    const offline = `node -e "http.get('${registry.url}', () => process.exit(1)).on('error', () => {})"`;
    const build = `test -d node_modules/toast && test -z "$http_proxy" && ${offline}`;
    const app = scratchApp({
      '.npmrc': `registry=${registry.url}/\n`,
      'package.json': json({ dependencies: { toast: '1.0.0' }, scripts: { build, preinstall: 'exit 1' } }),
    });
    const verification = await inSandbox(app, {}, { UPGRADE_KIT_REGISTRIES: registry.host });
    expect(verification).toMatchObject({ result: 'PASS', source: 'sandbox' });
  });

  it('give no verdict when the packages cannot be installed', async () => {
    const app = scratchApp({ 'composer.json': json({ require: 'broken', scripts: { test: 'true' } }) });
    const { result, summary } = await inSandbox(app, {});
    expect(result).toBe('NO-CHECKS');
    expect(summary).toContain('could not be installed before the change: Composer ended with exit code');
  });
});

it.each([
  ["does not run repositories' own checks", { UPGRADE_KIT_SANDBOX_CHECKS: 'off' }],
  ['has no sandbox to run the checks in', { PATH: '' }],
])('says NO-CHECKS on a server that %s', async (reason, env) => {
  const verification = await inSandbox(scratchApp(APP), {}, env);
  expect(verification).toMatchObject({ result: 'NO-CHECKS', summary: expect.stringContaining(reason) });
});
