import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, describe, expect, it } from 'vitest';
import { type FixtureFiles, GitFixture } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { LoopbackRegistry } from '../support/registry.js';
import { json, SAMPLE_PACKAGE } from '../support/sample-files.js';
import { APP_TS, SETTINGS, useRig } from './rig.js';

const LOCKFILE = 'package-lock.json';
const LOCK_SUBJECT = 'starter-kit-upgrade: dependency lockfiles';

describe.skipIf(lacks('bubblewrap', 'npm', 'composer'))('work in the sandbox', () => {
  let registry: LoopbackRegistry;
  let locked: FixtureFiles;
  afterAll(() => registry.stop());
  const rig = useRig(async (dir) => {
    registry = await LoopbackRegistry.start();
    registry.publishNpm({ name: 'vue', version: '3.5.0' });
    registry.publishNpm({ name: '@inertiajs/vue3', version: '3.0.0' });
    const npmrc = `registry=${registry.url}\naudit=false\nfund=false\nupdate-notifier=false\n`;
    const project = new GitFixture(join(dir, 'locked'));
    project.write({ '.npmrc': npmrc, 'package.json': json(SAMPLE_PACKAGE) });
    await promisify(exec)('npm install --package-lock-only', {
      cwd: project.dir,
      env: { PATH: process.env.PATH, HOME: dir },
    });
    locked = { '.npmrc': npmrc, [LOCKFILE]: readFileSync(join(project.dir, LOCKFILE)) };
    return { env: { UPGRADE_KIT_REGISTRIES: registry.host, UPGRADE_KIT_SANDBOX_CHECKS: 'on' } };
  });

  it('says why a lockfile failed, regenerates it on command in a commit of its own, and keeps it', async () => {
    const scene = rig.scene({ files: { ...locked, [SETTINGS]: 'checks: off\n' } });
    const pull = await scene.open('toast');
    expect((await scene.say('lockfiles', pull)).body).toContain('No dependency has changed');
    await scene.tick(pull, '`package.json`');
    expect(pull.body).toMatch(/### Lockfiles[\s\S]*Run this on the branch[\s\S]*npm install[\s\S]*404/);
    expect(scene.changed(pull)).not.toContain(LOCKFILE);

    registry.publishNpm({ name: 'vue-sonner', version: '2.0.0' });
    expect((await scene.say('lockfiles', pull)).body).toContain(LOCKFILE);
    expect(scene.subjects(pull)).toEqual([expect.stringContaining('Toast'), LOCK_SUBJECT]);
    expect(scene.repository.git('show', '--format=', '--name-only', pull.head)).toBe(LOCKFILE);
    const lockfile = scene.file(pull.head, LOCKFILE);
    expect(lockfile).toContain('vue-sonner-2.0.0.tgz');

    registry.publishNpm({ name: 'vue-sonner', version: '2.1.0' });
    await scene.tick(pull, `\`${APP_TS}\``);
    expect([scene.subjects(pull).length, scene.file(pull.head, LOCKFILE)]).toEqual([2, lockfile]);

    await scene.push(pull.head, { 'notes.md': 'Mine\n' });
    await scene.untick(pull, '`package.json`');
    expect(scene.subjects(pull).at(-1)).toBe(LOCK_SUBJECT);
    expect(scene.file(pull.head, LOCKFILE)).not.toContain('vue-sonner');
  });

  it("runs the app's own checks where there is no CI, and finds a pass and a regression", async () => {
    registry.publishComposer({ name: 'laravel/framework', version: '12.0.0' });
    const composer = json({ require: { 'laravel/framework': '^12.0' }, ...registry.composerSettings });
    const checks = "checks:\n  build: '! grep -r time_zone app'\n";
    const scene = rig.scene({
      files: { ...locked, 'composer.json': composer, [SETTINGS]: `kit: vue\nvariant: main\n${checks}` },
    });
    const [fix, zone] = [await scene.open('2fa-fix'), await scene.open('#17')];
    await scene.tick(zone, 'add_time_zone');
    expect([fix.draft, fix.body.includes('**Checks: PASS.**')]).toEqual([false, true]);
    expect(zone.body).toMatch(/Checks: REGRESSED[\s\S]*app\/Models\/User\.php:/);
    expect(zone.draft).toBe(true);
  });
});
