import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it } from 'vitest';
import { CliHarness, snapshot } from '../support/cli.js';
import { GitFixture } from '../support/git-fixture.js';
import { createSampleKit } from '../support/sample.js';

const cli = new CliHarness();
const app = cli.app();
const { commits } = cli.kit;
const VUE = { root: '.', kit: 'vue', variant: 'main' };
afterAll(() => cli.dispose());

describe('detect', () => {
  it('names the kit and the evidence', async () => {
    expect(await cli.json(app.dir, ['detect'])).toMatchObject({ code: 0, app: VUE });
    expect((await cli.run(app.dir, ['detect'])).stdout).toMatch(/^laravel\/vue-starter-kit, branch main\n {2}- \S/);
  });

  it('refuses a repository that holds no app', async () => {
    const other = new GitFixture(cli.folder());
    other.commit('Start', { 'main.go': 'package main\n' });
    expect(await cli.json(other.dir, ['detect'])).toMatchObject({
      code: 3,
      app: { kit: null },
      question: expect.any(String),
    });
  });

  it('asks about mixed evidence, and takes the answer as a flag', async () => {
    const twoApps = cli.app({ root: 'shop' });
    twoApps.git('read-tree', '-u', '--prefix=blog/', 'HEAD:shop');
    twoApps.commit('Add a blog');
    const asked = await cli.json(twoApps.dir, ['list']);
    expect(asked).toMatchObject({ code: 3, features: [], question: expect.stringContaining('-C blog') });
    expect(await cli.json(twoApps.dir, ['detect', '-C', 'blog'])).toMatchObject({ code: 0, app: { root: 'blog' } });
  });
});

describe('-C', () => {
  it('takes any folder of the repository, before or after the command', async () => {
    const folder = join(app.dir, 'resources/js');
    expect(await cli.json(cli.dir, ['-C', folder, 'detect'])).toMatchObject({ code: 0, app: VUE });
    expect(await cli.json(cli.dir, ['detect', '-C', folder])).toMatchObject({ code: 0, app: VUE });
  });

  it('finds an app in a subfolder from the top, from inside it and from beside it', async () => {
    const nested = cli.app({ root: 'apps/web', overrides: { 'docs/index.md': '# Docs\n' } });
    for (const folder of ['.', 'apps/web/resources', 'docs']) {
      const { features, app: found } = await cli.json(nested.dir, ['plan', '2fa-fix', '-C', folder]);
      expect(found.root).toBe('apps/web');
      expect(features[0]?.files?.[0]?.path).toBe('apps/web/resources/js/pages/auth/TwoFactorChallenge.vue');
    }
  });

  it('reads a bare repository', async () => {
    const bare = cli.folder();
    app.git('clone', '--quiet', '--bare', '.', bare);
    expect(await cli.json(bare, ['plan', 'toast'])).toMatchObject({ code: 0, features: [{ id: 'toast' }] });
    expect(await cli.json(bare, ['apply', 'toast', '--yes'])).toMatchObject({
      code: 3,
      error: { code: 'no-checkout' },
    });
  });

  it('names the cause for a missing folder, a plain folder and an empty repository', async () => {
    expect(await cli.json(cli.dir, ['list', '-C', 'nowhere'])).toMatchObject({ code: 2, error: { code: 'no-folder' } });
    expect(await cli.json(cli.folder(), ['list'])).toMatchObject({ code: 3, error: { code: 'not-a-repository' } });
    const empty = new GitFixture(cli.folder());
    expect(await cli.json(empty.dir, ['list'])).toMatchObject({ code: 3, error: { code: 'empty-repository' } });
  });

  it('does not mistake an uncommitted app for the repository around it', async () => {
    const outer = cli.app();
    outer.write({ 'other/artisan': '<?php\n' });
    expect(await cli.json(outer.dir, ['list', '-C', 'other'])).toMatchObject({
      code: 3,
      error: { code: 'app-not-committed' },
    });
  });
});

