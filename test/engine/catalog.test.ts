import { describe, expect, it } from 'vitest';
import { catchUp } from '../../src/apply/catch-up.js';
import { FORMAT, HOME, HOME_TEST, LOGIN, TITLE, vue } from './base-kit.js';
import { build, commitEdits, IDENTITY } from './scenario.js';

const BADGE = 'resources/js/components/Badge.vue';
const CHANGES = {
  'feat: Teams support': { [HOME_TEST]: ['test_home', 'test_start'] },
  'Add a badge (#12)': { [BADGE]: vue('', '<b>New</b>') },
  'Update workflow': { [LOGIN]: ['name="email"', 'name="email" required'] },
  'Add a docblock': { [FORMAT]: ['export function upper', '/** Shouts. */\nexport function upper'] },
  'Fix the badge colour': { [BADGE]: ['<b>', '<b class="red">'] },
  'Update from Maestro': { [TITLE]: ['text-xl', 'text-2xl'] },
  'Try a shorter page': { [HOME]: ['<p>Three</p>', '<p>3</p>'] },
  'Tidy up': { [HOME]: ['<p>3</p>', '<p>Three</p>'] },
};

describe('the catalog', () => {
  it('judges by the diff, titles empty subjects, cancels reverts and links follow-ups', async () => {
    const { open, shas } = build({ changes: CHANGES });
    const { features } = await open();
    expect(features.map(({ id, kind, title }) => [id, kind, title])).toEqual([
      ['badge', 'feature', 'Add a badge'],
      ['page-title', 'fix', 'Update PageTitle'],
      ['fix-badge-colour', 'fix', 'Fix the badge colour'],
      ['login', 'fix', 'Update Login'],
      ['maintenance', 'maintenance', 'Maintenance'],
    ]);
    expect(features[0]).toMatchObject({ pullRequest: 12, date: '2026-01-03', followUps: [{ id: 'fix-badge-colour' }] });
    expect(features.at(-1).commits).toEqual([shas[0], shas[3]]);
  });

  it('offers a revert to an app that has the reverted change', async () => {
    const plans = await (await build({ changes: CHANGES, installedAfter: 7 }).open()).catalog();
    expect(plans.filter(({ state }) => state !== 'present').map(({ files }) => files[0].path)).toEqual([HOME]);
  });

  it('reads a merge as its whole difference, under the title of its pull request', async () => {
    const { upstream, open } = build({});
    upstream.git('switch', '--create', 'topic');
    commitEdits(upstream, 'wip', { [HOME]: ['Two', 'Second'] });
    commitEdits(upstream, 'wip', { [LOGIN]: ['<hr />', '<br />'] });
    upstream.git('switch', 'main');
    upstream.git('merge', '--no-ff', 'topic', '-m', 'Merge pull request #7 from acme/topic\n\nFix two pages');
    const [plan, ...others] = await (await open()).catalog();
    expect([plan.feature.title, plan.feature.pullRequest, plan.files.length, others]).toEqual([
      'Fix two pages',
      7,
      2,
      [],
    ]);
  });

  it('keeps ids when upstream repeats a subject', async () => {
    const { upstream, open, shas } = build({ changes: { 'Fix a line': { [HOME]: ['Two', 'Second'] } } });
    const later = commitEdits(upstream, 'Fix a line', { [HOME]: ['Five', 'Fifth'] });
    expect((await open()).features.map(({ id, commits }) => [id, commits[0]])).toEqual([
      [`fix-line-${later.slice(0, 7)}`, later],
      ['fix-line', shas[0]],
    ]);
  });

  it('keeps to the window and the ignore setting, and warns of a name there that fits nothing', async () => {
    const warnings = [];
    const settings = { window: 4, ignore: ['page-title', 'nothing-like-it'] };
    const upgrader = await build({ changes: CHANGES, settings, onWarning: (text) => warnings.push(text) }).open();
    expect(upgrader.features.map(({ id }) => id)).toEqual(['fix-badge-colour']);
    expect(warnings).toEqual([expect.stringContaining('nothing-like-it')]);
  });

  it('finds a feature by id, alias, words, commit and pull request', async () => {
    const toast = { 'Add toast notifications across all starter kits': { 'resources/js/toast.ts': 'export {};\n' } };
    const { open, shas } = build({ changes: { ...CHANGES, ...toast }, settings: { window: 8 } });
    const upgrader = await open();
    const found = (name) => upgrader.find(name).feature?.commits;
    expect(['Badge', '#12', '12', 'add badge', shas[1].slice(0, 7)].map(found)).toEqual(Array(5).fill([shas[1]]));
    expect(['`TOAST`', 'toasts'].map(found)).toEqual([[shas[8]], [shas[8]]]);
    expect([shas[0], shas[3]].map(found)).toEqual([[shas[0]], [shas[3]]]);
    expect(upgrader.find('update')).toMatchObject({ outcome: 'ambiguous' });
    expect(upgrader.find('taost').nearest[0].id).toBe('toast');
  });

  it('plans the Maintenance entry as one feature', async () => {
    const { plan, apply } = build({ changes: CHANGES });
    expect(Object.keys((await apply(await plan('maintenance'))).files)).toEqual([FORMAT, HOME_TEST]);
  });
});

describe('catch-up', () => {
  const run = async (scenario, decide) =>
    catchUp({ upgrader: await scenario.open(), repository: scenario.repository, identity: IDENTITY, decide });
  const owner = {
    [LOGIN]: ['name="email"', 'name="phone" type="tel"', '<input name="phone"', '<Phone name="phone"'],
    [TITLE]: ['my-4', 'my-8'],
  };

  it('commits all that comes in whole, oldest first, and leaves nothing of it to offer', async () => {
    const scenario = build({
      changes: { ...CHANGES, 'Fix the fourth line': { [HOME]: ['Four', 'Fourth'] } },
      owner: { [TITLE]: owner[TITLE], [HOME]: ['Four', 'Mine'] },
    });
    const { head, steps, left } = await run(scenario);
    expect(steps.map(({ plan }) => plan.feature.id)).toEqual(['badge', 'login', 'fix-badge-colour', 'page-title']);
    expect(left.map(({ feature }) => feature.id)).toEqual(['fix-fourth-line']);
    expect(scenario.app.git('rev-list', '--count', `HEAD..${head}`)).toBe('4');
    scenario.app.git('reset', '--hard', head);
    const again = await run(scenario);
    expect([again.steps, again.left.length]).toEqual([[], 1]);
  });

  it('changes no customized file without a yes', async () => {
    const { steps } = await run(build({ changes: CHANGES, owner }), () => ({}));
    expect(steps.map(({ plan }) => plan.feature.id)).toEqual(['badge', 'fix-badge-colour']);
  });
});
