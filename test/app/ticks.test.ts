import { describe, expect, it } from 'vitest';
import { readMarker, withMarker } from '../../src/render/markdown/marker.js';
import { APP_TS, DASHBOARD, isTicked, SETTINGS, useRig } from './rig.js';

const rig = useRig();
const TOAST_AREA = 'resources/js/components/ui/toast/ToastArea.vue';
const APP_BOX = `\`${APP_TS}\``;
const PACKAGE_BOX = '`package.json`';

describe('ticks', () => {
  it('applies the shown diff and what waited for it, in one commit, and an untick takes it back', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const opened = pull.headSha;
    expect(scene.changed(pull)).not.toContain(TOAST_AREA);

    await scene.tick(pull, APP_BOX);
    expect(scene.changed(pull)).not.toContain(APP_TS);
    expect(pull.body).toContain('Not applied yet: it waits for `package.json`');

    await scene.tick(pull, PACKAGE_BOX);
    expect(scene.changed(pull)).toEqual(expect.arrayContaining([TOAST_AREA, APP_TS, 'package.json']));
    expect(scene.subjects(pull)).toHaveLength(1);
    const diff = scene.repository.git('diff', 'main', pull.head, '--', APP_TS).split('\n');
    const changes = diff.filter((line) => /^[+-](?![+-])/.test(line));
    expect(changes).toEqual(["+import { showNotices } from '@/lib/notices';", '+showNotices();']);
    for (const line of changes) expect(pull.body).toContain(line);

    await scene.untick(pull, 'Tick all');
    expect(pull.headSha).toBe(opened);
    expect([isTicked(pull, APP_BOX), isTicked(pull, PACKAGE_BOX)]).toEqual([false, false]);
  });

  it('ticks all that lose nothing with one box, and lets one be taken back', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    await scene.tick(pull, 'Tick all');
    expect(scene.changed(pull)).toHaveLength(8);
    expect(pull.body).toContain('Nothing is left to decide');

    await scene.untick(pull, APP_BOX);
    expect(scene.changed(pull)).toHaveLength(7);
    expect([isTicked(pull, 'Tick all'), isTicked(pull, PACKAGE_BOX)]).toEqual([false, true]);
  });

  it('shows the new diff and asks again when the base has changed the file', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    await scene.rewrite('main', APP_TS, 'Plant Diary', 'Fern Diary');
    await scene.tick(pull, 'Tick all');
    expect(scene.changed(pull)).not.toContain(APP_TS);
    expect([isTicked(pull, APP_BOX), isTicked(pull, PACKAGE_BOX)]).toEqual([false, true]);
    expect(pull.body).toMatch(/changed after you ticked it[\s\S]*Fern Diary/);

    await scene.tick(pull, APP_BOX);
    expect(scene.file(pull.head, APP_TS)).toMatch(/Fern Diary[\s\S]*showNotices\(\)/);
    expect(pull.body).not.toContain('changed after you ticked it');
  });

  it('opens a draft on an empty commit when nothing can be applied, and readies it at the first tick', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'untouched: ask\n' } });
    const pull = await scene.open('2fa-fix');
    expect([pull.draft, scene.changed(pull), scene.subjects(pull).length]).toEqual([true, [], 1]);
    await scene.tick(pull, 'TwoFactorChallenge.vue');
    expect([pull.draft, scene.changed(pull).length]).toEqual([false, 1]);
  });

  it("records a hand merge as the owner's decision, and writes nothing", async () => {
    const scene = rig.scene();
    const pull = await scene.open('#15');
    await scene.tick(pull, DASHBOARD);
    expect(isTicked(pull, DASHBOARD)).toBe(true);
    expect(pull.body).toContain('merged by hand');
    expect(scene.changed(pull)).toEqual([]);
  });

  it('undoes the tick of someone without write access', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    const head = pull.headSha;
    rig.service.github.person(scene.repository, 'visitor', 'triage').tick(pull, PACKAGE_BOX);
    await rig.service.settle();
    expect([isTicked(pull, PACKAGE_BOX), pull.headSha]).toEqual([false, head]);
    expect(scene.replies(pull).map(({ body }) => body)).toEqual([expect.stringContaining('write access')]);
  });

  it.each([
    ['while the job pushes', { method: 'POST', path: /git-receive-pack$/ }],
    ["between the job's last read and its write", { method: 'PATCH', path: /\/pulls\/\d+$/ }],
  ])('keeps a tick that is made %s (failure 11)', async (_when, moment) => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    rig.service.github.faults.before(moment, () => scene.owner.tick(pull, APP_BOX));
    await scene.tick(pull, PACKAGE_BOX);
    expect(isTicked(pull, APP_BOX)).toBe(true);
    expect(scene.changed(pull)).toContain(APP_TS);
  });

  it('puts a tick back, with the cause, while the settings have a mistake', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    await scene.push('main', { [SETTINGS]: 'protcet: [package.json]\n' });
    await scene.tick(pull, PACKAGE_BOX);
    expect([isTicked(pull, PACKAGE_BOX), scene.changed(pull).includes('package.json')]).toEqual([false, false]);
    expect(scene.replies(pull).at(-1)?.body).toMatch(/line 1.*protect/);
  });
});

