import { describe, expect, it } from 'vitest';
import { catchUp } from '../../src/apply/catch-up.js';
import { BADGE, USE_BADGE } from './badge.js';
import { CONTROLLER, composer, FORTIFY, HOME, HOME_TEST, LOGIN, method, phpClass, ROUTES, vue } from './base-kit.js';
import { build, fileOf, IDENTITY } from './scenario.js';

const mine = { [HOME]: ['Five', 'Mine'] };

it('keeps what a feature removes, and the tests that it deletes, until the replacement is in', async () => {
  const { plan, apply, applyClean } = build({
    changes: { 'Add a footer': { [LOGIN]: ['        <hr />\n', ''], [HOME_TEST]: null, [HOME]: ['One', 'Footer'] } },
    owner: mine,
  });
  const planned = await plan();
  expect(fileOf(planned, HOME_TEST).waitsFor).toEqual([`file:${HOME}`]);
  expect((await apply(planned)).files).toEqual({});
  expect(Object.keys((await applyClean(planned)).files)).toEqual([HOME, LOGIN, HOME_TEST]);
});

it('names no Vite input before its file is there', async () => {
  const [config, entry] = ['vite.config.js', 'resources/js/keys.js'];
  const { plan } = build({
    base: { [config]: "export default { input: ['resources/js/lib/format.ts'] };\n" },
    changes: {
      'Add keys': {
        [config]: ["']", `', '${entry}']`],
        [entry]: "import { Keys } from 'keys';\n\nKeys.start();\n",
        'package.json': ['"vue"', '"keys": "^1.0.0",\n        "vue"'],
      },
    },
  });
  expect(fileOf(await plan(), config).waitsFor).toEqual(['file:package.json']);
});

it('adds no routes file before another one loads it', async () => {
  const added = 'routes/settings.php';
  const { plan } = build({
    changes: {
      'Add settings': {
        [added]: "<?php\n\nRoute::redirect('settings', '/');\n",
        [ROUTES]: ["->name('about');\n", "->name('about');\n\nrequire __DIR__.'/settings.php';\n"],
      },
    },
    owner: { [ROUTES]: ["get('/'", "get('/start'"] },
  });
  expect(fileOf(await plan(), added).waitsFor).toEqual([`file:${ROUTES}`]);
});

it('asks for the password again only where the app wants that', async () => {
  const check = "$this->when(Features::optionEnabled('2fa', 'confirmPassword'), 'password.confirm');";
  const { plan, applyClean } = build({
    base: {
      [CONTROLLER]: phpClass('App\\Http\\Controllers', 'HomeController', method('show', check, 'return 1;')),
      [FORTIFY]: "<?php\n\nreturn ['features' => [Features::twoFactorAuthentication(['confirmPassword' => true])]];\n",
    },
    changes: {
      'Fix the guard': {
        [CONTROLLER]: [`        ${check}\n`, ''],
        [ROUTES]: ["->name('home')", "->middleware(RequirePassword::class)->name('home')"],
      },
    },
    owner: { [FORTIFY]: ['true', 'false'] },
  });
  const planned = await plan();
  expect(fileOf(planned, ROUTES).waitsFor).toEqual([`hand:${CONTROLLER}`]);
  expect((await applyClean(planned)).files).toEqual({});
});

it('leaves a class in its namespace when an earlier change that moved it comes along', async () => {
  const [old, moved] = ['app/Actions/Rules.php', 'app/Concerns/Rules.php'];
  const rest = ['name', 'email', 'phone'].map((name) => method(name, `return ['${name}', 'required'];`));
  const rules = (namespace, rule) => phpClass(namespace, 'Rules', [method('password', rule), ...rest].join('\n\n'));
  const { plan, applyClean } = build({
    base: { [old]: rules('App\\Actions', 'return 8;') },
    changes: {
      'Move the rules': { [old]: null, [moved]: rules('App\\Concerns', 'return 10;') },
      'Fix the length': { [moved]: ['10', '12'] },
    },
  });
  expect((await applyClean(await plan())).files).toEqual({ [old]: rules('App\\Actions', 'return 12;') });
});

