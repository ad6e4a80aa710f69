import { describe, expect, it } from 'vitest';
import { CONTROLLER, HOME, LOGIN, method, phpClass, ROUTES, TITLE, vue } from './base-kit.js';
import { build, fileOf } from './scenario.js';

describe('what moves to another file', () => {
  const TIP = 'resources/js/components/Tip.vue';
  const base = { [TIP]: vue('', '<TipProvider><Tip /></TipProvider>') };
  const changes = {
    'Fix tips': {
      [TIP]: ['<TipProvider><Tip /></TipProvider>', '<Tip />'],
      [HOME]: ['<p>One</p>', '<TipProvider><p>One</p></TipProvider>'],
    },
  };

  it('stays, as a provider, until that file has it', async () => {
    const { plan, apply, applyClean } = build({ base, changes, owner: { [HOME]: ['Five', 'Mine'] } });
    const planned = await plan();
    expect((await apply(planned)).files).toEqual({});
    expect(Object.keys((await applyClean(planned)).files)).toEqual([TIP, HOME]);
  });

  it('stays for good when the owner removed that file', async () => {
    const { plan, applyClean } = build({ base, changes, owner: { [HOME]: null } });
    const planned = await plan();
    expect(fileOf(planned, TIP).note).toContain('take over TipProvider');
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('stays, as a middleware, until the route has it', async () => {
    const guard = "$this->middleware('password.confirm');";
    const { plan } = build({
      base: { [CONTROLLER]: phpClass('App\\Http\\Controllers', 'HomeController', method('show', guard, 'return 1;')) },
      changes: {
        'Fix the guard': {
          [CONTROLLER]: [`        ${guard}\n`, ''],
          [ROUTES]: ["->name('home')", "->middleware('password.confirm')->name('home')"],
        },
      },
      owner: { [ROUTES]: ["'about', 'about'", "'about-us', 'about'"] },
    });
    expect(fileOf(await plan(), CONTROLLER).waitsFor).toEqual([`file:${ROUTES}`]);
  });
});

describe('a new default of a prop', () => {
  const base = {
    [TITLE]: vue("withDefaults(defineProps<{ text: string; size?: string }>(), {\n    size: 'large',\n});", '<h1 />'),
  };
  const explicit = ['<PageTitle ', '<PageTitle size="large" '];
  const changes = { 'Fix sizes': { [TITLE]: ["'large'", "'small'"], [HOME]: explicit, [LOGIN]: explicit } };

  it('waits for the files that relied on the old one', async () => {
    const { plan } = build({ base, changes, owner: { [HOME]: ['Five', 'Mine'] } });
    expect(fileOf(await plan(), TITLE).waitsFor).toEqual([`file:${HOME}`]);
  });

  it.each([
    ['<PageTitle text="Shop" />', 'needs-hand'],
    ['<PageTitle text="Shop" :size="size" />', 'automatic'],
  ])("with the owner's %s is %s", async (tag, state) => {
    const { plan } = build({ base, changes, owner: { 'resources/js/pages/Shop.vue': vue('', tag) } });
    expect((await plan()).state).toBe(state);
  });
});

describe('code that the kit can do without', () => {
  it.each([
    ["'password' => 'hashed',", 'automatic'],
    ["// 'password' => 'hashed',", 'needs-hand'],
  ])('is hashing: with %s in the model, the change is %s', async (cast, state) => {
    const user = 'app/Models/User.php';
    const { plan } = build({
      base: {
        [user]: phpClass('App\\Models', 'User', method('casts', 'return [', "'password' => 'hashed',", '];')),
        [CONTROLLER]: phpClass('App\\Http\\Controllers', 'HomeController', method('show', 'save(Hash::make($word));')),
      },
      changes: { 'Fix double hashing': { [CONTROLLER]: ['Hash::make($word)', '$word'] } },
      owner: { [user]: ["'password' => 'hashed',", cast] },
    });
    expect((await plan()).state).toBe(state);
  });

  it.each([
    ['react-compiler', 'automatic'],
    ['macros', 'not-applicable'],
  ])('is memoizing: with the %s plugin, the change is %s', async (plugin, state) => {
    const hook = 'resources/js/hooks/use-codes.ts';
    const { plan } = build({
      base: {
        'vite.config.ts': "export default { plugins: ['babel-plugin-react-compiler'] };\n",
        [hook]: 'export const useCodes = () => useCallback(() => load(), []);\n',
      },
      changes: { 'Fix hooks': { [hook]: ['useCallback(() => load(), [])', '() => load()'] } },
      owner: { 'vite.config.ts': ['react-compiler', plugin] },
    });
    expect((await plan()).state).toBe(state);
  });
});

it('never gives a class the name that it has in a renamed file', async () => {
  const [old, renamed] = ['app/Livewire/TwoFactor.php', 'app/Livewire/Security.php'];
  const kept = ['enable', 'disable', 'confirm', 'reset'].map((name) => method(name, `$this->${name}Codes();`));
  const withMethods = (name, ...added) => phpClass('App\\Livewire', name, [...kept, ...added].join('\n\n'));
  const { plan, applyClean } = build({
    base: { [old]: withMethods('TwoFactor') },
    changes: {
      'Add a security page': { [old]: null, [renamed]: withMethods('Security', method('save', '$this->store(1);')) },
      'Fix saving': { [renamed]: ['store(1)', 'store(2)'] },
    },
  });
  const planned = await plan();
  expect(planned.state).toBe('needs-hand');
  expect((await applyClean(planned)).files).toEqual({});
});

it('brings the barrel file along with the module that it passes on', async () => {
  const [index, ui] = ['resources/js/types/index.ts', 'resources/js/types/ui.ts'];
  const theme = "export type Theme = 'light' | 'dark';\n";
  const user = 'export type User = {\n    name: string;\n    email: string;\n};\n';
  const { plan, applyClean } = build({
    base: { [index]: `${theme}\n${user}` },
    changes: {
      'Split the types': { [index]: [theme, "export type * from './ui';\n"], [ui]: theme },
      'Add sizes': {
        [ui]: `${theme}export type Size = 'small';\n`,
        [TITLE]: ['defineProps<{', "import type { Size } from '@/types';\n\ndefineProps<{ size?: Size;"],
      },
    },
  });
  expect(Object.keys((await applyClean(await plan())).files)).toEqual([TITLE, index, ui]);
});
