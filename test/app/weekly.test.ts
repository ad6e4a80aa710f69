import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { GitFixture } from '../support/git-fixture.js';
import { Actor } from '../support/github/actor.js';
import type { LoggedRequest } from '../support/github/faults.js';
import type { Issue, Pull } from '../support/github/records.js';
import { isTicked, type Rig, type Scene, SETTINGS, useRig } from './rig.js';

const rig = useRig();

async function install(options: Parameters<Rig['scene']>[0] = {}): Promise<[Scene, Issue]> {
  const scene = rig.scene({ ...options, announce: true });
  await rig.service.settle();
  return [scene, scene.catalogs[0] as Issue];
}

/** The requests of a weekly run. It also needs a token, which an earlier job has left in the cache here. */
async function weeklyRequests(scene: Scene): Promise<LoggedRequest['kind'][]> {
  const seen = rig.service.github.requests.length;
  await rig.service.runWeekly(scene.repository);
  return rig.service.github.requests.slice(seen).map(({ kind }) => kind);
}

describe('the catalog issue', () => {
  it('opens on installation, opens a ticked pull request and links it, and costs two calls when unchanged', async () => {
    const [scene, catalog] = await install();
    expect(await weeklyRequests(scene)).toEqual(['api', 'api']);

    await scene.tick(catalog, '`toast`');
    expect(catalog.body).toMatch(/Open pull requests \(1\)\n\n.*`toast` · #2/);
    await scene.open('2fa-fix');
    expect(catalog.body).toContain('Open pull requests (2)');
    scene.owner.close(scene.repository.pulls[0] as Pull);
    await rig.service.settle();
    expect(catalog.body).toContain('Declined (1)');

    expect(await weeklyRequests(scene)).toEqual(['api', 'api']);
    expect([scene.catalogs.length, scene.replies(catalog)]).toEqual([1, []]);
    scene.owner.uninstall();
    await rig.service.settle();
    expect(await rig.service.isScheduled(scene.repository)).toBe(false);
  });

  it('comments once when something is new on offer, and not for other changes', async () => {
    const [scene, catalog] = await install({ files: { [SETTINGS]: 'ignore: [toast]\n' } });
    await scene.push('main', { 'notes.md': 'More\n' });
    await rig.service.runWeekly(scene.repository);
    expect(scene.replies(catalog)).toEqual([]);

    await scene.push('main', { [SETTINGS]: null });
    await rig.service.runWeekly(scene.repository);
    expect(isTicked(catalog, '`toast`')).toBe(false);
    expect(scene.replies(catalog).map(({ body }) => body)).toEqual([
      expect.stringMatching(/1 new feature[\s\S]*`toast`/),
    ]);
  });

  it('stays closed', async () => {
    const [scene, catalog] = await install();
    scene.owner.close(catalog);
    await scene.push('main', { 'notes.md': 'More\n' });
    expect(await weeklyRequests(scene)).toEqual(['api', 'api']);
    expect(scene.catalogs.map(({ state }) => state)).toEqual(['closed']);
  });

  it('is found behind a full page and a copy, and a failed look-up makes no second one (failure 12)', async () => {
    const [scene, catalog] = await install();
    const { world, faults } = rig.service.github;
    const copy = scene.owner.openIssue(catalog.title, catalog.body);
    const bot = new Actor(world, scene.repository, world.bot);
    rig.service.github.hooks.arrange = () => [];
    for (let number = 0; number < 100; number++) bot.close(bot.openIssue(`Filler ${number}`));
    await scene.push('main', { [SETTINGS]: 'window: 50\n' });
    faults.add({ kind: 'fail', method: 'GET', path: /\/issues$/, times: 4 });
    await rig.service.runWeekly(scene.repository);
    expect(scene.catalogs.filter(({ state }) => state === 'open')).toEqual([catalog]);
    expect([catalog, copy].map(({ body }) => body.includes('last 50 commits'))).toEqual([true, false]);
  });

  it('keeps a tick that is made while it is rewritten (failure 11)', async () => {
    const [scene, catalog] = await install();
    const write = { method: 'PATCH', path: /\/issues\/1$/ };
    rig.service.github.faults.before(write, () => scene.owner.tick(catalog, '2FA'));
    await scene.tick(catalog, '`toast`');
    expect(catalog.body).toContain('Open pull requests (2)');
  });

  it('picks up ticks whose webhooks were lost (failure 25)', async () => {
    const [scene, catalog] = await install();
    const [pull, reply] = [await scene.open('toast'), await scene.say('list')];
    rig.service.github.hooks.arrange = () => [];
    await scene.tick(catalog, '2FA');
    await scene.tick(pull, '`package.json`');
    await scene.tick(reply, 'time zone');
    expect(scene.repository.pulls).toHaveLength(1);

    await rig.service.runWeekly(scene.repository);
    expect(scene.repository.pulls).toHaveLength(3);
    expect(scene.changed(pull)).toContain('package.json');
  });

  it('shows a mistake in the settings, and the catalog once it is corrected', async () => {
    const [scene, catalog] = await install({ files: { [SETTINGS]: 'labels: [kit]\nshedule: off\n' } });
    expect(catalog.body).toMatch(/line 2.*schedule/);
    await scene.push('main', { [SETTINGS]: 'labels: [kit]\n' });
    expect(isTicked(catalog, '`toast`')).toBe(false);
    expect(scene.catalogs).toHaveLength(1);
  });

  it.each([
    ['a fork', () => ({ fork: true })],
    ['an archive', () => ({ archived: true })],
    ['a repository without issues', () => ({ hasIssues: false })],
    ['an empty repository', () => ({ from: undefined })],
    ['a repository with the schedule off', () => ({ files: { [SETTINGS]: 'schedule: off\n' } })],
    [
      'an app from no kit',
      () => {
        const other = new GitFixture(join(rig.dir, 'other'));
        other.commit('Start', { 'main.go': 'package main\n' });
        return { from: other.dir };
      },
    ],
  ])('is not opened in %s, which then costs two calls a week', async (_name, options) => {
    const [scene] = await install(options());
    expect(await weeklyRequests(scene)).toEqual(['api', 'api']);
    expect(scene.catalogs).toEqual([]);
  });
});