describe('take', () => {
  it("shows what is lost, takes the kit's file only after the tick, and gives it back on an untick", async () => {
    const scene = rig.scene();
    const pull = await scene.open('#15');
    expect((await scene.say('take routes/web.php', pull)).body).toContain(`Name one of \`${DASHBOARD}\``);
    const offer = await scene.say('take dashboard.vue', pull);
    expect(offer.body).toContain('-        <p>Three plants need water today.</p>');
    expect(scene.changed(pull)).toEqual([]);

    await scene.tick(offer, 'Confirm');
    expect(scene.file(pull.head, DASHBOARD)).toBe(rig.kit.repository.bytes('HEAD', DASHBOARD).toString());
    expect(offer.body).toContain('→ Taken.');

    await scene.untick(pull, DASHBOARD);
    expect(scene.changed(pull)).toEqual([]);
  });

  it('asks again when more would be lost than was shown', async () => {
    const scene = rig.scene();
    const pull = await scene.open('#15');
    const offer = await scene.say(`take ${DASHBOARD}`, pull);
    await scene.rewrite('main', DASHBOARD, 'Three plants', 'Four ferns');
    await scene.tick(offer, 'Confirm');
    expect(scene.changed(pull)).toEqual([]);
    expect(offer.body).toMatch(/nothing was done[\s\S]*Four ferns/);
    expect(isTicked(offer, 'Confirm')).toBe(false);
  });
});

describe('the marker', () => {
  it('is named when damaged, and written again, with the ticks, when the feature is asked for', async () => {
    const scene = rig.scene();
    const pull = await scene.open('toast');
    scene.owner.edit(pull, pull.body.replace(/(upgrade-kit:1 )\w/, '$1--'));
    await scene.tick(pull, PACKAGE_BOX);
    expect(scene.replies(pull).map(({ body }) => body)).toEqual([expect.stringContaining('is damaged')]);

    expect((await scene.say('toast')).body).toContain('Already open as #2');
    expect(scene.changed(pull)).toContain('package.json');
    expect(scene.repository.pulls).toHaveLength(1);
  });

  it('cannot send a push to another branch', async () => {
    const scene = rig.scene();
    const [pull, main] = [await scene.open('toast'), scene.repository.tip()];
    const marker = readMarker(pull.body);
    if (marker?.kind !== 'pull') throw new Error('The pull request has no marker.');
    scene.owner.edit(pull, withMarker({ ...marker, branch: 'main', head: main }, pull.body));
    await scene.tick(pull, PACKAGE_BOX);
    expect(scene.repository.tip()).toBe(main);
    expect(scene.changed(pull)).toContain('package.json');
  });
});
