import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { CliHarness, newSubjects, snapshot } from '../support/cli.js';
import type { GitFixture } from '../support/git-fixture.js';
import { lacks } from '../support/needs.js';
import { Terminal } from './terminal.js';

const cli = new CliHarness();
const { commits } = cli.kit;
const DASHBOARD = 'resources/js/pages/Dashboard.vue';
const COPY = 'Copy the report';
afterAll(() => cli.dispose());

function read(app: GitFixture, path: string): string {
  return readFileSync(join(app.dir, path), 'utf8');
}

describe.skipIf(lacks('tmux'))('apply in a terminal', () => {
  it('shows the promises, a list to pick from and a recap, and copies the report on a yes', async () => {
    const app = cli.app();
    const terminal = new Terminal(cli, app.dir, ['apply']);
    await terminal.question('Which would you like');
    expect(terminal.screen()).toContain('only after you say yes');
    // The cursor starts on the group of automatic features, which ticks them all.
    await terminal.press('Space');
    await terminal.press('Enter');
    await terminal.question('Go ahead?');
    expect(terminal.screen()).toMatch(/\(2fa-fix\): 1 file/);
    expect(app.git('branch', '--list', 'starter-kit-upgrade/*')).toBe('');
    await terminal.confirm('Go ahead?', 'y');
    await terminal.confirm(COPY, 'y');

    expect(await terminal.exitCode()).toBe(0);
    expect(read(app, 'resources/js/pages/auth/TwoFactorChallenge.vue')).toContain('autofocus');
    expect(app.git('status', '--porcelain')).toBe('?? STARTER_KIT_UPGRADE.md');
  });

  it('changes nothing after a no at the recap', async () => {
    const app = cli.app();
    const before = snapshot(app);
    const terminal = new Terminal(cli, app.dir, ['apply', 'toast']);
    await terminal.confirm('Go ahead?', 'n');
    expect(await terminal.exitCode()).toBe(0);
    expect(snapshot(app)).toBe(before);
  });

  it('shows each diff before it asks, merges on a yes and keeps on Enter', async () => {
    const app = cli.app();
    const terminal = new Terminal(cli, app.dir, ['apply', 'toast']);
    await terminal.confirm('Go ahead?', 'y');
    await terminal.question('package.json');
    expect(terminal.screen()).toMatch(/\+ +"vue-sonner": "\^2\.0\.0"/);
    await terminal.choose('package.json', 'Change these keys');
    await terminal.question('resources/js/app.ts');
    expect(terminal.screen()).toContain('+showNotices();');
    await terminal.press('Enter');
    await terminal.confirm('update the lockfiles?', 'n');
    await terminal.confirm(COPY, 'n');

    expect(await terminal.exitCode()).toBe(0);
    expect(read(app, 'package.json')).toContain('vue-sonner');
    expect(read(app, 'resources/js/layouts/AppLayout.vue')).toContain('<ToastArea />');
    expect(app.git('diff', 'main', '--', 'resources/js/app.ts') + app.git('status', '--porcelain')).toBe('');
  });

  it("takes upstream's file only after showing what is lost", async () => {
    const app = cli.app();
    const terminal = new Terminal(cli, app.dir, ['apply', commits.handMerge]);
    await terminal.confirm('Go ahead?', 'y');
    await terminal.choose(DASHBOARD, "Take upstream's file");
    await terminal.question('are lost');
    expect(terminal.screen()).toMatch(/- +<p>Three plants need water today/);
    await terminal.press('Enter');
    await terminal.choose(DASHBOARD, "Take upstream's file");
    await terminal.confirm('are lost', 'y');
    await terminal.confirm(COPY, 'n');
    expect(app.bytes('HEAD', DASHBOARD)).toEqual(cli.kit.repository.bytes(commits.handMerge, DASHBOARD));
  });

  it('shows both files to an owner who is not sure, and then keeps theirs', async () => {
    const app = cli.app();
    const before = snapshot(app);
    const terminal = new Terminal(cli, app.dir, ['apply', commits.handMerge]);
    await terminal.confirm('Go ahead?', 'y');
    await terminal.choose(DASHBOARD, 'Not sure');
    await terminal.waitFor("From yours to the kit's");
    expect(terminal.screen()).toMatch(/Your file[\s\S]*Three plants[\s\S]*The kit's file[\s\S]*Hello/);
    await terminal.choose(DASHBOARD, 'Still not sure');
    expect(await terminal.exitCode()).toBe(0);
    expect(snapshot(app)).toBe(before);
  });

  it("commits a merge by hand from the owner's editor, but never conflict markers", async () => {
    const app = cli.app();
    const edited = join(cli.folder(), 'edited');
    const terminal = new Terminal(cli, app.dir, ['apply', commits.handMerge], { GIT_EDITOR: `cp ${edited}` });
    await terminal.confirm('Go ahead?', 'y');
    await terminal.choose(DASHBOARD, 'Merge by hand');
    writeFileSync(edited, '<<<<<<< mine\na\n=======\nb\n>>>>>>> theirs\n');
    await terminal.choose('by hand', 'Open it in');
    await terminal.waitFor('It holds conflict markers');
    const merged = read(app, DASHBOARD).replace('today.', 'today, {{ user.name || user.email }}.');
    writeFileSync(edited, merged);
    await terminal.choose('by hand', 'Open it in');
    await terminal.confirm('Commit this version?', 'y');
    await terminal.confirm(COPY, 'n');
    expect(app.bytes('HEAD', DASHBOARD).toString()).toBe(merged);
    expect(app.git('log', '-1', '--format=%b')).toContain(`(manual merge): ${DASHBOARD}`);
  });

  it('leaves everything as it was after Ctrl-C in the first feature', async () => {
    const app = cli.app();
    const before = snapshot(app);
    const terminal = new Terminal(cli, app.dir, ['apply', 'toast']);
    await terminal.confirm('Go ahead?', 'y');
    await terminal.choose('package.json', 'Change these keys');
    await terminal.question('resources/js/app.ts');
    await terminal.press('C-c');
    expect(await terminal.exitCode()).toBe(130);
    expect(snapshot(app)).toBe(before);
  });

  it('keeps the finished features after Ctrl-C, and resumes there with the lockfiles still to do', async () => {
    const app = cli.app();
    const stopped = new Terminal(cli, app.dir, ['apply', `toast,${commits.handMerge}`, '--accept-clean']);
    await stopped.confirm('Go ahead?', 'y');
    await stopped.question(DASHBOARD);
    await stopped.press('C-c');
    expect(await stopped.exitCode()).toBe(130);
    expect(stopped.screen()).toContain('no lockfile was updated');
    app.git('branch', 'also-at-main', 'main');
    expect(app.git('status', '--porcelain')).toBe('');
    expect(newSubjects(app)).toHaveLength(1);

    const branch = app.git('branch', '--show-current');
    const resumed = new Terminal(cli, app.dir, ['apply', '2fa-fix']);
    await resumed.choose('from an earlier upgrade', 'Resume');
    await resumed.confirm('Go ahead?', 'y');
    await resumed.confirm('update the lockfiles?', 'n');
    await resumed.confirm(COPY, 'n');
    expect(resumed.screen()).toContain(`git checkout main && git branch -D ${branch}`);
    expect([app.git('branch', '--show-current'), newSubjects(app).length]).toEqual([branch, 2]);
  });

  it('reports on resuming what an unverified feature broke', async () => {
    const checks = `checks:\n  tests: "! grep -r autofocus resources"\n`;
    const app = cli.app({ overrides: { '.github/upgrade-kit.yml': checks } });
    const { branch } = await cli.json(app.dir, ['apply', '2fa-fix', '--yes', '--no-verify']);
    const terminal = new Terminal(cli, app.dir, ['apply']);
    await terminal.choose('from an earlier upgrade', 'Resume');
    await terminal.question('Which would you like');
    await terminal.press('Enter');
    await terminal.confirm(COPY, 'n');
    expect(await terminal.exitCode()).toBe(4);
    expect(app.git('status', '--porcelain', '--branch')).toBe(`## ${branch}`);
  });

  it("commits the owner's own version of a file that would have merged, and skips what needs a no", async () => {
    const app = cli.app();
    const login = 'resources/js/pages/auth/Login.vue';
    const args = ['apply', `${commits.passwordToggle},toast`];
    const terminal = new Terminal(cli, app.dir, args, { GIT_EDITOR: 'echo "<!-- mine -->" >>' });
    await terminal.confirm('Go ahead?', 'y');
    await terminal.choose(login, 'Merge by hand');
    await terminal.choose('by hand', 'Open it in');
    await terminal.confirm('Commit this version?', 'y');
    await terminal.choose('package.json', 'Keep mine');
    await terminal.confirm(COPY, 'n');
    expect(terminal.screen()).toContain('resources/js/app.ts is left out: it needs package.json.');
    expect(read(app, login)).toBe(`${app.bytes('main', login)}<!-- mine -->\n`);
  });

  it('can abort or start fresh on an upgrade branch, which stays as it is', async () => {
    const app = cli.app();
    app.git('switch', '--quiet', '--create', 'starter-kit-upgrade/old');
    const before = snapshot(app);
    const aborted = new Terminal(cli, app.dir, ['apply', '2fa-fix']);
    await aborted.choose('from an earlier upgrade', 'Abort');
    await aborted.exitCode();
    expect(snapshot(app)).toBe(before);

    const fresh = new Terminal(cli, app.dir, ['apply', '2fa-fix']);
    await fresh.choose('from an earlier upgrade', 'Start fresh');
    await fresh.confirm('Go ahead?', 'y');
    await fresh.confirm(COPY, 'n');
    expect(app.git('branch', '--show-current')).toMatch(/-2fa-fix$/);
    expect(app.git('rev-parse', 'starter-kit-upgrade/old')).toBe(app.git('rev-parse', 'main'));
  });

  it('shows every diff of a catch-up before its one question', async () => {
    const app = cli.app();
    const terminal = new Terminal(cli, app.dir, ['apply', 'catch-up', '--no-install']);
    await terminal.question('Go ahead?');
    expect(terminal.screen()).toMatch(/\+ +<PasswordField \/>[\s\S]*\+showNotices\(\);[\s\S]*migrate:status/);
    await terminal.choose('Go ahead?', 'With all of them');
    await terminal.confirm(COPY, 'n');
    expect(read(app, 'resources/js/app.ts')).toContain('showNotices();');
  });
});