describe('a Livewire page', () => {
  const [CLASS, VIEW] = ['app/Livewire/TwoFactor.php', 'resources/views/livewire/two-factor.blade.php'];
  const LAYOUT = 'resources/views/layouts/app/sidebar.blade.php';
  const MESSAGE = '    <x-action-message on="saved" />\n';
  const base = {
    [CLASS]: phpClass('App\\Livewire', 'TwoFactor extends Component', method('save', "$this->dispatch('saved');")),
    [VIEW]: `<form>\n    <button>Save</button>\n${MESSAGE}</form>\n`,
    [LAYOUT]: '<body>\n    {{ $slot }}\n</body>\n',
    'resources/views/components/action-message.blade.php': "@props(['on'])\n",
  };
  const toast = {
    [CLASS]: ["$this->dispatch('saved')", "toast('Saved')"],
    [VIEW]: [MESSAGE, ''],
    [LAYOUT]: ['</body>', '    <flux:toast />\n</body>'],
  };
  const withFlux = { ...base, 'composer.json': composer({ 'livewire/flux': '^2.13.1' }) };

  it('keeps the view that its class draws by convention', async () => {
    const { plan, applyClean } = build({ base, changes: { 'Fix views': { [VIEW]: null, [HOME]: ['One', 'First'] } } });
    expect(Object.keys((await applyClean(await plan())).files)).toEqual([HOME]);
  });

  it.each([
    ['is there', {}, 'automatic'],
    ['was removed', { [LAYOUT]: null }, 'needs-hand'],
    [
      'was replaced by one that has toasts',
      { [LAYOUT]: null, 'resources/views/shell.blade.php': '<flux:toast />\n' },
      'automatic',
    ],
  ])('gives up its message for a toast when the layout %s', async (_, owner, state) => {
    expect(
      (await build({ base: withFlux, changes: { 'Add toasts': toast }, owner, settings: { kit: 'vue' } }).plan()).state,
    ).toBe(state);
  });

  it('keeps its message while the class still sends the event', async () => {
    const { plan } = build({ base, changes: { 'Fix the form': { [VIEW]: toast[VIEW] } } });
    expect(fileOf(await plan(), VIEW).note).toContain(`the message for saved, which ${CLASS} still uses`);
  });
});

it('leaves files that nothing would use out of a catch-up', async () => {
  const changes = { 'Add a badge': { [BADGE]: vue('', '<b>New</b>'), [LOGIN]: USE_BADGE } };
  const { open, repository } = build({ changes, owner: { [LOGIN]: null } });
  expect((await catchUp({ upgrader: await open(), repository, identity: IDENTITY })).steps).toEqual([]);
});

it('does not promise a security page on a WorkOS branch', async () => {
  const { plan } = build({
    base: { 'composer.json': composer({ 'laravel/workos': '^0.5' }) },
    changes: { 'Consolidate password and two-factor settings into a unified security page': { [HOME]: ['One', 'A'] } },
    settings: { variant: 'main' },
  });
  expect((await plan()).feature).toMatchObject({ title: 'Update Home', notes: [] });
});

it('gives a view no variable before something hands it over', async () => {
  const view = 'resources/views/home.blade.php';
  const { plan } = build({
    base: {
      [view]: '<p>Home</p>\n',
      [CONTROLLER]: phpClass(
        'App\\Http\\Controllers',
        'HomeController',
        method('show', 'log(1);', '', "return view('home');"),
      ),
    },
    changes: {
      'Add invitations': {
        [view]: ['Home', '{{ $invitation }}'],
        [CONTROLLER]: ["view('home')", "view('home', ['invitation' => 1])"],
      },
    },
    owner: { [CONTROLLER]: ['log(1)', 'log(2)'] },
  });
  expect(fileOf(await plan(), view).waitsFor).toEqual([`file:${CONTROLLER}`]);
});
