import { expect, it } from 'vitest';
import { catchUp } from '../../src/apply/catch-up.js';
import { composer, FORMAT, FORTIFY, HOME, json, LOGIN, method, phpClass, ROUTES, vue } from './base-kit.js';
import { build, fileOf, IDENTITY } from './scenario.js';

const AUTH = 'routes/auth.php';
const LOGIN_ROUTE = "Route::get('login', fn () => view('login'))->name('login');\n";
const base = {
  [AUTH]: `<?php\n\n${LOGIN_ROUTE}\nRoute::post('logout', fn () => 1);\n`,
  [ROUTES]: "<?php\n\nRoute::view('/', 'home');\n\nrequire __DIR__.'/auth.php';\n",
};

it('never stops loading a routes file that stays', async () => {
  const changes = { 'Fix routes': { [ROUTES]: ["\nrequire __DIR__.'/auth.php';\n", ''] } };
  const { plan, applyClean } = build({ base, changes });
  const planned = await plan();
  expect(fileOf(planned, ROUTES).note).toContain(`stops loading ${AUTH}`);
  expect((await applyClean(planned)).files).toEqual({});
});

it("hands a route to Fortify only together with Fortify's set-up", async () => {
  const provider = 'app/Providers/FortifyServiceProvider.php';
  const { plan } = build({
    base: {
      ...base,
      [provider]: phpClass('App\\Providers', 'FortifyServiceProvider', method('boot', 'limit(5);', '', 'views();')),
    },
    changes: {
      'Add Fortify login': { [AUTH]: [LOGIN_ROUTE, ''], [provider]: ['views();', 'views();\n        loginView();'] },
    },
    owner: { [provider]: ['limit(5)', 'limit(9)'] },
  });
  expect(fileOf(await plan(), AUTH).waitsFor).toEqual([`file:${provider}`]);
});

it('keeps a class of PHP 8.4 from an app that may not have it', async () => {
  const changes = {
    'Sync skeleton': { 'config/session.php': ["'driver'", "Mysql::ATTR_SSL_CA => null,\n    'driver'"] },
  };
  expect((await build({ changes }).plan()).blockedBy).toMatchObject([{ name: 'Laravel 13' }]);
});

it('does not bring back, as an earlier change, what the owner removed', async () => {
  const added = '\nexport function trim(text: string): string {\n    return text.trim();\n}\n';
  const { plan, applyClean } = build({
    changes: {
      'Add trim': { [FORMAT]: ['toLowerCase();\n}\n', `toLowerCase();\n}\n${added}`], [HOME]: ['Two', 'Second'] },
      'Fix trim': { [FORMAT]: ['text.trim()', 'text.trimEnd()'] },
    },
    installedAfter: 1,
    owner: { [FORMAT]: [added, '', 'upper', 'shout'] },
  });
  expect((await applyClean(await plan())).files).toEqual({});
});

it('settles after one catch-up when a fix took back part of a feature', async () => {
  const scenario = build({
    changes: {
      'Add a code input': {
        [HOME]: ['<p>Two</p>', '<Otp name="code" length="6" label="Your one-time code" submit="auto" />'],
      },
      'Fix the input': { [HOME]: [' submit="auto"', ''] },
    },
    owner: { [HOME]: ['Five', 'Mine'] },
  });
  const run = async () =>
    catchUp({ upgrader: await scenario.open(), repository: scenario.repository, identity: IDENTITY });
  const first = await run();
  expect(first.steps).toHaveLength(2);
  scenario.app.git('reset', '--hard', first.head);
  expect(await run()).toMatchObject({ steps: [], left: [] });
});

it('warns when a field of a shared type becomes required', async () => {
  const types = 'resources/js/types/navigation.ts';
  const { plan } = build({
    base: { [types]: 'export type Crumb = {\n    title: string;\n    href?: string;\n};\n' },
    changes: { 'Fix crumbs': { [types]: ['href?:', 'href:'] } },
  });
  expect((await plan()).warnings).toEqual([expect.stringContaining('makes href required')]);
});

