import { describe, expect, it } from 'vitest';
import { ADD_BADGE, BADGE, importing, USE_BADGE } from './badge.js';
import { CONTROLLER, composer, FORMAT, HOME, LOGIN, ROUTES, TITLE, vue } from './base-kit.js';
import { build, fileOf, tick } from './scenario.js';

describe('a file waits for what it needs', () => {
  it('for a package, also through another file', async () => {
    const { plan, apply } = build({ changes: { 'Add a badge': { ...ADD_BADGE, [HOME]: ['Two', 'Second'] } } });
    const planned = await plan();
    expect([BADGE, LOGIN].map((path) => fileOf(planned, path).waitsFor)).toEqual([
      ['file:package.json'],
      ['file:package.json'],
    ]);
    expect(Object.keys((await apply(planned)).files)).toEqual([HOME]);
    const { files, resolution } = await apply(planned, tick(planned, 'file:package.json'));
    expect(Object.keys(files)).toEqual(['package.json', BADGE, HOME, LOGIN]);
    expect(resolution).toMatchObject({ complete: true, manifests: ['package.json'] });
  });

  it.each([
    [
      'a named export',
      FORMAT,
      ['export function lower', 'export const DASH = 1;\n\nexport function lower'],
      ['toUpperCase', 'trim'],
      importing("import { DASH } from '@/lib/format';", '{{ DASH }}'),
    ],
    [
      "a component's new prop",
      TITLE,
      ['text: string', 'text: string; size?: string'],
      ['my-4', 'my-8'],
      ['text="Log in"', 'text="Log in" size="small"'],
    ],
    [
      'a route that Wayfinder generates from',
      ROUTES,
      ["Route::view('about'", "Route::view('help', 'help')->name('help.show');\nRoute::view('about'"],
      ["'/'", "'/start'"],
      importing("import { show } from '@/routes/help';", '<a :href="show().url" />'),
    ],
    [
      'a prop from the server',
      CONTROLLER,
      ["'Hello',", "'Hello',\n            'canInvite' => true,"],
      ['function show()', 'function show($request)'],
      ['<hr />', '<hr v-if="canInvite" />'],
    ],
  ])('for %s in a customized file', async (_, supplier, change, customization, use) => {
    const { plan, apply } = build({
      base: { 'composer.json': composer({ 'laravel/wayfinder': '^0.1' }) },
      changes: { 'Add it': { [supplier]: change, [LOGIN]: use } },
      owner: { [supplier]: customization },
    });
    const planned = await plan();
    expect(fileOf(planned, LOGIN)).toMatchObject({ action: 'apply', waitsFor: [`file:${supplier}`] });
    expect((await apply(planned)).files).toEqual({});
  });

  it('for the types that its commit adds to a package', async () => {
    const globals = 'resources/js/types/global.d.ts';
    const { plan } = build({
      base: { [LOGIN]: vue("import { usePage } from '@inertiajs/vue3';\n\nconst page = usePage<Shared>();", '<hr />') },
      changes: { 'Type pages': { [globals]: "declare module '@inertiajs/core' {}\n", [LOGIN]: ['<Shared>', ''] } },
      owner: { [globals]: 'declare const mine: string;\n' },
    });
    expect(fileOf(await plan(), LOGIN).waitsFor).toContain(`hand:${globals}`);
  });

  it('for the users of what it takes away', async () => {
    const { plan } = build({
      base: {
        [LOGIN]: vue("import { lower } from '@/lib/format';", '<p>{{ lower(name) }}</p>', '<hr />', '<p>Bye</p>'),
      },
      changes: {
        'Fix names': {
          [FORMAT]: ['function lower', 'function small'],
          [LOGIN]: ['{ lower }', '{ small }', 'lower(name)', 'small(name)'],
        },
      },
      owner: { [LOGIN]: ['Bye', 'Mine'] },
    });
    expect(fileOf(await plan(), FORMAT).waitsFor).toEqual([`file:${LOGIN}`]);
  });
});

