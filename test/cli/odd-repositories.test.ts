import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { CliHarness, snapshot } from '../support/cli.js';
import { createSampleApp } from '../support/sample.js';

const cli = new CliHarness();
const PAGE = 'resources/js/pages/auth/TwoFactorChallenge.vue';
const ONE_LINE = `1\t0\t${PAGE}`;
const APPLY = ['apply', '2fa-fix', '--yes'];
afterAll(() => cli.dispose());

/** git with the repository's own settings, which a fixture's `git` overrules. */
function git(dir: string, ...args: string[]): string {
  return execFileSync('git', args, { cwd: dir, env: cli.env, encoding: 'utf8', stdio: 'pipe' }).trim();
}

async function expectFixApplied(dir: string, env?: NodeJS.ProcessEnv): Promise<void> {
  const { code, branch } = await cli.json(dir, APPLY, env);
  expect([code, git(dir, 'branch', '--show-current')]).toEqual([0, branch]);
  expect(git(dir, 'show', '--numstat', '--format=')).toBe(ONE_LINE);
  expect(git(dir, 'status', '--porcelain')).toBe('');
}

describe('apply works', () => {
  it('in a linked worktree, and leaves the main one alone', async () => {
    const app = cli.app();
    const linked = cli.folder();
    app.git('worktree', 'add', '--quiet', '-b', 'work', linked);
    await expectFixApplied(linked);
    expect(app.git('status', '--porcelain', '--branch')).toBe('## main');
  });

  it('in a shallow clone', async () => {
    const clone = cli.folder();
    git(clone, 'clone', '--quiet', '--depth=1', pathToFileURL(cli.app().dir).href, '.');
    await expectFixApplied(clone);
  });

  it('in a folder with spaces and accents in its name', async () => {
    await expectFixApplied(createSampleApp(join(cli.folder(), 'Mes projets: été (2)')).dir);
  });

  it('under core.autocrlf, with LF in the commit and CRLF on disk', async () => {
    const clone = cli.folder();
    git(
      clone,
      'clone',
      '--quiet',
      '-c',
      'core.autocrlf=true',
      cli.app({ overrides: { '.gitattributes': null } }).dir,
      '.',
    );
    await expectFixApplied(clone);
    expect(git(clone, 'ls-files', '--eol', PAGE)).toMatch(/^i\/lf +w\/crlf /);
  });

  it('in a sparse checkout that leaves the file out', async () => {
    const app = cli.app();
    app.git('sparse-checkout', 'set', 'app');
    await expectFixApplied(app.dir);
    expect(existsSync(join(app.dir, PAGE))).toBe(false);
  });

  it('when it is started from a hook of another repository', async () => {
    const other = cli.app();
    const before = snapshot(other);
    await expectFixApplied(cli.app().dir, { GIT_DIR: join(other.dir, '.git'), GIT_WORK_TREE: other.dir });
    expect(snapshot(other)).toBe(before);
  });

  it("without running the repository's hooks", async () => {
    const app = cli.app();
    const hook = { executable: '#!/bin/sh\ntouch hook-ran\n' };
    app.write({ '.git/hooks/post-checkout': hook, '.git/hooks/reference-transaction': hook });
    await expectFixApplied(app.dir);
  });

  it('on a detached HEAD, and says how to get back', async () => {
    const app = cli.app();
    app.git('switch', '--quiet', '--detach');
    const { code, stdout } = await cli.run(app.dir, APPLY);
    expect(code).toBe(0);
    expect(stdout).toContain(`git checkout ${app.git('rev-parse', '--short=12', 'main')} &&`);
  });

  it('under its own name when git knows no identity', async () => {
    const app = cli.app();
    app.git('config', '--remove-section', 'user');
    app.git('config', 'user.useConfigOnly', 'true');
    const { code, warnings } = await cli.json(app.dir, APPLY, {
      GIT_AUTHOR_NAME: undefined,
      GIT_AUTHOR_EMAIL: undefined,
    });
    expect([code, app.git('log', '-1', '--format=%an')]).toEqual([0, 'upgrade-kit']);
    expect(warnings.join()).toContain('user.name');
  });

  it('on an app in a subfolder, from a folder inside it', async () => {
    const app = cli.app({ root: 'apps/web' });
    await cli.run(join(app.dir, 'apps/web/config'), APPLY);
    expect(app.git('diff', '--name-only', 'main', 'HEAD')).toBe(`apps/web/${PAGE}`);
  });
});

describe('when git cannot check the new branch out', () => {
  it('keeps an edit that git was told not to see, and the commits too', async () => {
    const app = cli.app();
    app.git('update-index', '--assume-unchanged', PAGE);
    app.write({ [PAGE]: 'mine\n' });
    const { code, error } = await cli.json(app.dir, APPLY);
    expect([code, error?.code]).toEqual([1, 'not-checked-out']);
    expect(readFileSync(join(app.dir, PAGE), 'utf8')).toBe('mine\n');
    expect(error?.message).toContain(app.git('branch', '--list', 'starter-kit-upgrade/*'));
  });

  it('names the lock that another git holds', async () => {
    const app = cli.app();
    app.write({ '.git/index.lock': '' });
    const { code, error } = await cli.json(app.dir, APPLY);
    expect(code).toBe(1);
    expect(error?.message).toContain('index.lock');
    rmSync(join(app.dir, '.git/index.lock'));
    expect(app.git('status', '--porcelain', '--branch')).toBe('## main');
  });
});
