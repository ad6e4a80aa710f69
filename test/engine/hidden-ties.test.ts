import { describe, expect, it } from 'vitest';
import { CONTROLLER, FORTIFY, HOME, LOGIN, method, phpClass, ROUTES, TITLE, vue } from './base-kit.js';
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

describe('a feature of Fortify', () => {
  const USER = 'app/Models/User.php';
  const [SCRIPT, BUTTON] = ['resources/js/keys.js', 'resources/views/components/key.blade.php'];

  it('is turned on, and called, only once the model is ready for it', async () => {
    const { plan, apply } = build({
      base: { [USER]: phpClass('App\\Models', 'User', `    use Notifiable;\n\n${method('name', 'return 1;')}`) },
      changes: {
        'Add keys': {
          [FORTIFY]: ['Features::resetPasswords(),', 'Features::resetPasswords(),\n        Features::passkeys(),'],
          [USER]: ['use Notifiable;', 'use Notifiable, HasKeys;'],
          [SCRIPT]: "import { Passkeys } from '@laravel/passkeys';\n\nPasskeys.verify();\n",
          [BUTTON]: "@props(['submitRoute' => 'passkey.login'])\n\n<a href=\"{{ route($submitRoute) }}\">Key</a>\n",
        },
      },
      owner: { [USER]: ['return 1;', 'return 2;'] },
    });
    const planned = await plan();
    for (const path of [FORTIFY, SCRIPT, BUTTON]) expect(fileOf(planned, path).waitsFor).toEqual([`file:${USER}`]);
    expect((await apply(planned)).files).toEqual({});
  });
});

describe('a Livewire class and its view', () => {
  const [CLASS, VIEW] = ['app/Livewire/Keys.php', 'resources/views/livewire/keys.blade.php'];
  const base = {
    [CLASS]: phpClass('App\\Livewire', 'Keys', `    public bool $open = false;\n\n${method('save', 'store(1);')}`),
    [VIEW]: '<div>\n    <p>{{ $open }}</p>\n    <hr />\n    <b>Keys</b>\n</div>\n',
  };
  const changes = { 'Fix keys': { [CLASS]: ['$open', '$shown'], [VIEW]: ['$open', '$shown'] } };

  it.each([
    [VIEW, CLASS, ['store(1)', 'store(2)']],
    [CLASS, VIEW, ['Keys', 'My keys']],
  ])('change together: %s waits for the customized %s', async (waiter, customized, edit) => {
    const planned = await build({ base, changes, owner: { [customized]: edit } }).plan();
    expect(fileOf(planned, waiter).waitsFor).toEqual([`file:${customized}`]);
  });
});

it('brings the types of the shared props to a component that starts to read them', async () => {
  const [logo, globals] = ['resources/js/components/logo.tsx', 'resources/js/types/global.d.ts'];
  const { plan } = build({
    base: { [logo]: "export const name = () => 'Kit';\n" },
    changes: {
      'Type the props': { [globals]: "declare module '@inertiajs/core' {\n    interface Shared {}\n}\n" },
      'Fix the name': { [logo]: ["'Kit'", 'usePage().props.name'] },
    },
  });
  const planned = await plan();
  expect(fileOf(planned, logo).waitsFor).toEqual(['earlier']);
  expect(fileOf(planned, globals).reason).toBe('needs-earlier');
});

it("adds no second copy of a type that the owner has changed in the kit's older file", async () => {
  const [index, auth] = ['resources/js/types/index.ts', 'resources/js/types/auth.ts'];
  const user = 'export type User = {\n    name: string;\n};\n';
  const rest = 'export type Crumb = {\n    title: string;\n    href: string;\n    icon: string;\n};\n';
  const { plan, applyClean } = build({
    base: { [index]: `${user}\n${rest}` },
    changes: {
      'Split the types': { [index]: [user, "export type * from './auth';\n"], [auth]: user },
      'Add the user': {
        [TITLE]: ['defineProps<{', "import type { User } from '@/types/auth';\n\ndefineProps<{ by?: User;"],
      },
    },
    owner: { [index]: ['name: string;', 'name: string;\n    role: string;'] },
  });
  const planned = await plan();
  expect(fileOf(planned, TITLE).note).toContain(`${index}, which does not fit`);
  expect((await applyClean(planned)).files).toEqual({});
});

it('retypes the ref of a component that it swaps', async () => {
  const script = "import Input from '@/Input.vue';\n\nconst a = 1;\nconst field = ref<InstanceType<typeof Input>>();";
  const { plan, applyClean } = build({
    base: { [LOGIN]: vue(script, '<Input ref="field" name="password" />') },
    changes: {
      'Fix the ref': { [LOGIN]: ['ref<InstanceType<typeof Input>>()', "useTemplateRef('field')"] },
      'Add a toggle': { [LOGIN]: ["Input from '@/Input", "Secret from '@/Secret", '<Input ', '<Secret '] },
    },
  });
  expect((await applyClean(await plan())).files[LOGIN]).not.toContain('Input');
});
