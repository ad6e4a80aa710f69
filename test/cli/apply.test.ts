import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { newBranchName } from '../../src/cli/apply/destination.js';
import { CliHarness, newSubjects, snapshot } from '../support/cli.js';
import type { GitFixture } from '../support/git-fixture.js';

const cli = new CliHarness();
const { commits } = cli.kit;
const NOTICES = 'resources/js/lib/notices.ts';
afterAll(() => cli.dispose());

function changed(app: GitFixture): string[] {
  return app.git('diff', '--name-only', 'main', 'HEAD').split('\n');
}

describe('apply --yes', () => {
  it('commits each feature on a new branch, oldest first, and leaves what needs a yes', async () => {
    const app = cli.app();
    const main = app.git('rev-parse', 'main');
    const result = await cli.json(app.dir, ['apply', '2fa-fix,toast', '--yes']);

    expect(result).toMatchObject({ code: 0, verification: { result: 'NO-CHECKS', regressed: [] } });
    expect(result.features).toMatchObject([
      { id: 'toast', complete: false },
      { id: '2fa-fix', complete: true },
    ]);
    expect(result.branch).toMatch(/^starter-kit-upgrade\/\d{8}-\d{4}-toast$/);
    expect(app.git('branch', '--show-current')).toBe(result.branch);
    expect(app.git('rev-parse', 'main')).toBe(main);
    expect(app.git('status', '--porcelain')).toBe('');
    expect(newSubjects(app)).toHaveLength(2);
    expect(app.git('log', '-1', '--format=%an %B')).toMatch(
      /^Test starter-kit-upgrade: .*\n\nUpstream: laravel\/vue-starter-kit@/,
    );
    expect(changed(app)).toEqual([
      'app/Http/Controllers/Settings/ProfileController.php',
      'resources/js/pages/auth/TwoFactorChallenge.vue',
      'resources/js/types/ui.ts',
    ]);
  });

  it('writes the whole report outside the app', async () => {
    const app = cli.app();
    const { report, branch } = await cli.json(app.dir, ['apply', 'toast', '--yes']);
    const text = readFileSync(report ?? '', 'utf8');
    expect(text.match(/^#+ .*/gm)).toEqual([
      '# Starter Kit Upgrade Report',
      '## Features applied',
      '## Lockfile updates',
      '## Verification',
      '## How to revert',
    ]);
    expect(text).toContain(`\`${NOTICES}\`: waits for \`package.json\``);
    expect(text).toContain('- Result: NO-CHECKS');
    expect(text).toContain(`git revert ${app.git('rev-parse', '--short=12', 'HEAD')}`);
    expect(text).toContain(`git checkout main && git branch -D ${branch}`);
    expect(existsSync(join(app.dir, 'STARTER_KIT_UPGRADE.md'))).toBe(false);
  });

  it("brings in the whole feature with --accept-clean, and keeps the owner's text", async () => {
    const app = cli.app();
    const { code, features } = await cli.json(app.dir, ['apply', 'toast', '--yes', '--accept-clean', '--no-install']);
    expect([code, features[0]?.complete]).toEqual([0, true]);
    expect(changed(app)).toHaveLength(8);
    expect(readFileSync(join(app.dir, 'resources/js/app.ts'), 'utf8')).toMatch(/Plant Diary[\s\S]*showNotices\(\);/);
  });

  it('plans each feature on the commit before it', async () => {
    const app = cli.app({ customized: false });
    const { features } = await cli.json(app.dir, [
      'apply',
      `${commits.needsEarlier},${commits.passwordToggle}`,
      '--yes',
    ]);
    expect(features.map(({ state }) => state)).toEqual(['automatic', 'automatic']);
    expect(app.bytes('HEAD', 'resources/js/components/PasswordField.vue').toString()).toContain('tabindex');
  });

  it.each([
    ['a present feature', [commits.rememberMe], 0],
    ['a hand merge', [commits.handMerge, '--accept-clean'], 0],
    ['an untouched file under --strict', ['2fa-fix', '--strict'], 0],
    ['a major bump', [commits.major, '--accept-clean'], 3],
    ['a typo beside a good name', ['2fa-fix,taost'], 3],
  ])('makes no branch for %s', async (_, args, code) => {
    const app = cli.app();
    const before = snapshot(app);
    const result = await cli.json(app.dir, ['apply', ...args, '--yes']);
    expect(result).toMatchObject({ code, branch: null, verification: { result: 'SKIPPED' } });
    expect(snapshot(app)).toBe(before);
  });

  it('starts a new branch from an earlier upgrade, and leaves that one as it is', async () => {
    const app = cli.app();
    const first = await cli.json(app.dir, ['apply', 'toast', '--yes']);
    const tip = app.git('rev-parse', 'HEAD');
    const second = await cli.json(app.dir, ['apply', 'toast', '--accept-clean']);
    expect(second.branch).not.toBe(first.branch);
    expect(app.git('rev-parse', 'HEAD^', `${first.branch}`)).toBe(`${tip}\n${tip}`);
  });
});

