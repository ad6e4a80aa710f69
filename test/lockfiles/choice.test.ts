import { describe, expect, it } from 'vitest';
import { CommitFiles } from '../../src/lockfiles/commit-files.js';
import { changedComposerPackages } from '../../src/lockfiles/dependency-changes.js';
import { findJsProject } from '../../src/lockfiles/js-project.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import { json, type ScratchApp, scratchApp } from '../support/scratch.js';
import { Packages } from './harness.js';

const packages = new Packages();
const NO_TOOLS = { PATH: '' };

describe('the package manager', () => {
  const TWO = { 'package-lock.json': '', 'bun.lock': '' };
  it.each<[string, FixtureFiles, string, object]>([
    ['is npm with no sign', {}, '.', { manager: 'npm', lockfile: null }],
    ['follows the lockfile', { 'bun.lockb': '' }, '.', { manager: 'bun', lockfile: 'bun.lockb' }],
    ['is Yarn 2 or later by its lockfile', { 'yarn.lock': '__metadata:\n' }, '.', { manager: 'yarn', berry: true }],
    [
      'follows packageManager among several lockfiles',
      { ...TWO, 'package.json': `\uFEFF${json({ packageManager: 'bun@1.2.0' })}` },
      '.',
      { manager: 'bun', lockfile: 'bun.lock' },
    ],
    [
      "is the workspace's for a member",
      { 'pnpm-workspace.yaml': 'packages: [apps/*]', 'pnpm-lock.yaml': '', 'apps/web/package.json': '{}' },
      'apps/web',
      { manager: 'pnpm', dir: '.' },
    ],
    [
      "is the app's own beside an unrelated lockfile at the top",
      { 'yarn.lock': '', 'web/package-lock.json': '' },
      'web',
      { manager: 'npm', dir: 'web', lockfile: 'web/package-lock.json' },
    ],
  ])('%s', async (_, files, root, expected) => {
    const { repository, base } = scratchApp({ 'package.json': '{}', ...files });
    const project = await findJsProject(await CommitFiles.of(repository, base), root);
    expect(project).toMatchObject({ ...expected, doubt: null });
  });
});

function appThatAddsToasts(files: FixtureFiles, manifest = {}): ScratchApp {
  const app = scratchApp({ 'package.json': json(manifest), ...files });
  app.fixture.commit('Add toasts', { 'package.json': json({ ...manifest, dependencies: { toast: '^1.0.0' } }) });
  return app;
}

describe('without running a package manager', () => {
  it('asks when there are several lockfiles and no other sign, and takes the answer', async () => {
    const app = appThatAddsToasts({ 'package-lock.json': '', 'pnpm-lock.yaml': '' });
    const asked = await packages.inCheckout(app, {}, NO_TOOLS);
    expect(asked).toMatchObject({ writes: [], reports: [{ outcome: 'question', choices: ['npm', 'pnpm'] }] });
    const answered = await packages.inCheckout(app, { packageManager: 'pnpm' }, NO_TOOLS);
    expect(answered.reports).toMatchObject([
      { message: 'pnpm-lock.yaml was not updated: pnpm is not installed here.', command: 'pnpm install' },
    ]);
  });

  it('asks when packageManager and the only lockfile disagree', async () => {
    const app = appThatAddsToasts({ 'yarn.lock': '' }, { packageManager: 'pnpm@10.0.0' });
    expect((await packages.inCheckout(app, {}, NO_TOOLS)).reports).toMatchObject([{ outcome: 'question' }]);
  });

  it('invents no lockfile', async () => {
    const update = await packages.inCheckout(appThatAddsToasts({}));
    expect(update).toMatchObject({ writes: [], reports: [{ outcome: 'no-lockfile', command: 'npm install' }] });
  });

  it('does nothing for a changed script', async () => {
    const app = scratchApp({ 'package.json': '{}', 'composer.json': '{}', 'composer.lock': '', 'yarn.lock': '' });
    const scripts = json({ scripts: { test: 'true' } });
    app.fixture.commit('Add scripts', { 'package.json': scripts, 'composer.json': scripts });
    expect(await packages.inCheckout(app)).toEqual({ writes: [], reports: [] });
  });

  it('says that a server without a sandbox runs nothing, and gives the command', async () => {
    const { reports } = await packages.inSandbox(appThatAddsToasts({ 'package-lock.json': '' }), NO_TOOLS);
    const message = expect.stringContaining('this server has no sandbox');
    expect(reports).toMatchObject([{ outcome: 'not-run', message, command: 'npm install' }]);
  });
});

it("puts only Composer's package names on its command line", () => {
  const require = { php: '^8.3', 'ext-intl': '*', '--dry-run': '*', 'a/b; true': '*', 'acme/new': '^1' };
  const before = { 'require-dev': { 'acme/gone': '^1' } };
  expect(changedComposerPackages(before, { require })).toEqual(['acme/gone', 'acme/new']);
});
