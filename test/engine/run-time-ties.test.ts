import { describe, expect, it } from 'vitest';
import { composer, FORTIFY, HOME, npm, vue } from './base-kit.js';
import { build, commitEdits, fileOf, tick } from './scenario.js';

const callsRoute = { [HOME]: ['<p>One</p>', `<a :href="route('home')">One</a>`] };

describe("Ziggy's set-up", () => {
  const ssr = 'resources/js/ssr.ts';
  const drop = (path, setUp, owner) =>
    build({
      base: { [path]: `${setUp}\n\nserve();\n` },
      changes: { 'Fix the server': { [path]: [`${setUp}\n\n`, ''] } },
      owner,
    }).plan();

  it('stays while a page calls route()', async () => {
    const planned = await drop(ssr, 'app.use(ZiggyVue);', callsRoute);
    expect(planned.state).toBe('needs-hand');
    expect(fileOf(planned, ssr).note).toContain(`${HOME} calls route()`);
    expect((await drop(ssr, 'app.use(ZiggyVue);', {})).state).toBe('automatic');
  });

  it('loses its alias once the npm package is there', async () => {
    const alias = "alias('ziggy-js', 'vendor/tightenco/ziggy');";
    const withPackage = { ...callsRoute, 'package.json': npm({ 'ziggy-js': '^2.4.2' }) };
    expect((await drop('vite.config.ts', alias, withPackage)).state).toBe('automatic');
    expect((await drop('vite.config.ts', alias, callsRoute)).state).toBe('needs-hand');
  });
});

it('goes on sending a browser event that a component listens for', async () => {
  const form = 'resources/views/form.blade.php';
  const input = 'resources/views/components/code.blade.php';
  const planWith = (owner) =>
    build({
      base: { [form]: `<button @click="$dispatch('clear-code')">Clear</button>\n` },
      changes: { 'Fix the focus': { [form]: ["$dispatch('clear-code')", "code = ''"] } },
      owner,
    }).plan();
  expect((await planWith({})).state).toBe('automatic');
  const planned = await planWith({ [input]: '<input @clear-code.window="clear()" />\n' });
  expect(planned.state).toBe('needs-hand');
  expect(fileOf(planned, form).note).toContain(`clear-code, which ${input} listens for`);
});

describe('the verified middleware', () => {
  const [routes, user] = ['routes/settings.php', 'app/Models/User.php'];
  const group = (route) => `Route::middleware(['auth'])->group(function () {\n    ${route}\n});\n`;
  const stateWith = async (guarded, contract) => {
    const form = group("Route::patch('settings/profile', 'update');");
    const deletion = group("Route::delete('settings/profile', 'destroy');");
    const old = guarded === 'form' ? form : deletion;
    const { plan } = build({
      base: { [routes]: `<?php\n\n${deletion}\n${form}`, [user]: '<?php\n\nclass User extends Model\n{\n}\n' },
      changes: { 'Fix the guard': { [routes]: [old, old.replace("'auth'", "'auth', 'verified'")] } },
      owner: { [user]: ['Model', `Model implements ${contract}`] },
    });
    return (await plan()).state;
  };

  it('is not put on the form where a user corrects their email', async () => {
    expect(await stateWith('form', 'MustVerifyEmail')).toBe('needs-hand');
  });

  it('is put on other routes, and anywhere in an app that verifies no email', async () => {
    expect(await stateWith('deletion', 'MustVerifyEmail')).toBe('automatic');
    expect(await stateWith('form', 'Billable')).toBe('automatic');
  });
});