describe("taking upstream's whole file", () => {
  const take = (planned) => {
    const { id, fingerprint } = planned.items.find(({ kind }) => kind === 'hand');
    return { [id]: { choice: 'take', fingerprint } };
  };

  it('waits for what that file needs', async () => {
    const { plan, apply } = build({
      changes: { 'Add a badge': ADD_BADGE },
      owner: { [LOGIN]: ['<hr />', '<Mine />'] },
    });
    const planned = await plan();
    expect((await apply(planned, { ...tick(planned, 'adopt'), ...take(planned) })).files).toEqual({});
    const { files } = await apply(planned, { ...tick(planned, 'adopt', 'file:package.json'), ...take(planned) });
    expect(files[LOGIN]).toContain('<StatusBadge />');
  });

  it('is not on offer when that file imports one which the owner removed', async () => {
    const owner = { [TITLE]: null, [HOME]: vue('', '<p>Mine</p>') };
    const { plan, apply } = build({ changes: { 'Fix a line': { [HOME]: ['Two', 'Second'] } }, owner });
    const planned = await plan();
    expect([planned.items[0].take, (await apply(planned, take(planned))).files]).toEqual([null, {}]);
  });
});

describe('a file is left to the owner', () => {
  it.each([
    [
      'an export',
      { [FORMAT]: ['function lower', 'function small'] },
      'resources/js/mine.ts',
      "import { lower } from '@/lib/format';\n",
    ],
    ['a route', { [ROUTES]: ["name('about')", "name('story')"] }, 'app/Mine.php', "<?php\n\nreturn route('about');\n"],
  ])('when it takes away %s that their own file uses', async (_, change, path, text) => {
    const { plan, applyClean } = build({ changes: { 'Fix the name': change }, owner: { [path]: text } });
    const planned = await plan();
    expect(planned.items).toMatchObject([{ kind: 'hand', summary: expect.stringContaining(path) }]);
    expect((await applyClean(planned)).files).toEqual({});
  });

  it.each([
    ['a file that they removed', { [FORMAT]: null }, "import { upper } from '@/lib/format';", /removed/],
    ['Wayfinder, which they do not use', {}, "import { home } from '@/routes';", /Wayfinder/],
  ])('when it needs %s', async (_, owner, line, note) => {
    const changes = {
      'Adopt Wayfinder': { 'composer.json': composer({ 'laravel/wayfinder': '^0.1' }) },
      'Add it': { [LOGIN]: importing(line, '<br />'), [HOME]: ['Two', 'Second'] },
    };
    const { plan, applyClean } = build({ changes, owner });
    const planned = await plan();
    expect(fileOf(planned, LOGIN)).toMatchObject({ item: `hand:${LOGIN}`, note: expect.stringMatching(note) });
    expect(Object.keys((await applyClean(planned)).files)).toEqual([HOME]);
  });
});

it("adds no module that would take over the imports of the owner's own", async () => {
  const { plan, applyClean } = build({
    changes: { 'Add dates': { 'resources/js/lib/dates.ts': 'export const today = 1;\n' } },
    owner: { 'resources/js/lib/dates/index.ts': 'export const mine = 1;\n' },
  });
  const planned = await plan();
  expect(planned.state).toBe('needs-hand');
  expect((await applyClean(planned)).files).toEqual({});
});

describe('parallel implementations', () => {
  const changes = { 'Add a badge': { [BADGE]: vue('', '<b>New</b>'), [LOGIN]: USE_BADGE } };

  it.each([
    ['the app has its own', { owner: { 'resources/js/shared/BadgeStatus.vue': vue('', '<i>Mine</i>') } }],
    ['no call site can be changed', { owner: { [LOGIN]: ['<hr />', '<MyBadge />'] } }],
    ['a call site differs under untouched: ask', { settings: { untouched: 'ask' } }],
  ])('hold the whole feature behind one item when %s', async (_, options) => {
    const { plan, apply } = build({ changes, ...options });
    const planned = await plan();
    expect((await apply(planned)).files).toEqual({});
    expect(Object.keys((await apply(planned, tick(planned, 'adopt'))).files)).toContain(BADGE);
  });

  it('are not seen where a call site merges', async () => {
    const planned = await build({ changes, owner: { [LOGIN]: ['Log in', 'Welcome'] } }).plan();
    expect(planned.items.map(({ kind }) => kind)).toEqual(['merge']);
  });
});

it.each([
  ['a changed default', ['app_session', 'app-session'], /SESSION_COOKIE.*logged out/],
  [
    'a renamed variable',
    ['SESSION_DRIVER', 'SESSION_STORE_DRIVER'],
    /no longer has SESSION_DRIVER.*SESSION_STORE_DRIVER/,
  ],
])('warns of %s', async (_, edit, warning) => {
  const planned = await build({ changes: { 'Sync skeleton': { 'config/session.php': edit } } }).plan();
  expect(planned.warnings).toEqual([expect.stringMatching(warning)]);
});
