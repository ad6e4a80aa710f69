import { describe, expect, it } from 'vitest';
import { ADD_BADGE, BADGE } from './badge.js';
import { BASE_KIT, CONTROLLER, composer, HOME, json, LOGIN, method, npm, phpClass, ROUTES, vue } from './base-kit.js';
import { build, fileOf, statuses } from './scenario.js';

describe('earlier changes', () => {
  it('come as one box, with only the steps and files that are needed', async () => {
    const { plan, apply, applyClean, shas } = build({
      changes: {
        'Fix the fifth line': { [HOME]: ['Five', 'Fifth'] },
        'Add a link': { [HOME]: ['<p>Two</p>', '<a href="/two">Go</a>'], [LOGIN]: ['<hr />', '<br />'] },
        'Fix the link': { [HOME]: ['"/two"', '"/second"'] },
      },
    });
    const planned = await plan();
    expect([planned.state, statuses(planned)]).toEqual(['needs-ticks', { [HOME]: 'differs untouched ask' }]);
    expect(planned.items).toMatchObject([{ id: 'earlier', brings: [{ commit: shas[1], paths: [HOME] }] }]);
    expect((await apply(planned)).files).toEqual({});
    expect((await applyClean(planned)).files).toEqual({ [HOME]: expect.stringMatching(/"\/second"[\s\S]*Five/) });
  });

  it('bring a file that the feature edits together with its users and its package', async () => {
    const { plan, applyClean } = build({
      changes: { 'Add a badge': ADD_BADGE, 'Fix the badge': { [BADGE]: ['<Pill />', '<Pill round />'] } },
    });
    const planned = await plan();
    expect(statuses(planned)[BADGE]).toBe('new needs-earlier ask');
    const { files } = await applyClean(planned);
    expect(Object.keys(files)).toEqual(['package.json', BADGE, LOGIN]);
    expect(files[BADGE]).toContain('<Pill round />');
  });

  it("are not needed where the change fits the file that the kit's was made from, and it is then present", async () => {
    const start = 'resources/js/pages/Start.vue';
    const more = Array.from({ length: 12 }, (_, index) => `<li>Entry number ${index} of the list</li>`);
    const { plan, applyClean, app } = build({
      changes: {
        'Rework the pages': { [HOME]: null, [start]: BASE_KIT[HOME].replace('<p>Five</p>', more.join('\n')) },
        'Fix a line': { [start]: ['Two', 'Second'] },
      },
      owner: { 'resources/js/legacy/Start.vue': '<template />\n' },
    });
    const { files, commit } = await applyClean(await plan());
    expect(files).toEqual({ [HOME]: BASE_KIT[HOME].replace('Two', 'Second') });
    app.git('reset', '--hard', commit);
    expect((await plan()).state).toBe('present');
  });

  it('do not come for a file that a wide change only touches in passing', async () => {
    const paths = [1, 2, 3, 4].map((number) => `resources/js/lib/part${number}.ts`);
    const each = (edit) => Object.fromEntries(paths.map((path) => [path, edit]));
    const { plan, applyClean } = build({
      base: each('export const size = 1;\n'),
      changes: { 'Add a badge': ADD_BADGE, 'Fix all sizes': { ...each(['1', '2']), [BADGE]: ['<Pill', '<Pill big'] } },
    });
    const planned = await plan();
    expect(statuses(planned)[BADGE]).toBe('new needs-earlier skip');
    expect(Object.keys((await applyClean(planned)).files)).toEqual(paths);
  });

  it('never adopt Fortify for the sake of a fix to it', async () => {
    const modal = 'resources/js/components/TwoFactorModal.vue';
    const { plan } = build({
      base: { 'composer.json': json({ name: 'laravel/vue-starter-kit', require: {} }) },
      changes: {
        'Add two-factor': { [modal]: vue('', '<input />'), 'composer.json': composer() },
        'Fix the focus': { [modal]: ['<input', '<input autofocus'] },
      },
    });
    expect(await plan()).toMatchObject({ state: 'not-applicable', items: [] });
  });

  it('bring a class and a page that a new route names', async () => {
    const [controller, page] = ['app/Http/Controllers/HelpController.php', 'resources/js/pages/Help.vue'];
    const { plan, applyClean } = build({
      changes: {
        'Add a page': { [page]: vue('', '<p>Help</p>'), [HOME]: ['Two', 'Second'] },
        'Add a controller': {
          [controller]: phpClass('App\\Http\\Controllers', 'HelpController', method('show', "return inertia('Help');")),
        },
        'Add a route': {
          [ROUTES]: [
            "Route::view('about'",
            "Route::get('help', [\\App\\Http\\Controllers\\HelpController::class, 'show']);\nRoute::view('about'",
          ],
        },
      },
    });
    expect(Object.keys((await applyClean(await plan())).files)).toEqual([controller, page, ROUTES]);
  });
});

describe('major bumps', () => {
  const bump = {
    'composer.json': composer({ 'inertiajs/inertia-laravel': '^3.0' }),
    [HOME]: ['<p>Two</p>', '<Slot name="two" />'],
  };
  const flash = { [CONTROLLER]: ['return Inertia', "Inertia::flash('saved', true);\n        return Inertia"] };
  const changes = {
    'Update things': bump,
    'Add a notice': flash,
    'Fix the login page': { [LOGIN]: ['<hr />', '<br />'] },
    'Fix the slot': { [HOME]: ['name="two"', 'name="second"'] },
  };
  const states = async (scenario) =>
    Object.fromEntries((await (await scenario.open()).catalog()).map(({ feature, state }) => [feature.id, state]));

  it('get the Boost advice, and block only what needs them', async () => {
    const scenario = build({ changes });
    expect(await states(scenario)).toEqual({
      'inertia-3': 'blocked',
      notice: 'blocked',
      'fix-login-page': 'automatic',
      'fix-slot': 'blocked',
    });
    expect((await scenario.plan('inertia-3')).answer).toMatch(
      /\/upgrade-inertia-v3.*composer require laravel\/boost --dev/,
    );
    expect(await scenario.plan('notice')).toMatchObject({ blockedBy: [{ name: 'Inertia 3' }], items: [] });
  });

  it('are present once the app is on that major, and are still never brought along', async () => {
    const owner = { 'composer.json': bump['composer.json'], 'package.json': npm({ '@inertiajs/vue3': '^3.0.0' }) };
    expect(await states(build({ changes, owner }))).toMatchObject({
      'inertia-3': 'present',
      notice: 'automatic',
      'fix-slot': 'needs-hand',
    });
  });

  it('are told from a minor version that the lockfile lacks, which is offered', async () => {
    const lock = json({ packages: [{ name: 'laravel/framework', version: 'v13.2.0' }] });
    const { plan } = build({
      base: { 'composer.json': composer({ 'laravel/framework': '^13.0' }) },
      changes: { 'Add rules': { [CONTROLLER]: ["'Hello'", 'Password::defaults()->toPasswordRulesString()'] } },
      owner: { 'composer.lock': lock },
    });
    const planned = await plan();
    expect(planned.items).toMatchObject([{ summary: 'Raise laravel/framework to ^13.9.0.' }]);
    expect(fileOf(planned, CONTROLLER).waitsFor).toEqual(['file:composer.json']);
  });
});
