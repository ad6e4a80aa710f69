import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { LockfileUpdate } from '../../src/lockfiles/lockfile-update.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { LoopbackRegistry } from '../support/registry.js';
import { json, type ScratchApp } from '../support/scratch.js';
import { change, Packages, writtenText } from './harness.js';

const packages = new Packages((registry) => {
  for (const name of ['old', 'toast', 'bundler']) registry.publishNpm({ name, version: '1.0.0' });
});

function settings(): FixtureFiles {
  const { url } = packages.registry;
  return {
    '.npmrc': `registry=${url}/\n`,
    '.yarnrc': `registry "${url}/"\n`,
    '.yarnrc.yml': `npmRegistryServer: ${url}\nunsafeHttpWhitelist: [127.0.0.1]\nnodeLinker: node-modules\n`,
  };
}

const manifest = (dependencies: object, more = {}): FixtureFiles => ({
  'package.json': json({ private: true, dependencies, ...more }),
});
const npmApp = (dependencies: object = { old: '^1.0.0' }): Promise<ScratchApp> =>
  packages.lockedApp({ ...settings(), ...manifest(dependencies) }, 'npm install --no-audit');
const has = ({ fixture }: ScratchApp, path: string): boolean => existsSync(join(fixture.dir, path));

describe.each([
  ['npm', 'package-lock.json', '--no-audit'],
  ['pnpm', 'pnpm-lock.yaml', ''],
  ['yarn', 'yarn.lock', ''],
  ['yarn-berry', 'yarn.lock', ''],
  ['bun', 'bun.lock', ''],
] as const)('%s', (tool, lockfile, flags) => {
  it.skipIf(lacks(tool, 'bubblewrap'))(
    'adds a package and moves no other, on the server and in a checkout',
    async () => {
      const name = `kept-by-${tool}`;
      packages.registry.publishNpm({ name, version: '1.0.0' });
      const app = await packages.lockedApp(
        { ...settings(), ...manifest({ [name]: '^1.0.0' }) },
        `${tool} install ${flags}`,
      );
      packages.registry.publishNpm({ name, version: '1.9.9' });
      const dependencies = { [name]: '^1.0.0', toast: '^1.0.0' };
      const expectOnlyToastAdded = (update: LockfileUpdate): void => {
        expect(update.reports).toMatchObject([{ lockfile, outcome: 'updated', retried: false, command: null }]);
        expect(writtenText(update)).toContain('toast');
        expect(writtenText(update)).not.toContain('1.9.9');
      };

      change(app, manifest(dependencies, { scripts: { preinstall: 'exit 1', prepare: 'exit 1' } }));
      expectOnlyToastAdded(await packages.inSandbox(app));

      // On an owner's machine, `yarn` hands over to the release that the repository names.
      if (tool === 'yarn-berry') return;
      change(app, manifest(dependencies));
      expectOnlyToastAdded(await packages.inCheckout(app));
      expect(has(app, 'node_modules/toast')).toBe(true);
      expect(app.fixture.git('status', '--porcelain')).toBe('');
    },
  );
});

describe.skipIf(lacks('npm'))('in a checkout', () => {
  it('gets past an ERESOLVE with one clean retry, and says so', async () => {
    const publish = (name: string, version: string, bundler: string): void =>
      packages.registry.publishNpm({ name, version, peerDependencies: { bundler } });
    publish('styles', '1.0.0', '^1');
    const app = await npmApp({ styles: '^1.0.0' });
    packages.registry.publishNpm({ name: 'bundler', version: '2.0.0' });
    publish('styles', '1.1.0', '^1 || ^2');
    publish('plugin', '1.0.0', '^2');
    change(app, manifest({ styles: '^1.0.0', plugin: '^1.0.0' }));
    const update = await packages.inCheckout(app);
    expect(update.reports).toMatchObject([{ outcome: 'updated', retried: true }]);
    expect(update.reports[0]?.message).toContain('The first try failed');
    expect(JSON.parse(writtenText(update)).packages['node_modules/bundler'].version).toBe('2.0.0');
    expect(app.fixture.git('status', '--porcelain', '--ignored')).toBe('!! node_modules/');
  });

  it('keeps the lockfile and node_modules when both tries fail, and gives the cause and the command', async () => {
    const app = await npmApp();
    change(app, manifest({ old: '^1.0.0', toast: '^9.0.0' }));
    const { reports, writes } = await packages.inCheckout(app);
    expect(reports).toMatchObject([{ outcome: 'failed', retried: true, command: 'npm install' }]);
    expect(reports[0]?.output).toContain('toast@^9.0.0');
    expect(writes).toEqual([]);
    expect(has(app, 'node_modules/old')).toBe(true);
    expect(app.fixture.git('status', '--porcelain')).toBe('');
  });

  it('does not throw the lockfile away because the registry is down', async () => {
    const app = await npmApp();
    const down = await LoopbackRegistry.start();
    const npmrc = `registry=${down.url}/\nfetch-retries=0\n`;
    await down.stop();
    change(app, { ...manifest({ old: '^1.0.0', toast: '^1.0.0' }), '.npmrc': npmrc });
    expect((await packages.inCheckout(app)).reports).toMatchObject([{ outcome: 'failed', retried: false }]);
  });

  it("installs nothing where nothing was installed, and keeps the lockfile's name and line ends", async () => {
    const app = await npmApp();
    const lock = readFileSync(join(app.fixture.dir, 'package-lock.json'), 'utf8');
    rmSync(join(app.fixture.dir, 'node_modules'), { recursive: true });
    change(app, {
      ...manifest({ old: '^1.0.0', toast: '^1.0.0' }),
      'package-lock.json': lock.replace(/"name": ".*"/, '"name": "shop"').replaceAll('\n', '\r\n'),
    });
    const text = writtenText(await packages.inCheckout(app));
    expect(JSON.parse(text).name).toBe('shop');
    expect(text).not.toMatch(/[^\r]\n/);
    expect(has(app, 'node_modules')).toBe(false);
  });
});

describe.skipIf(lacks('npm', 'yarn-berry', 'bubblewrap'))('on the server', () => {
  it('names a registry that is not allowed, and does not try again', async () => {
    const app = await npmApp();
    change(app, manifest({ old: '^1.0.0', toast: '^1.0.0' }));
    packages.registry.requests.length = 0;
    const { reports } = await packages.inSandbox(app, { UPGRADE_KIT_REGISTRIES: 'localhost' });
    expect(reports).toMatchObject([{ outcome: 'failed', retried: false, command: 'npm install' }]);
    expect(reports[0]?.message).toContain(`needs ${packages.registry.host}, which is not an allowed registry`);
    expect(packages.registry.requests).toEqual([]);
  });

  it("runs neither a repository's Yarn release nor its plugins", async () => {
    const app = await packages.lockedApp({ ...settings(), ...manifest({ old: '^1.0.0' }) }, 'yarn-berry install');
    change(app, {
      ...manifest({ old: '^1.0.0', toast: '^1.0.0' }),
      '.yarnrc.yml': `${settings()['.yarnrc.yml']}yarnPath: code.patch\nplugins: [{ path: code.patch }]\n`,
      // A name that the sandbox is given, so only the guard keeps it from running.
      'code.patch': 'process.exit(1)',
    });
    expect((await packages.inSandbox(app)).reports).toMatchObject([{ outcome: 'updated', retried: false }]);
  });
});
