import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { LockfileUpdate } from '../../src/lockfiles/lockfile-update.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { json, type ScratchApp } from '../support/scratch.js';
import { change, Packages, writtenText } from './harness.js';

const packages = new Packages((registry) => {
  const publish = (name: string, version: string, require = {}): void =>
    registry.publishComposer({ name: `acme/${name}`, version, require });
  publish('core', '1.0.0');
  publish('core', '1.5.0');
  publish('toast', '1.0.0');
  publish('passkeys', '1.0.0', { 'acme/core': '^1.5' });
  publish('modern', '1.0.0', { php: '>=9.1', 'ext-absent': '*' });
  publish('modern', '1.1.0', { php: '>=9.2' });
});

const SCRIPTS = { 'pre-update-cmd': 'exit 1', 'post-update-cmd': 'exit 1' };
const CORE = { 'acme/core': '^1.0' };

const manifest = (require: object, more = {}): FixtureFiles => ({
  'composer.json': json({ ...packages.registry.composerSettings, require, scripts: SCRIPTS, ...more }),
});

/** Locked at acme/core 1.0.0, although 1.5.0 is out. */
async function appThatAdds(added: object, more = {}): Promise<ScratchApp> {
  const app = await packages.lockedApp(manifest(CORE), 'composer update --no-scripts --no-audit --prefer-lowest');
  change(app, manifest({ ...CORE, ...added }, more));
  return app;
}

function lockedVersions(update: LockfileUpdate): string[] {
  const locked: { name: string; version: string }[] = JSON.parse(writtenText(update)).packages;
  return locked.map(({ name, version }) => `${name} ${version}`);
}

describe.skipIf(lacks('composer'))('Composer in a checkout', () => {
  it('updates and installs only the changed package, and runs no update script', async () => {
    const app = await appThatAdds({ 'acme/toast': '^1.0' });
    const update = await packages.inCheckout(app);
    expect(update.reports[0]?.message).toBe('composer.lock was updated with "composer update acme/toast".');
    expect(lockedVersions(update)).toEqual(['acme/core 1.0.0', 'acme/toast 1.0.0']);
    expect(existsSync(join(app.fixture.dir, 'vendor/acme/toast'))).toBe(true);
    expect(app.fixture.git('status', '--porcelain')).toBe('');
  });

  it("lets a new package's dependencies move only on the second try, and says so", async () => {
    const update = await packages.inCheckout(await appThatAdds({ 'acme/passkeys': '^1.0' }));
    expect(update.reports).toMatchObject([{ outcome: 'updated', retried: true }]);
    expect(lockedVersions(update)).toEqual(['acme/core 1.5.0', 'acme/passkeys 1.0.0']);
  });

  it('renews only the hash when no package changed', async () => {
    const update = await packages.inCheckout(await appThatAdds({}, { extra: { laravel: {} } }));
    expect(update.reports).toMatchObject([{ outcome: 'updated' }]);
    expect(lockedVersions(update)).toEqual(['acme/core 1.0.0']);
  });

  it('gives the cause and the command when it cannot resolve', async () => {
    const { reports, writes } = await packages.inCheckout(await appThatAdds({ 'acme/toast': '^7.0' }));
    const command = 'composer update acme/toast --with-all-dependencies';
    expect(reports).toMatchObject([{ outcome: 'failed', command, output: expect.stringContaining('acme/toast ^7.0') }]);
    expect(writes).toEqual([]);
  });

  it('says so when Composer is set to write no lockfile', async () => {
    const app = await appThatAdds({ 'acme/toast': '^1.0' }, { config: { lock: false, 'secure-http': false } });
    const { reports } = await packages.inCheckout(app);
    expect(reports).toMatchObject([{ outcome: 'not-run', message: expect.stringContaining('"lock": false') }]);
  });
});

describe.skipIf(lacks('composer', 'bubblewrap'))('Composer on the server', () => {
  it("resolves for the app's PHP rather than its own, and leaves no trace of that", async () => {
    const update = await packages.inSandbox(await appThatAdds({ php: '^9.1', 'acme/modern': '^1.0' }));
    expect(lockedVersions(update)).toEqual(['acme/core 1.0.0', 'acme/modern 1.0.0']);
    expect(writtenText(update)).not.toContain('platform-overrides');
  });

  it('writes a lockfile that Composer accepts as up to date', async () => {
    const app = await appThatAdds({ php: '>=8.1', 'acme/toast': '^1.0' });
    const files = { ...manifest({ ...CORE, php: '>=8.1', 'acme/toast': '^1.0' }) };
    files['composer.lock'] = writtenText(await packages.inSandbox(app));
    const line = 'composer validate --no-check-publish --check-lock && composer install';
    const installed = await packages.lockedApp(files, line);
    expect(existsSync(join(installed.fixture.dir, 'vendor/acme/toast'))).toBe(true);
  });
});
