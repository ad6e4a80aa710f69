import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Fault } from '../support/github/faults.js';
import type { Pull } from '../support/github/records.js';
import { isTicked, SETTINGS, useRig } from './rig.js';

const rig = useRig();
const WORKFLOW = '.github/workflows/tests.yml';

describe('repeats', () => {
  it('runs a command once when its webhook comes again, also after the queue forgot it (failure 13)', async () => {
    const scene = rig.scene();
    const { github, queue, settle } = rig.service;
    github.hooks.arrange = (events) => [...events, ...events];
    await scene.say('2fa-fix');
    const [command] = scene.repository.comments;
    const delivery = github.hooks.deliveries.findLast(({ payload }) =>
      JSON.stringify(payload).includes('kit 2fa-fix"'),
    );
    expect(await queue.main.remove(`command-${command?.id}`)).toBe(1);
    if (delivery) github.hooks.redeliver({ ...delivery, guid: randomUUID() });
    await settle();
    expect(await queue.main.getJobState(`command-${command?.id}`)).toBe('completed');
    expect([scene.repository.pulls.length, scene.replies().length]).toEqual([1, 1]);
  });

  it('ends with one reply and one pull request when every write takes effect and is answered 502', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'labels: [kit]\n' } });
    for (const path of [/\/issues\/1\/comments$/, /git-receive-pack$/, /\/pulls$/, /\/labels$/]) {
      rig.service.github.faults.add({ kind: 'fail-after-effect', method: 'POST', path });
    }
    await scene.say('2fa-fix');
    expect(scene.replies().map(({ body }) => body)).toEqual([
      expect.stringContaining('Opened #2: 1 of 1 file applied'),
    ]);
    expect(scene.repository.pulls.map(({ labels }) => labels)).toEqual([['kit']]);
  });

  it('knows its own push after a failure that kept it from the marker', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    await scene.push('main', { 'notes.md': 'More\n' });
    rig.service.github.faults.add({ kind: 'fail', method: 'PATCH', path: /\/pulls\/2$/ });
    await scene.tick(pull, '`package.json`');
    expect(scene.subjects(pull)).toHaveLength(1);
    expect(pull.body).not.toContain('Someone else has pushed');
  });

  it('waits out a secondary rate limit half-way, and goes on without duplicates (failure 14)', async () => {
    const scene = rig.scene();
    let creations = 0;
    const limit: Fault = { kind: 'secondary-rate-limit', seconds: 30 };
    rig.service.github.faults.intercept(({ method, path }) =>
      method === 'POST' && path.endsWith('/pulls') && ++creations === 2 ? limit : undefined,
    );
    const reply = await scene.say('toast, 2fa-fix, #17');
    expect(reply.body.match(/Opened #\d/g)).toEqual(['Opened #2', 'Opened #3', 'Opened #4']);
    expect([creations, scene.replies().length]).toEqual([4, 1]);
    expect(rig.service.logs.find(({ outcome }) => outcome === 'rate-limited')?.err).toMatchObject({
      message: expect.stringContaining('30 seconds'),
    });
  });

  it('tells the person who asked why a job failed for good, and what was done before', async () => {
    const scene = rig.scene();
    rig.service.github.faults.intercept(({ method, path }) =>
      method === 'POST' && path.endsWith('/pulls') && scene.repository.pulls.length > 0 ? { kind: 'fail' } : undefined,
    );
    const reply = await scene.say('2fa-fix, #17');
    expect(reply.body).toMatch(/Opened #2[\s\S]*This failed[\s\S]*GitHub answered 502/);
    expect(scene.replies()).toHaveLength(1);
    expect(rig.service.logs.splice(0).filter(({ outcome }) => outcome === 'failed')).toHaveLength(1);
  });
});

describe('named causes', () => {
  it('lists a workflow file that it may not push, and ships the rest (failure 7)', async () => {
    const scene = rig.scene();
    const pull = await scene.open('#18');
    expect(scene.changed(pull)).toEqual(['routes/web.php']);
    expect(pull.body).toMatch(/### Left out \(1\)\n\n- `\.github\/workflows\/tests\.yml`.*permission/);

    const permitted = rig.scene({ permissions: { workflows: 'write' } });
    expect(permitted.changed(await permitted.open('#18'))).toContain(WORKFLOW);
  });

  it('names a branch that blocks ours, and keeps it (failure 19)', async () => {
    const scene = rig.scene();
    const blocker = await scene.push('starter-kit-upgrade', { 'notes.md': 'Mine\n' });
    expect((await scene.say('toast')).body).toContain('The branch `starter-kit-upgrade` is in the way');
    expect(scene.repository.tip('starter-kit-upgrade')).toBe(blocker);
  });

  it('names a branch rule, for a command and for a tick', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const pattern = /^starter-kit-upgrade\//;
    scene.repository.rules.push({ pattern, forbids: 'creation' }, { pattern, forbids: 'update' });
    expect((await scene.say('2fa-fix')).body).toMatch(/A branch rule.*creations being restricted/);
    await scene.tick(pull, '`package.json`');
    expect(scene.replies(pull).at(-1)?.body).toContain('A branch rule');
    expect(isTicked(pull, '`package.json`')).toBe(false);
  });

  it('opens an ordinary pull request where drafts are refused (failure 23)', async () => {
    const scene = rig.scene({ allowsDrafts: false });
    const pull = await scene.open('#15');
    expect([pull.draft, scene.changed(pull)]).toEqual([false, []]);
  });

  it('names disabled issues, and works on a pull request there', async () => {
    const scene = rig.scene({ hasIssues: false });
    await scene.push('work', { 'notes.md': 'Mine\n' });
    const thread: Pull = scene.owner.openPull({ head: 'work' });
    expect((await scene.say('list\n/upgrade-kit 2fa-fix', thread)).body).toMatch(/Issues are disabled[\s\S]*Opened #2/);
  });

  it('names an empty repository, a missing base, and a mistake in the settings with its line', async () => {
    expect((await rig.scene({ from: undefined }).say('list')).body).toContain('This repository is empty');
    const scene = rig.scene({ files: { [SETTINGS]: 'base: develop\n' } });
    expect((await scene.say('toast')).body).toContain('`develop`, which does not exist');
    await scene.push('main', { [SETTINGS]: '\uFEFFwindow: 50\r\nlables: [kit]\r\n' });
    expect((await scene.say('toast')).body).toMatch(/line 2.*labels/);
    expect(scene.repository.pulls).toEqual([]);
  });

  it('names a kit that cannot be reached', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'kit: svelte\nvariant: main\n' } });
    expect((await scene.say('list')).body).toContain('svelte-starter-kit');
    rig.service.logs.splice(0);
  });

  it('asks when the evidence is mixed, and shows the setting that answers', async () => {
    const composer = {
      name: 'laravel/vue-starter-kit',
      require: { 'laravel/fortify': '^1', 'laravel/workos': '^0.1' },
    };
    const scene = rig.scene({ files: { 'composer.json': JSON.stringify(composer) } });
    expect((await scene.say('toast')).body).toMatch(/A question first[\s\S]*```yaml\nvariant: /);
    expect(scene.repository.pulls).toEqual([]);
  });
});

describe('the clone', () => {
  it('uses a token for this repository alone, which shows up nowhere', async () => {
    const scene = rig.scene();
    const { github, dataDir, logs, queue } = rig.service;
    const seen = github.requests.length;
    const configs: string[] = [];
    github.faults.before({ path: /git-receive-pack$/ }, () => {
      const work = join(dataDir, 'work');
      const paths = readdirSync(work, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('config'));
      configs.push(...paths.map((path) => readFileSync(join(work, path), 'utf8')));
    });
    await scene.open('toast');

    const requests = github.requests.slice(seen);
    const grants = requests.filter(({ path }) => path.endsWith('/access_tokens'));
    expect(grants.map(({ body }) => body)).toEqual([{ repository_ids: [scene.repository.id] }]);
    const { token } = (grants[0] as { response: { token: string } }).response;
    const jobs = (await queue.main.getJobs()).map((job) => job?.toJSON());
    expect(configs).toHaveLength(1);
    const everything = JSON.stringify([
      configs,
      logs,
      jobs,
      requests.map(({ url }) => url),
      github.export(scene.repository),
    ]);
    expect(everything).not.toContain(token);
    expect(everything).not.toContain(Buffer.from(`x-access-token:${token}`).toString('base64'));
    expect(rig.service.workFolders()).toEqual([]);
  });

  it('does not fetch files that the plan does not need', async () => {
    const noise = Buffer.concat(Array.from({ length: 30_000 }, () => Buffer.from(randomUUID())));
    const scene = rig.scene({ files: { 'public/video.mp4': noise } });
    const seen = rig.service.github.requests.length;
    await scene.open('toast');
    const bytes = rig.service.github.requests.slice(seen).reduce((sum, request) => sum + (request.bytes ?? 0), 0);
    expect(bytes).toBeLessThan(noise.length / 10);
    const paths = rig.service.github.requests.slice(seen).map(({ url }) => url);
    const pushing = paths.slice(paths.findIndex((url) => url.endsWith('git-receive-pack')));
    expect(pushing.filter((url) => url.endsWith('git-upload-pack'))).toEqual([]);
  });
});