describe('a new tool', () => {
  const workflow = '.github/workflows/tests.yml';
  const base = { [workflow]: 'jobs:\n  ci:\n    steps:\n      - run: php artisan test\n' };
  const step = { [workflow]: ['test\n', 'test\n      - run: composer install\n      - run: composer analyse\n'] };
  const manifest = composer({ 'acme/stan': '^3.0' }, { scripts: { analyse: 'stan' } });

  it('is neither configured nor run before the manifest has it', async () => {
    const settings = { 'stan.neon': 'includes:\n  - vendor/acme/stan/extension.neon\n' };
    const { plan, apply, shas } = build({
      base,
      changes: { 'Add analysis': { ...step, ...settings, 'composer.json': manifest } },
    });
    const planned = await plan(shas[0]);
    expect((await apply(planned)).files).toEqual({});
    const { files } = await apply(planned, tick(planned, planned.items[0].id));
    expect(Object.keys(files)).toEqual([workflow, 'composer.json', 'stan.neon']);
  });

  it('is not run by a workflow in an app without its script', async () => {
    const { plan } = build({ base, changes: { 'Add a script': { 'composer.json': manifest }, 'Run it': step } });
    expect(fileOf(await plan(), workflow).note).toContain('the script analyse');
  });
});

it('does not add again a package that the owner removed', async () => {
  const { app, plan, applyClean } = build({
    changes: { 'Add a greeting': { 'package.json': npm({ axios: '^1.7.4' }), [HOME]: ['Two', 'Hello'] } },
    owner: { 'package.json': npm({ axios: '^1.7.0' }) },
  });
  commitEdits(app, 'Drop axios', { 'package.json': npm() });
  expect(Object.keys((await applyClean(await plan())).files)).toEqual([HOME]);
});

describe('a shared type', () => {
  const types = 'resources/js/types/index.ts';
  const base = { [types]: 'export type Shared = {\n    href: string;\n    quote: string;\n};\n' };

  it('keeps a field until the pages of the same change have let go of it', async () => {
    const { plan, apply, applyClean } = build({
      base,
      changes: { 'Fix the page': { [types]: ['    quote: string;\n', ''], [HOME]: ['Two', 'Second'] } },
      owner: { [HOME]: ['Five', 'Fifth'] },
    });
    const planned = await plan();
    expect((await apply(planned)).files).toEqual({});
    expect(Object.keys((await applyClean(planned)).files)).toEqual([HOME, types]);
  });

  it.each([
    ["{ title: 'Run' }", 'needs-hand'],
    ["{ title: 'Run', href: '/run' }", 'automatic'],
    ["{ title: 'Run', ...link }", 'automatic'],
  ])('requires a field only where a list with %s allows it', async (entry, state) => {
    const { plan } = build({
      base: { [types]: 'export type Crumb = {\n    title: string;\n    href?: string;\n};\n' },
      changes: { 'Require links': { [types]: ['href?', 'href'] } },
      owner: { 'resources/js/run.ts': `const crumbs: Crumb[] = [{ title: 'Home', href: '/' }, ${entry}];\n` },
    });
    expect((await plan()).state).toBe(state);
  });

  it('requires no field that a list written into a prop leaves out', async () => {
    const { plan } = build({
      base: { [types]: 'export type Crumb = {\n    title: string;\n    href?: string;\n};\n' },
      changes: { 'Require links': { [types]: ['href?', 'href'] } },
      owner: {
        'resources/js/Trail.vue': vue('defineProps<{ crumbs?: Crumb[]; }>();'),
        [HOME]: ['<p>One</p>', `<Trail :crumbs="[{ title: 'Run' }]" />`],
      },
    });
    expect(fileOf(await plan(), types).note).toBe(`It makes href required in Crumb, and ${HOME} leaves it out.`);
  });

  it('warns when a field stops being a string', async () => {
    const { plan } = build({ base, changes: { 'Take links': { [types]: ['href: string', 'href: string | Link'] } } });
    expect((await plan()).warnings).toEqual([expect.stringContaining('href is no longer just a string')]);
  });
});

it('documents no two-factor column on the model of an app without them', async () => {
  const user = 'app/Models/User.php';
  const docblock = '/**\n * @property string $name\n * @property string|null $two_factor_secret\n */\n';
  const model = async (owner) => {
    const { plan, applyClean } = build({
      base: { [user]: '<?php\n\nclass User extends Model\n{\n}\n' },
      changes: { 'Add analysis': { [user]: ['class User', `${docblock}class User`] } },
      owner,
    });
    return (await applyClean(await plan())).files[user];
  };
  expect(await model({})).toContain(docblock);
  expect(await model({ [FORTIFY]: ['        Features::twoFactorAuthentication(),\n', ''] })).toContain('$name\n */');
});
