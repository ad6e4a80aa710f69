import { describe, expect, it } from 'vitest';
import { detectApp } from '../../src/engine/upgrader.js';
import { GitFixture } from '../support/git-fixture.js';
import { BASE_KIT, composer, FORTIFY, json, npm, phpClass } from './base-kit.js';
import { build } from './scenario.js';

const detect = (scenario) => detectApp(scenario.options());
const renamed = (require = {}) => composer(require, { name: 'acme/shop' });
const model = (name, body = '') => ({ [`app/Models/${name}.php`]: phpClass('App\\Models', name, body) });
const TEAMS_TABLE = { 'database/migrations/2026_01_01_000000_create_teams_table.php': '<?php\n// teams\n' };
const TEAMS = {
  ...model('Team'),
  ...model('Membership'),
  ...model('TeamInvitation'),
  'app/Concerns/HasTeams.php': '<?php\n',
  ...TEAMS_TABLE,
};
const WITHOUT_KIT_CODE = Object.fromEntries(
  Object.keys(BASE_KIT)
    .filter((path) => /^(app|resources|routes|database)\//.test(path))
    .map((path) => [path, null]),
);

function withBranch(scenario, name, files) {
  scenario.upstream.git('switch', '--create', name, 'main');
  scenario.upstream.commit(`Start ${name}`, files);
  return scenario;
}

describe('the kit', () => {
  it.each([
    ['a renamed app', { 'composer.json': renamed() }],
    ['an app that also lists React', { 'package.json': npm({ react: '^19.0.0' }) }],
    [
      'an app with Filament added',
      { 'composer.json': renamed({ 'filament/filament': '^4.0', 'livewire/livewire': '^3.0' }) },
    ],
    [
      'an app older than Fortify',
      { [FORTIFY]: null, 'composer.json': json({ require: { 'laravel/framework': '^12.0' } }) },
    ],
  ])('is decided for %s, with the evidence', async (_, owner) => {
    const detection = await detect(build({ owner }));
    expect(detection).toMatchObject({ outcome: 'decided', app: { root: '.', kit: 'vue', variant: 'main' } });
    expect(detection.evidence.join()).toMatch(/files are unchanged from laravel\/vue-starter-kit/);
  });

  it('is decided by the first commit when nothing of it is left', async () => {
    const scenario = build({ owner: { 'composer.json': renamed() } });
    scenario.app.commit('Rewrite it all', WITHOUT_KIT_CODE);
    expect((await detect(scenario)).evidence.join()).toContain("of the app's first commit");
  });

  it.each([
    ['Breeze', renamed({ 'laravel/breeze': '^2.0' })],
    ['Jetstream', renamed({ 'laravel/jetstream': '^5.0' })],
    ['Filament', renamed({ 'filament/filament': '^4.0' })],
    ['blank starter kit', composer({}, { name: 'laravel/blank-vue-starter-kit' })],
    ['next to none', renamed()],
    ['not valid JSON', '{'],
  ])('is refused with the reason: %s', async (reason, manifest) => {
    const owner = {
      ...WITHOUT_KIT_CODE,
      'resources/js/components/ui/Card.vue': '<template />\n',
      'composer.json': manifest,
    };
    expect(await detect(build({ owner }))).toMatchObject({
      outcome: 'refused',
      message: expect.stringContaining(reason),
    });
  });

  it('is refused when package.json is not JSON', async () => {
    expect((await detect(build({ owner: { 'package.json': '{,}' } }))).message).toMatch(
      /^package.json is not valid JSON/,
    );
  });

  it('is a question when two stacks are in use, which the setting answers', async () => {
    const owner = {
      'package.json': npm({ '@inertiajs/react': '^2.0.0' }),
      'resources/js/components/ui/card.tsx': 'export {};\n',
    };
    const scenario = build({ owner });
    new GitFixture(`${scenario.dir}/react`).commit('Start', { 'resources/js/app.tsx': 'export default 1;\n' });
    expect(await detect(scenario)).toMatchObject({
      outcome: 'question',
      app: { kit: null },
      answer: { setting: 'kit', choices: ['vue', 'react'] },
    });
    expect(await detect(build({ owner, settings: { kit: 'vue' } }))).toMatchObject({ outcome: 'decided' });
  });
});

describe('the variant', () => {
  const workOs = json({ name: 'laravel/vue-starter-kit', require: { 'laravel/workos': '^0.5' } });

  it.each([
    ['teams', TEAMS],
    [
      'main',
      {
        ...model('Team', '    // Our football teams'),
        'database/migrations/2025_05_05_000000_create_teams_table.php': '<?php\n',
      },
    ],
    ['workos', { 'composer.json': workOs, [FORTIFY]: null }],
    ['workos-teams', { ...TEAMS, 'composer.json': workOs, [FORTIFY]: null }],
  ])('is %s', async (variant, owner) => {
    const scenario = withBranch(build({ owner }), 'teams', {
      ...TEAMS,
      'app/Concerns/HasTeams.php': '<?php\n// trait\n',
    });
    expect(await detect(scenario)).toMatchObject({ outcome: 'decided', app: { variant } });
  });

  it.each([
    ['Fortify and WorkOS', { 'composer.json': composer({ 'laravel/workos': '^0.5' }) }, ['main', 'workos']],
    ['a Team model without its table', model('Team'), ['main', 'teams']],
  ])('is a question for %s', async (_, owner, choices) => {
    expect(await detect(build({ owner }))).toMatchObject({
      outcome: 'question',
      app: { kit: 'vue', variant: null },
      answer: { setting: 'variant', choices },
    });
  });

  it.each([
    ['main', {}],
    ['components', { 'app/Livewire/Settings/Profile.php': '<?php\n// profile\n' }],
  ])('is %s for a Livewire app with Volt', async (variant, files) => {
    const base = {
      'composer.json': json({ require: { 'livewire/flux': '^2.0', 'livewire/volt': '^1.7' } }),
      'package.json': json({}),
    };
    const scenario = withBranch(build({ kit: 'livewire', base, owner: files }), 'components', files);
    expect(await detect(scenario)).toMatchObject({ app: { kit: 'livewire', variant } });
  });

  it.each([
    ['main', ['TwoFactor']],
    [null, ['TwoFactor', 'Profile']],
  ])('is %s for a single-file app whose owner wrote the classes %s', async (variant, names) => {
    const page = 'resources/views/livewire/settings/profile.blade.php';
    const base = { 'composer.json': json({ require: { 'livewire/flux': '^2.0' } }), 'package.json': json({}) };
    const owner = Object.fromEntries(names.map((name) => [`app/Livewire/Settings/${name}.php`, `<?php\n// ${name}\n`]));
    const changes = { 'Add a profile': { [page]: '<?php // in one file ?>\n' } };
    const scenario = build({ kit: 'livewire', base, changes, installedAfter: 1, owner });
    scenario.upstream.git('switch', '--create', 'components', 'main~1');
    scenario.upstream.commit('Add a profile', { [page]: '<form />\n' });
    expect((await detect(scenario)).app.variant).toBe(variant);
  });
});

describe("the app's folder", () => {
  it('is a question when the repository has two apps', async () => {
    const scenario = build({ root: 'shop' });
    expect(await detect(scenario)).toMatchObject({ outcome: 'decided', app: { root: 'shop' } });
    scenario.app.commit('Add another', { 'admin/artisan': '', 'admin/composer.json': '{}' });
    expect((await detect(scenario)).answer).toEqual({ setting: 'root', choices: ['admin', 'shop'] });
  });

  it('is named when the root setting is wrong', async () => {
    expect((await detect(build({ root: 'shop', settings: { root: 'web' } }))).message).toMatch(/web.*Set it to shop/);
  });
});
