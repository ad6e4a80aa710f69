import { describe, expect, it } from 'vitest';
import type { Pull } from '../support/github/records.js';
import { APP_TS, isTicked, SETTINGS, useRig } from './rig.js';

const rig = useRig();

describe('asking for features', () => {
  it('opens one pull request of one commit for each, and leaves customized files and manifests alone', async () => {
    const scene = rig.scene();
    const main = scene.repository.tip();
    const command = scene.owner.comment(scene.issue, 'Hello!\r\n/upgrade-kit `Toast`, 2FA-fix\r\nThanks.');
    await rig.service.settle();

    const [toast, fix] = scene.repository.pulls as [Pull, Pull];
    expect(scene.repository.pulls.map(({ head }) => head)).toEqual([
      'starter-kit-upgrade/toast',
      expect.stringMatching(/^starter-kit-upgrade\/2fa/),
    ]);
    expect(scene.subjects(toast)).toEqual([expect.stringMatching(/^starter-kit-upgrade: Toast/)]);
    expect(scene.repository.git('diff', '--shortstat', 'main', fix.head)).toBe('1 file changed, 1 insertion(+)');
    expect(scene.changed(toast)).toContain('app/Http/Controllers/Settings/ProfileController.php');
    for (const path of ['package.json', APP_TS]) {
      expect(scene.changed(toast)).not.toContain(path);
      expect(isTicked(toast, `\`${path}\``)).toBe(false);
    }
    expect(toast.body).toContain('+showNotices();');
    expect(toast.body).toContain('Starter Kit Upgrade Report');
    expect(scene.repository.tip()).toBe(main);
    expect(command.reactions).toHaveLength(1);
    expect(scene.replies().map(({ body }) => body)).toEqual([
      expect.stringMatching(/Opened #2: \d of 8 files applied, 2 boxes to tick\.[\s\S]*Opened #3: 1 of 1 file applied/),
    ]);

    const heads = [toast.headSha, fix.headSha];
    expect((await scene.say(`toast, ${rig.kit.commits.twoFactorFix}`)).body).toMatch(/open as #2[\s\S]*open as #3/);
    expect(scene.repository.pulls.map(({ headSha }) => headSha)).toEqual(heads);
  });

  it('offers boxes for an ambiguous name and the nearest ids for an unknown one, and goes on with the rest', async () => {
    const scene = rig.scene();
    const reply = await scene.say('password, tosat, 2fa-fix');
    expect(reply.body).toMatch(/`password` fits \d features/);
    expect(reply.body).toMatch(/No feature is called `tosat`\. The nearest: `toast`/);
    expect(scene.repository.pulls).toHaveLength(1);

    await scene.tick(reply, 'reveals the password');
    expect(reply.body).toContain('→ Opened #3');
    expect(scene.repository.pulls).toHaveLength(2);
  });

  it('answers a present feature and a major bump without a pull request', async () => {
    const scene = rig.scene();
    const reply = await scene.say(`#11, ${rig.kit.commits.major.slice(0, 7)}`);
    expect(reply.body.match(/No pull request\./g)).toHaveLength(2);
    expect(reply.body).toContain('/upgrade-laravel-v13');
    expect([...scene.repository.branches.keys()]).toEqual(['main']);
  });

  it('adds the labels and reviewers of the settings, and names one that GitHub refuses', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'labels: [kit]\nreviewers: [nobody]\n' } });
    expect((await scene.say('2fa-fix')).body).toContain('GitHub refused the `reviewers` setting');
    expect(scene.repository.pulls[0]?.labels).toEqual(['kit']);
  });
});

describe('list and help', () => {
  it('lists features by cost with a box each, says its window, and opens the one that is ticked', async () => {
    const scene = rig.scene();
    const reply = await scene.say('list');
    expect(reply.body).toMatch(/last 100 commits[\s\S]*### Automatic[\s\S]*### Needs ticks[\s\S]*### Needs hands/);
    expect(reply.body).toContain('Commands and promises');
    expect(scene.repository.pulls).toEqual([]);

    await scene.tick(reply, '`toast`');
    expect(scene.repository.pulls.map(({ head }) => head)).toEqual(['starter-kit-upgrade/toast']);
    expect((await scene.say('list all')).body).toMatch(
      /whole history[\s\S]*Open pull requests \(1\)\n\n.*`toast` · #2/,
    );
  });

  it('finds a feature by name that is older than the window', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'window: 2\n' } });
    expect((await scene.say('list')).body).not.toContain('`toast`');
    const pull = await scene.open('toast');
    await scene.tick(pull, '`package.json`');
    expect(scene.changed(pull)).toContain('package.json');
  });

  it('answers help without a clone, and says where the other commands belong', async () => {
    const scene = rig.scene();
    const seen = rig.service.github.requests.length;
    expect((await scene.say('help')).body).toContain('/upgrade-kit catch-up');
    expect((await scene.say('refresh')).body).toContain('works only on a pull request that upgrade-kit opened');
    expect((await scene.say('list soon')).body).toContain('takes a number of commits');
    expect(rig.service.github.requests.slice(seen).filter(({ kind }) => kind === 'git')).toEqual([]);
  });
});

describe('who is obeyed', () => {
  it.each(['none', 'read', 'triage'] as const)('refuses someone whose role is %s', async (role) => {
    const scene = rig.scene();
    rig.service.github.person(scene.repository, 'visitor', role).comment(scene.issue, '/upgrade-kit toast');
    await rig.service.settle();
    expect(scene.replies().map(({ body }) => body)).toEqual([expect.stringContaining('write access')]);
    expect(scene.repository.pulls).toEqual([]);
  });

  it('ignores bots, edits, quotes and fenced text', async () => {
    const scene = rig.scene();
    rig.service.github.person(scene.repository, 'other[bot]', 'write').comment(scene.issue, '/upgrade-kit toast');
    scene.owner.edit(scene.owner.comment(scene.issue, 'Hello'), '/upgrade-kit toast');
    scene.owner.comment(scene.issue, '> /upgrade-kit toast\n\n```\n/upgrade-kit toast\n```');
    await rig.service.settle();
    expect(scene.repository.comments).toHaveLength(3);
    expect(scene.repository.pulls).toEqual([]);
  });
});

describe('limits', () => {
  it('refuses too many features, too large a repository and too many commands, without a clone', async () => {
    const scene = rig.scene({ size: 6000 * 1024 });
    Object.assign(rig.service.jobs, { maxFeaturesPerCommand: 2, maxCommandsPerHour: 2 });
    const seen = rig.service.github.requests.length;
    expect((await scene.say('a, b, c')).body).toContain('2 features at most, and this one names 3');
    expect((await scene.say('toast')).body).toContain("takes 6000 MB, and this server's limit is 5000 MB");
    expect((await scene.say('help')).body).toContain('limit of 2 commands an hour');
    expect(rig.service.github.requests.slice(seen).filter(({ kind }) => kind === 'git')).toEqual([]);
  });

  it("does not let strangers use up the owner's commands, or the rate limit", async () => {
    const scene = rig.scene();
    rig.service.jobs.maxCommandsPerHour = 1;
    const stranger = rig.service.github.person(scene.repository, 'stranger', 'none');
    for (let times = 0; times < 22; times++) stranger.comment(scene.issue, '/upgrade-kit help');
    await rig.service.settle();
    expect(scene.replies()).toHaveLength(20);
    expect((await scene.say('help')).body).toContain('/upgrade-kit catch-up');
  });
});
