import { describe, expect, it } from 'vitest';
import { dropBlocks, stripMarkers } from '../../src/kits/installer/chisel-markers.js';
import { BASE_KIT, composer, FORTIFY, HOME, HOME_TEST, json, LOGIN, vue } from './base-kit.js';
import { build, fileOf, statuses } from './scenario.js';

const REGISTER = 'resources/js/pages/auth/Register.vue';
const marked = (tag, line) => `<!-- @chisel-${tag} -->\n        ${line}\n        <!-- @end-chisel-${tag} -->`;
const CHISEL = {
  'chisel.php': `<?php
return Chisel::script(__DIR__)->selected('auth_features', 'registration',
    then: function ($c) use ($paths) { $c->files($paths['login'])->removeSectionMarkers('registration'); },
    else: function ($c) use ($paths) { $c->files($paths['register'])->delete(); },
);
`,
  'chisel-paths.php': `<?php\n\nreturn ['login' => '${LOGIN}', 'register' => '${REGISTER}'];\n`,
  'app/Console/Commands/InstallFeaturesCommand.php': '<?php\n',
  'README.md': '# A kit with choices\n',
  'composer.json': composer(
    { 'laravel/chisel': '^0.1' },
    { scripts: { 'post-update-cmd': ['@php artisan install:features'] } },
  ),
  [FORTIFY]: [
    'Features::registration(),',
    '/* @chisel-registration */\n        Features::registration(),\n        /* @end-chisel-registration */',
    'Features::resetPasswords(),',
    'Features::resetPasswords(),\n        Features::updatePasswords(),',
  ],
  [LOGIN]: ['<hr />', `<br />\n        ${marked('registration', '<a href="/register">Sign up</a>')}`],
  [REGISTER]: vue('', '<p>Join</p>'),
};

describe('Chisel', () => {
  it('leaves no script, marker, hook or README in a live app', async () => {
    const { plan, applyClean } = build({ changes: { 'Add choices': CHISEL } });
    const { files } = await applyClean(await plan());
    expect(Object.keys(files).filter((path) => path !== 'composer.json')).toEqual([FORTIFY, LOGIN, REGISTER]);
    expect(files[LOGIN]).toContain('<br />\n        <a href="/register">Sign up</a>\n');
    expect(JSON.stringify(files)).not.toMatch(/chisel|install:features/);
  });

  it.each([
    ['removed', ['        Features::registration(),\n', '']],
    ['commented out', ['Features::registration(),', '// Features::registration(),']],
  ])('never reopens a registration that was %s', async (_, edit) => {
    const { plan, applyClean } = build({ changes: { 'Add choices': CHISEL }, owner: { [FORTIFY]: edit } });
    const planned = await plan();
    expect(statuses(planned)[REGISTER]).toBe('new removed skip');
    const { files } = await applyClean(planned);
    expect(files[FORTIFY]).toContain('updatePasswords');
    expect(files[FORTIFY]).not.toMatch(/^\s*Features::registration/m);
    expect(files[LOGIN]).toBe(BASE_KIT[LOGIN].replace('<hr />', '<br />'));
  });

  it('does not take surviving markers for a customization', async () => {
    const changes = { 'Add choices': CHISEL, 'Fix the title': { [LOGIN]: ['Log in', 'Sign in'] } };
    expect(statuses(await build({ changes, installedAfter: 1 }).plan())).toEqual({
      [LOGIN]: 'differs untouched apply',
    });
  });

  it('has nothing to offer for a change to the installer alone', async () => {
    const planned = await build({ changes: { 'Fix the redirect': { 'chisel.php': '<?php\n' } } }).plan();
    expect(planned).toMatchObject({ state: 'not-applicable', files: [] });
  });

  it.each([
    ['type A = { a: 1 } /* @chisel-x */ & B /* @end-chisel-x */;', 'type A = { a: 1 } & B;', 'type A = { a: 1 } ;'],
    ['<p>\n  {/* @chisel-x */}\n  <B />\n  {/*@end-chisel-x*/}\n</p>', '<p>\n  <B />\n</p>', '<p>\n</p>'],
    ['a\n{{-- @chisel-x --}}\nb\n{{-- @end-chisel-x --}}\n', 'a\nb\n', 'a\n'],
  ])('keeps or drops %j', (text, kept, declined) => {
    expect([stripMarkers(text), dropBlocks(text, 'x'), dropBlocks(text, 'other')]).toEqual([kept, declined, text]);
  });
});

describe('Pest', () => {
  const changes = {
    'Fix the status': {
      [HOME_TEST]: ['assertStatus(200)', 'assertOk()'],
      'tests/Feature/NewTest.php': BASE_KIT[HOME_TEST].replace('Home', 'New'),
      [HOME]: ['Two', 'Second'],
    },
  };

  it('never gets its tests turned back into classes', async () => {
    const owner = {
      'tests/Pest.php': '<?php\n',
      [HOME_TEST]: "<?php\n\ntest('home', fn () => $this->get('/')->assertStatus(200));\n",
    };
    const { plan, applyClean, app } = build({ changes, owner });
    const planned = await plan();
    expect(fileOf(planned, HOME_TEST)).toMatchObject({ action: 'skip', note: expect.stringContaining('Pest') });
    const { files, commit } = await applyClean(planned);
    expect(Object.keys(files)).toEqual([HOME]);
    app.git('reset', '--hard', commit);
    expect((await plan()).state).toBe('present');
  });

  it('is no reason to skip tests in an app without it', async () => {
    const { plan, apply } = build({ changes });
    expect(Object.keys((await apply(await plan())).files)).toHaveLength(3);
  });
});

describe('Livewire', () => {
  const component = (body) =>
    `<?php\n\nuse Livewire\\Component;\n\nnew class extends Component {};\n?>\n\n<div>\n    ${body}\n</div>\n`;
  const [profile, modal, panel] = ['pages/profile', 'pages/modal', 'components/panel'].map(
    (name) => `resources/views/${name}.blade.php`,
  );
  const bolt = (path) => path.replace(/[^/]+$/, '⚡$&');
  const base = {
    'composer.json': json({
      name: 'laravel/livewire-starter-kit',
      require: { 'livewire/flux': '^2.9', 'livewire/livewire': '^4.0' },
    }),
    'package.json': json({}),
    'rename_livewire_files.php': '<?php\n',
    [profile]: component('<p>Profile</p>'),
  };
  const changes = {
    'Add a panel': { [panel]: '<section>{{ $slot }}</section>\n' },
    'Add a modal': {
      [profile]: ['</p>', '</p>\n    <livewire:pages::modal />'],
      [modal]: component('<x-panel>Sure?</x-panel>'),
    },
  };

  it.each([
    ['with a bolt', bolt],
    ['without one', (path) => path],
  ])(
    'edits and adds components %s, as the app names them, and brings the Blade component that they use',
    async (_, name) => {
      const owner = { 'rename_livewire_files.php': null, [profile]: null, [name(profile)]: base[profile] };
      const { plan, applyClean } = build({ kit: 'livewire', base, changes, owner });
      const planned = await plan();
      expect(fileOf(planned, name(profile))).toMatchObject({
        reason: 'untouched',
        upstreamPath: profile,
        waitsFor: ['earlier'],
      });
      expect(Object.keys((await applyClean(planned)).files)).toEqual([panel, name(modal), name(profile)]);
    },
  );
});
