import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { CliHarness, newSubjects } from '../support/cli.js';
import type { GitFixture } from '../support/git-fixture.js';
import { createSampleKit } from '../support/sample.js';
import { json, SAMPLE_PACKAGE } from '../support/sample-files.js';

const cli = new CliHarness();
const PAGE = 'resources/js/pages/auth/TwoFactorChallenge.vue';
const FAILS_ON_AUTOFOCUS = `if (require('fs').readFileSync('${PAGE}', 'utf8').includes('autofocus')) throw 'no autofocus, please';`;
afterAll(() => cli.dispose());

function appWithBuild(script: string): GitFixture {
  const manifest = json({ ...SAMPLE_PACKAGE, scripts: { build: 'node build.cjs' } });
  const app = cli.app({ overrides: { 'package.json': manifest, 'build.cjs': script } });
  app.write({ 'node_modules/.keep': '' });
  return app;
}

describe("the app's checks", () => {
  it('pass when they passed before and after', async () => {
    const result = await cli.json(appWithBuild('').dir, ['apply', '2fa-fix', '--yes']);
    expect(result).toMatchObject({ code: 0, verification: { result: 'PASS', regressed: [] } });
  });

  it('regress loudly, with the output and the way back, and the branch stays', async () => {
    const app = appWithBuild(FAILS_ON_AUTOFOCUS);
    const { code, stdout } = await cli.run(app.dir, ['apply', '2fa-fix', '--yes']);
    expect(code).toBe(4);
    expect(stdout).toMatch(/Checks: REGRESSED[\s\S]*no autofocus, please[\s\S]*git revert HEAD[\s\S]*git bisect start/);
    expect(readFileSync(/Report: (.*)/.exec(stdout)?.[1] ?? '', 'utf8')).toMatch(
      /REGRESSED: `build`[\s\S]*no autofocus/,
    );
    expect(newSubjects(app)).toHaveLength(1);
  });

  it('do not blame the upgrade for an old failure, nor call it a pass', async () => {
    const { code, verification } = await cli.json(appWithBuild('process.exit(1)').dir, ['apply', '2fa-fix', '--yes']);
    expect([code, verification?.result]).toEqual([0, 'NO-CHECKS']);
  });

  it('do not run under --no-verify', async () => {
    const result = await cli.json(appWithBuild(FAILS_ON_AUTOFOCUS).dir, ['apply', '2fa-fix', '--yes', '--no-verify']);
    expect(result).toMatchObject({ code: 0, verification: { result: 'SKIPPED' } });
  });

  it('can be stopped, which leaves a clean tree', async () => {
    const started = join(cli.folder(), 'started');
    const app = appWithBuild(`const fs = require('fs');
      fs.writeFileSync('routes/web.php', 'half-written');
      fs.writeFileSync(${JSON.stringify(started)}, '');
      setTimeout(() => {}, 120000);`);
    const child = spawn(process.execPath, [cli.entry, 'apply', '2fa-fix', '--yes'], {
      cwd: app.dir,
      env: cli.env,
      stdio: 'ignore',
    });
    await vi.waitUntil(() => existsSync(started), { timeout: 90_000 });
    child.kill('SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(130);
    expect(app.git('status', '--porcelain')).toBe('');
  });
});

describe('lockfiles', () => {
  const kit = createSampleKit(cli.folder());
  const env = { UPGRADE_KIT_UPSTREAM: kit.upstream, UPGRADE_KIT_DATA_DIR: cli.folder(), npm_config_offline: 'true' };
  const manifest = JSON.parse(kit.repository.bytes('HEAD', 'package.json').toString());
  const feature = kit.repository.commit('Add a clock', {
    'package.json': json({ ...manifest, dependencies: { ...manifest.dependencies, clock: 'file:packages/clock' } }),
  });
  const args = ['apply', feature, '--yes', '--accept-clean', '--kit', 'vue', '--variant', 'main'];

  /** Its only package is a local one, so npm needs no registry. */
  function lockedApp(clock: string): GitFixture {
    return cli.app({
      overrides: {
        'package.json': json({ name: 'app', private: true, dependencies: {} }),
        'package-lock.json': json({
          name: 'app',
          lockfileVersion: 3,
          requires: true,
          packages: { '': { name: 'app' } },
        }),
        'packages/clock/package.json': clock,
      },
    });
  }
  const CLOCK = json({ name: 'clock', version: '1.0.0' });

  it('are a commit of their own', async () => {
    const app = lockedApp(CLOCK);
    expect((await cli.json(app.dir, args, env)).code).toBe(0);
    expect(newSubjects(app)).toEqual([expect.any(String), 'starter-kit-upgrade: dependency lockfiles']);
    expect(app.git('show', '--name-only', '--format=', 'HEAD')).toBe('package-lock.json');
    expect(app.bytes('HEAD', 'package-lock.json').toString()).toContain('node_modules/clock');
    expect(app.git('status', '--porcelain')).toBe('');
  });

  it('stay as they are under --no-install, which says so', async () => {
    const app = lockedApp(CLOCK);
    const { stdout } = await cli.run(app.dir, [...args, '--no-install'], env);
    expect(stdout).toContain('package.json changed, and no lockfile was updated');
    expect(newSubjects(app)).toHaveLength(1);
  });

  it('that cannot be updated end in exit 1, with the command to run and the feature kept', async () => {
    const app = lockedApp(json({ name: 'clock', version: '1.0.0', dependencies: { spring: 'file:../missing.tgz' } }));
    const { code, stdout } = await cli.run(app.dir, args, env);
    expect(code).toBe(1);
    expect(stdout).toMatch(/Run: .*npm install/);
    expect(newSubjects(app)).toHaveLength(1);
    expect(app.git('status', '--porcelain')).toBe('');
  });
});
