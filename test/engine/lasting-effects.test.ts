import { expect, it } from 'vitest';
import { catchUp } from '../../src/apply/catch-up.js';
import { FORMAT, HOME, method, phpClass, ROUTES } from './base-kit.js';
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
