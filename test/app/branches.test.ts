import { describe, expect, it } from 'vitest';
import { APP_TS, isTicked, SETTINGS, useRig } from './rig.js';

const rig = useRig();
const PACKAGE_BOX = '`package.json`';
const UI_TYPES = 'resources/js/types/ui.ts';

describe('a branch that someone else has pushed to', () => {
  it('only gains commits, also when the last commit is ours again (failure 8)', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const theirs = await scene.rewrite(pull.head, APP_TS, 'Plant Diary', 'Fern Diary');
    await scene.tick(pull, 'Tick all');
    expect(scene.file(pull.head, APP_TS)).toMatch(/Fern Diary[\s\S]*showNotices\(\)/);

    const ticked = pull.headSha;
    await scene.push('main', { 'notes.md': 'More\n' });
    expect((await scene.say('refresh', pull)).body).toContain('Someone else has pushed to this branch');
    await scene.untick(pull, `\`${APP_TS}\``);
    expect(scene.file(pull.head, APP_TS)).toBe(scene.file(theirs, APP_TS));
    expect(scene.repository.contains(pull.headSha, ticked)).toBe(true);
    expect(scene.subjects(pull)).toHaveLength(4);
  });

  it('stays theirs after they merge the base in, which becomes the baseline', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const main = await scene.rewrite('main', APP_TS, 'Plant Diary', 'Fern Diary');
    const merge = scene.repository.withCheckout(pull.headSha, (checkout) => {
      checkout.git('merge', '--no-edit', main);
      checkout.git('push', '--quiet', 'origin', 'HEAD:refs/scratch/merged');
      return checkout.git('rev-parse', 'HEAD');
    });
    scene.owner.moveBranch(pull.head, merge);
    await scene.tick(pull, 'Tick all');
    expect(scene.repository.git('rev-parse', `${pull.head}^`)).toBe(merge);
    expect(scene.file(pull.head, APP_TS)).toMatch(/Fern Diary[\s\S]*showNotices\(\)/);
    expect(pull.body).toContain(`Baseline: Commit ${main.slice(0, 7)}`);
  });

  it('counts an amended commit as theirs, although we are its author', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const amended = scene.repository.withCheckout(pull.headSha, (checkout) => {
      checkout.write({ 'notes.md': 'Mine\n' });
      checkout.git('add', '.');
      checkout.git('commit', '--amend', '--no-edit');
      checkout.git('push', '--quiet', 'origin', 'HEAD:refs/scratch/amended');
      return checkout.git('rev-parse', 'HEAD');
    });
    scene.owner.moveBranch(pull.head, amended);
    await scene.tick(pull, PACKAGE_BOX);
    expect(scene.repository.git('rev-parse', `${pull.head}^`)).toBe(amended);
  });

  it('keeps a commit that arrives just before our push', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const push = { method: 'POST', path: /git-receive-pack$/ };
    rig.service.github.faults.before(push, () => scene.owner.push(pull.head, { 'notes.md': 'Mine\n' }));
    await scene.tick(pull, PACKAGE_BOX);
    expect(scene.changed(pull)).toEqual(expect.arrayContaining(['notes.md', 'package.json']));
  });

  it('refuses a tick whose lines they have changed', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const theirs = await scene.rewrite(pull.head, APP_TS, 'applyTheme();', 'applyTheme("dark");');
    await scene.tick(pull, 'Tick all');
    expect([pull.headSha, isTicked(pull, 'Tick all')]).toEqual([theirs, false]);
    expect(scene.replies(pull).at(-1)?.body).toContain(`the same lines of \`${APP_TS}\``);
  });

  it("leaves a person's branch of the same name alone", async () => {
    const scene = rig.scene();
    const theirs = await scene.push('starter-kit-upgrade/toast', { 'notes.md': 'Mine\n' });
    expect((await scene.open('toast')).head).toBe('starter-kit-upgrade/toast-2');
    expect(scene.repository.tip('starter-kit-upgrade/toast')).toBe(theirs);
  });
});

describe('a base that moves', () => {
  it('is followed on refresh, with the ticks that still fit, and not before', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    await scene.tick(pull, 'Tick all');
    const before = pull.headSha;
    const main = await scene.rewrite('main', APP_TS, "'gray'", "'green'");
    expect(pull.headSha).toBe(before);

    expect((await scene.say('refresh', pull)).body).toMatch(/Planned again on `main`[\s\S]*1 diff has changed/);
    expect(scene.repository.git('rev-parse', `${pull.head}^`)).toBe(main);
    expect([isTicked(pull, PACKAGE_BOX), isTicked(pull, `\`${APP_TS}\``)]).toEqual([true, false]);
  });

  it('refreshes a pull request in conflict by itself, unless someone else has pushed to it', async () => {
    const [ours, shared] = [rig.scene(), rig.scene()];
    const [refreshed, left] = [await ours.open('toast'), await shared.open('toast')];
    const theirs = await shared.push(left.head, { 'notes.md': 'Mine\n' });
    const types = { [UI_TYPES]: "export type Theme = 'light' | 'dark';\nexport type Leaf = string;\n" };
    const main = await ours.push('main', types);
    await shared.push('main', types);

    expect(ours.repository.git('rev-parse', `${refreshed.head}^`)).toBe(main);
    expect(isTicked(refreshed, UI_TYPES)).toBe(false);
    expect(left.headSha).toBe(theirs);
    expect(shared.replies(left).map(({ body }) => body)).toEqual([expect.stringContaining('conflicts with `main`')]);
  });

  it('says so when the feature has reached the base some other way', async () => {
    const scene = rig.scene();
    const pull = await scene.open('2fa-fix');
    const [path = ''] = scene.changed(pull);
    await scene.push('main', { [path]: scene.file(pull.head, path) });
    expect((await scene.say('refresh', pull)).body).toContain('The branch stays as it is');
    expect(pull.state).toBe('open');
  });

  it('follows a new default branch, and then the base setting (failure 16)', async () => {
    const scene = rig.scene();
    const pull = await scene.open('2fa-fix');
    const trunk = await scene.push('trunk', { 'notes.md': 'Trunk\n' });
    scene.owner.setDefaultBranch('trunk');
    await rig.service.settle();
    expect([pull.base, scene.repository.git('rev-parse', `${pull.head}^`)]).toEqual(['trunk', trunk]);

    await scene.push('trunk', { [SETTINGS]: 'base: main\n' });
    expect([pull.base, scene.subjects(pull).length]).toEqual(['main', 1]);
    expect((await scene.open('toast')).base).toBe('main');
  });
});

describe('a pull request that has ended', () => {
  it('is not opened again once merged, although files were kept (failure 10)', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    scene.owner.merge(pull, 'squash');
    scene.owner.deleteBranch(pull.head);
    expect((await scene.say('toast')).body).toContain('Already merged in #2');
    expect((await scene.say('list')).body).not.toMatch(/- \[ \] .*`toast`/);
    expect(scene.repository.pulls).toHaveLength(1);
  });

  it('means no when closed, until the feature is asked for by name', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    scene.owner.close(pull);
    const reply = await scene.say('list\n/upgrade-kit catch-up');
    expect(reply.body).toContain('Declined (1)');
    expect(reply.body.match(/`toast`/g)).toHaveLength(1);

    expect((await scene.say('toast')).body).toContain('Reopened #2');
    expect(pull.state).toBe('open');

    scene.owner.deleteBranch(pull.head);
    expect((await scene.open('toast')).number).toBe(3);
  });
});