describe('list', () => {
  it('gives each change its kind and what it costs this app', async () => {
    const { code, features } = await cli.json(app.dir, ['list']);
    const entry = (commit: string) => features.find((feature) => feature.commits.includes(commit));
    expect(code).toBe(0);
    expect(entry(commits.toast)).toMatchObject({ id: 'toast', kind: 'feature', state: 'needs-ticks' });
    expect(entry(commits.twoFactorFix)).toMatchObject({ id: '2fa-fix', kind: 'fix', state: 'automatic' });
    expect(entry(commits.handMerge)?.state).toBe('needs-hand');
    expect(entry(commits.rememberMe)?.state).toBe('present');
    expect(entry(commits.maintenance)?.kind).toBe('maintenance');
    expect(entry(commits.major)).toMatchObject({ kind: 'major', state: 'blocked' });
  });

  it('prints groups, the window and the promises, with no colour in a pipe', async () => {
    const { stdout } = await cli.run(app.dir, ['list']);
    expect(stdout).toMatch(
      /last 100 commits[\s\S]*Automatic[\s\S]*2fa-fix[\s\S]*Needs your yes[\s\S]*toast[\s\S]*Needs hands/,
    );
    expect(stdout).toContain('only after you say yes');
    expect(stdout).not.toContain('\x1b');
  });

  it('follows the settings file before it is committed, and a flag over the file', async () => {
    const configured = cli.app();
    configured.write({ '.github/upgrade-kit.yaml': '\uFEFFignore: [toast]\r\nwindow: 2\r\n' });
    const ids = async (...flags: string[]) =>
      (await cli.json(configured.dir, ['list', ...flags])).features.map(({ id }) => id);
    expect(await ids()).toHaveLength(2);
    const all = await ids('--window', 'all');
    expect(all).toContain('2fa-fix');
    expect(all).not.toContain('toast');
  });

  it('stops at a mistake in the settings', async () => {
    const mistaken = cli.app({ overrides: { '.github/upgrade-kit.yml': 'kit: vue\nwindw: 5\n' } });
    const { code, question } = await cli.json(mistaken.dir, ['list']);
    expect(code).toBe(3);
    expect(question).toContain('line 2: unknown key "windw". The nearest valid key is "window".');
  });

  it('fails with the cause when the kit cannot be reached', async () => {
    const env = { UPGRADE_KIT_UPSTREAM: join(cli.dir, 'gone/{kit}'), UPGRADE_KIT_DATA_DIR: cli.folder() };
    const { code, error } = await cli.json(app.dir, ['list'], env);
    expect(code).toBe(1);
    expect(error?.message).toContain('vue');
  });

  it("does not let a kit's subject move the cursor", async () => {
    const kit = createSampleKit(cli.folder());
    kit.repository.commit('Add a \x1b[2Jfooter\x9b1A', {
      'resources/js/pages/Footer.vue': '<template><p>Bye</p></template>\n',
    });
    const env = { UPGRADE_KIT_UPSTREAM: kit.upstream, UPGRADE_KIT_DATA_DIR: cli.folder() };
    for (const flags of [[], ['--json']]) {
      const { stdout } = await cli.run(app.dir, ['list', ...flags], env);
      expect(stdout).toContain('footer');
      expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
    }
  });

  it('loads neither the server nor a library that it does not need', async () => {
    const folder = cli.folder();
    const log = join(folder, 'modules');
    const hooks = `import { appendFileSync } from 'node:fs';
      export function load(url, context, next) { appendFileSync(${JSON.stringify(log)}, url + '\\n'); return next(url, context); }`;
    writeFileSync(join(folder, 'hooks.mjs'), hooks);
    writeFileSync(
      join(folder, 'watch.mjs'),
      "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
    );
    const { dir } = cli.app();
    const list = async () => {
      writeFileSync(log, '');
      const env = { NODE_OPTIONS: `--import ${pathToFileURL(join(folder, 'watch.mjs'))}` };
      const { stdout } = await cli.run(dir, ['list', '--json'], env);
      const loaded = readFileSync(log, 'utf8');
      // The bundle names each source file in a comment above its code.
      const chunks = loaded.match(/^file:.*\/dist\/src\/cli\/.*$/gm) ?? [];
      const sources = chunks.flatMap((url) => readFileSync(new URL(url), 'utf8').match(/^\/\/ \S+\.ts$/gm) ?? []);
      expect(sources).toContain('// src/cli/list.ts');
      expect(sources.join()).not.toMatch(/ (jobs|src\/(server|app|github|sandbox|cli\/apply))\//);
      expect(loaded).not.toMatch(/node_modules\/(probot|bullmq|ioredis|pino|yaml|zod|@clack|@octokit|@electric-sql)\//);
      return { stdout, sources };
    };
    const first = await list();
    expect(first.sources).toContain('// src/plan/planner.ts');

    const again = await list();
    expect(again.stdout).toBe(first.stdout);
    expect(again.sources).not.toContain('// src/plan/planner.ts');
  });
});

describe('plan', () => {
  it('gives each file its status, reason and action', async () => {
    const files = (await cli.json(app.dir, ['plan', 'toast'])).features[0]?.files ?? [];
    const row = (path: string) =>
      files.filter((file) => file.path.endsWith(path)).map((f) => [f.status, f.reason, f.action]);
    expect(row('notices.ts')).toEqual([['new', 'added', 'apply']]);
    expect(row('ProfileController.php')).toEqual([['differs', 'untouched', 'apply']]);
    expect(row('js/app.ts')).toEqual([['differs', 'customized', 'ask']]);
    expect(row('package.json')).toEqual([['lockfile', null, 'ask']]);
  });

  it('asks about an untouched file under --strict', async () => {
    const { features } = await cli.json(app.dir, ['plan', '2fa-fix', '--strict']);
    expect(features[0]?.files).toMatchObject([{ reason: 'untouched', action: 'ask' }]);
  });

  it('shows the diff of each question, and what waits for it', async () => {
    const { stdout } = await cli.run(app.dir, ['plan', 'toast', '--diff']);
    expect(stdout).toContain("+        Inertia::flash('notice'");
    expect(stdout).toContain('+showNotices();');
    expect(stdout).toMatch(/ToastArea\.vue +new; waits for package\.json/);
  });

  it('understands names as people type them', async () => {
    const names = [
      '`Toast`,',
      '2FA-FIX',
      'toast\r',
      'toast notifications',
      commits.toast.slice(0, 7),
      commits.twoFactorFix,
    ];
    const { code, features } = await cli.json(app.dir, ['plan', ...names]);
    expect([code, ...features.map(({ id }) => id)]).toEqual([0, 'toast', '2fa-fix']);
  });

  it('takes words of a title, and a pull request number', async () => {
    const { features } = await cli.json(app.dir, ['plan', 'time', 'zone,', '#18']);
    expect(features.map((feature) => feature.commits[0])).toEqual([commits.migration, commits.workflow]);
  });

  it('answers a typo with the nearest id, and plans the other names', async () => {
    const { code, question, features } = await cli.json(app.dir, ['plan', 'taost,2fa-fix']);
    expect([code, features[0]?.id]).toEqual([3, '2fa-fix']);
    expect(question).toMatch(/No feature is called "taost"[\s\S]*toast/);
  });

  it('asks which one when a name fits several', async () => {
    expect(await cli.json(app.dir, ['plan', 'password'])).toMatchObject({
      code: 3,
      question: expect.stringContaining('several'),
    });
  });

  it('writes nothing in the app, not even for a catch-up', async () => {
    const state = (): string[] => [snapshot(app), app.git('count-objects', '-v')];
    const before = state();
    const { features } = await cli.json(app.dir, ['plan', 'catch-up']);
    expect(features.map(({ id }) => id)).toContain('toast');
    await cli.run(app.dir, ['list']);
    expect(state()).toEqual(before);
    expect(existsSync(join(app.dir, 'resources/js/lib/notices.ts'))).toBe(false);
  });
});

describe('a mistake in the arguments', () => {
  it.each([
    [['lsit'], 'Did you mean list?'],
    [['list', '--window', '0'], 'a number of commits'],
    [['list', '--kit', 'angular'], 'vue, react, svelte, livewire'],
    [['list', '--kit', 'vue', '--variant', 'components'], 'Only the livewire kit'],
    [['list', '--nope'], '--nope'],
    [['plan'], 'features'],
    [['plan', ','], 'Name a feature'],
    [['apply', '--yes'], 'only in a terminal'],
    [['apply', 'catch-up', 'toast', '--yes'], 'without other names'],
  ])('%j exits with 2 and one JSON document', async (args, message) => {
    const { code, error } = await cli.json(app.dir, args);
    expect(code).toBe(2);
    expect(error?.message).toContain(message);
  });

  it('goes to standard error without --json, and asking for help is none', async () => {
    expect(await cli.run(app.dir, [])).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Usage:'),
    });
    expect(await cli.run(app.dir, ['apply', '--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('--accept-clean'),
    });
    expect(await cli.run(app.dir, ['--version'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\d+\.\d+/),
    });
  });
});