it('raises Laravel to the release that reads a renamed log key', async () => {
  const logging = 'config/logging.php';
  const lock = json({ packages: [{ name: 'laravel/framework', version: 'v13.9.0' }] });
  const { plan, apply } = build({
    base: {
      'composer.json': composer({ 'laravel/framework': '^13.0' }),
      [logging]: "<?php\n\nreturn [\n    'days' => env('LOG_DAILY_DAYS', 14),\n];\n",
    },
    changes: { 'Sync skeleton': { [logging]: ["'days'", "'max_files'"] } },
    owner: { 'composer.lock': lock },
  });
  const planned = await plan();
  expect(planned.items).toMatchObject([{ path: 'composer.json', keys: [{ upstreamAfter: '"^13.23.0"' }] }]);
  expect(planned.warnings).toEqual([expect.stringContaining("replaces the key 'days'")]);
  expect((await apply(planned)).files).toEqual({});
});

it.each([
  ['Features::registration(),', 'automatic'],
  ["env('OPEN') ? Features::registration() : null,", 'needs-hand'],
  ["...(env('OPEN') ? [\n            Features::registration(),\n        ] : []),", 'needs-hand'],
])('with %s, dropping the check for open registration is %s', async (entry, state) => {
  const { plan } = build({
    base: { [LOGIN]: vue('', '<a v-if="canRegister" href="/register">Sign up</a>') },
    changes: { 'Fix login': { [LOGIN]: [' v-if="canRegister"', ''] } },
    owner: { [FORTIFY]: ['Features::registration(),', entry] },
  });
  expect((await plan()).state).toBe(state);
});

it('warns of a fix that harms, and names the later one that mends it', async () => {
  const boot = 'bootstrap/app.php';
  const { plan, shas } = build({
    base: { [boot]: '<?php\n\nreturn function ($exceptions) {\n    //\n};\n' },
    changes: {
      'Sync skeleton': { [boot]: ['//', "$exceptions->shouldRenderJsonWhen(fn ($request) => $request->is('api/*'));"] },
      'Fix JSON': { [boot]: ["'api/*')", "'api/*') || $request->expectsJson()"] },
    },
  });
  const harmful = await plan(shas[0]);
  expect(harmful.warnings).toEqual([expect.stringContaining('will get HTML and redirects')]);
  expect(harmful.feature.followUps).toMatchObject([{ id: 'fix-json' }]);
  expect((await plan()).warnings).toEqual([]);
});

it.each([
  ['?Carbon', 'needs-hand'],
  ['?CarbonInterface', 'automatic'],
])('with a %s of the owner, immutable dates are %s', async (type, state) => {
  const provider = 'app/Providers/AppServiceProvider.php';
  const { plan } = build({
    base: { [provider]: phpClass('App\\Providers', 'AppServiceProvider', method('boot', '//')) },
    changes: { 'Add defaults': { [provider]: ['//', 'Date::use(CarbonImmutable::class);'] } },
    owner: { 'app/Job.php': phpClass('App', 'Job', `    public function due(): ${type} { return now(); }`) },
  });
  expect((await plan()).state).toBe(state);
});

it('offers nothing that the kit had taken back before the app began', async () => {
  const user = 'app/Models/User.php';
  const { plan, shas } = build({
    base: {
      [user]: `<?php\n\n// use MustVerifyEmail;\n\nclass User extends Model\n{\n${method('name', 'return 1;')}\n}\n`,
    },
    changes: {
      'Add verification': {
        [user]: ['extends Model', 'extends Model implements MustVerifyEmail'],
        [HOME]: ['One', 'A'],
      },
      'Fix the model': {
        [user]: [' implements MustVerifyEmail', '', 'return 1', 'return 2'],
        [LOGIN]: ['Log in', 'Enter'],
      },
    },
    installedAfter: 2,
    owner: { [user]: ['extends Model', 'extends Model implements Auditable', 'return 2', 'return 3'] },
  });
  expect((await plan(shas[0])).state).toBe('present');
});
