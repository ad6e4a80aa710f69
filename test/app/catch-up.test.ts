import { describe, expect, it } from 'vitest';
import type { Pull } from '../support/github/records.js';
import { APP_TS, DASHBOARD, isTicked, LOGIN, useRig } from './rig.js';

const rig = useRig();

describe('catch-up', () => {
  it('shows the diffs of customized files, and after the tick opens one pull request with a commit each', async () => {
    const scene = rig.scene();
    const offer = await scene.say('catch-up');
    expect([...scene.repository.branches.keys()]).toEqual(['main']);
    expect(offer.body).toMatch(/Not included[\s\S]*greeting/);
    const shown = offer.body;

    await scene.tick(offer, 'Confirm');
    expect(scene.repository.pulls).toHaveLength(1);
    const pull = scene.repository.pulls[0] as Pull;
    expect(scene.subjects(pull).join('\n')).toMatch(/reveals the password[\s\S]*Toast[\s\S]*2FA[\s\S]*tab order/);
    expect(offer.body).toContain(`Opened #2: ${scene.subjects(pull).length} commits.`);
    expect(scene.changed(pull)).not.toContain(DASHBOARD);
    const diff = scene.repository.git('diff', 'main', pull.head, '--', APP_TS, LOGIN, 'package.json');
    const lines = diff.split('\n').filter((line) => /^[+-](?![+-])/.test(line));
    expect(lines.length).toBeGreaterThan(5);
    for (const line of lines) expect(shown).toContain(line);

    expect((await scene.say('catch-up\n/upgrade-kit toast')).body.match(/open as #2/g)).toHaveLength(2);
    await scene.untick(pull, '`toast`');
    expect(scene.changed(pull)).not.toContain(APP_TS);
    expect(scene.changed(pull)).toContain(LOGIN);

    scene.owner.merge(pull);
    const catalog = (await scene.say('list')).body;
    expect(catalog).toMatch(/- \[ \] .*`toast`/);
    expect(catalog).not.toMatch(/- \[ \] .*2FA/);
  });

  it('asks again when a diff has changed since the offer', async () => {
    const scene = rig.scene();
    const offer = await scene.say('catch-up');
    await scene.rewrite('main', APP_TS, 'Plant Diary', 'Fern Diary');
    await scene.tick(offer, 'Confirm');
    expect(scene.repository.pulls).toEqual([]);
    expect(offer.body).toMatch(/nothing was done[\s\S]*Fern Diary/);
    expect(isTicked(offer, 'Confirm')).toBe(false);

    await scene.tick(offer, 'Confirm');
    expect(scene.file('starter-kit-upgrade/catch-up', APP_TS)).toMatch(/Fern Diary[\s\S]*showNotices\(\)/);
  });
});