describe('apply catch-up', () => {
  it('commits every feature that arrives whole, and lists the rest', async () => {
    const app = cli.app();
    const { code, features, left } = await cli.json(app.dir, ['apply', 'catch-up', '--yes', '--accept-clean']);
    const applied = features.map((feature) => feature.commits[0]);
    expect(code).toBe(0);
    expect(applied.slice(0, 4)).toEqual([
      commits.passwordToggle,
      commits.toast,
      commits.twoFactorFix,
      commits.needsEarlier,
    ]);
    expect(newSubjects(app)).toHaveLength(applied.length);
    expect(app.git('branch', '--show-current')).toMatch(/^starter-kit-upgrade\/\d{8}-\d{4}-catch-up$/);
    expect(left?.map((feature) => feature.commits[0])).toContain(commits.handMerge);
    expect(await cli.json(app.dir, ['apply', 'catch-up', '--yes', '--accept-clean'])).toMatchObject({
      code: 0,
      branch: null,
    });
  });

  it('names the later fixes of a feature, and says whether they came too', async () => {
    const alone = await cli.run(cli.app().dir, ['apply', commits.passwordToggle, '--accept-clean']);
    expect(alone.stdout).toMatch(/Fixed later by ([\w-]+): upgrade-kit plan\s+\1/);
    const all = await cli.run(cli.app().dir, ['apply', 'catch-up', '--accept-clean']);
    expect(all.stdout).toMatch(/Fixed later by [\w-]+, which is applied too/);
  });

  it('names the earlier changes that a fix brings', async () => {
    const { stdout } = await cli.run(cli.app().dir, ['apply', commits.needsEarlier, '--accept-clean']);
    expect(stdout).toContain('With parts of earlier changes: Add a button that reveals the password');
  });

  it('changes no customized file and no manifest without --accept-clean', async () => {
    const app = cli.app();
    await cli.run(app.dir, ['apply', 'catch-up', '--yes']);
    expect(changed(app)).toContain('resources/js/pages/auth/TwoFactorChallenge.vue');
    expect(changed(app).join()).not.toMatch(/package\.json|app\.ts|Login|Dashboard/);
  });
});

describe('apply refuses, and changes nothing', () => {
  it.each<[string, string, (app: GitFixture) => unknown]>([
    ['with a changed file', 'dirty-tree', (app) => app.write({ 'routes/web.php': '<?php\n' })],
    [
      'with an untracked file that git is set not to show',
      'dirty-tree',
      (app) => [app.git('config', 'status.showUntrackedFiles', 'no'), app.write({ 'notes.txt': 'x' })],
    ],
    ['during a bisect', 'unfinished-operation', (app) => app.git('bisect', 'start')],
    ['when a branch blocks the prefix', 'blocking-branch', (app) => app.git('branch', 'starter-kit-upgrade')],
  ])('%s', async (_, code, prepare) => {
    const app = cli.app();
    prepare(app);
    const before = snapshot(app);
    const result = await cli.json(app.dir, ['apply', 'toast', '--yes']);
    expect(result).toMatchObject({
      code: 3,
      app: { kit: 'vue' },
      branch: null,
      error: { code },
      question: expect.any(String),
    });
    expect(snapshot(app)).toBe(before);
  });

  it('without a terminal and without --yes', async () => {
    const app = cli.app();
    expect(await cli.run(app.dir, ['apply', 'toast'])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('--yes'),
    });
    expect(app.git('branch', '--list', 'starter-kit-upgrade/*')).toBe('');
  });

  it.each([NOTICES, 'resources/js/components/ui/toast'])('when the ignored file %s is in the way', async (path) => {
    const app = cli.app();
    app.write({ '.git/info/exclude': `${path}\n`, [path]: 'mine\n' });
    const before = snapshot(app);
    const result = await cli.json(app.dir, ['apply', 'toast', '--yes', '--accept-clean']);
    expect(result).toMatchObject({ code: 3, question: expect.stringContaining(path) });
    expect(readFileSync(join(app.dir, path), 'utf8')).toBe('mine\n');
    expect(snapshot(app)).toBe(before);
  });
});

it('never reuses the name of a branch', () => {
  const taken = new Set<string>();
  for (let run = 0; run < 3; run += 1) taken.add(newBranchName(taken, 'toast', new Date(2026, 0, 2, 3, 4, 5)));
  expect([...taken].map((name) => name.split('/')[1])).toEqual([
    '20260102-0304-toast',
    '20260102-030405-toast',
    '20260102-030405-toast-2',
  ]);
});
