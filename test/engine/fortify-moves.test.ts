import { expect, it } from 'vitest';
import { LOGIN, method, phpClass } from './base-kit.js';
import { build, fileOf } from './scenario.js';

const AUTH = 'routes/auth.php';
const SESSIONS = 'app/Http/Controllers/Auth/Sessions.php';
const LOGIN_ROUTE = "Route::post('login', 'Sessions')->name('login.store');\n";
const MOVE = 'Refactor the login';
const base = {
  [AUTH]: `<?php\n\n${LOGIN_ROUTE}\nRoute::view('terms', 'terms')->name('terms');\n`,
  [SESSIONS]: phpClass('App\\Http\\Controllers\\Auth', 'Sessions', method('store', 'attempt();')),
};
const move = { [MOVE]: { [AUTH]: [LOGIN_ROUTE, ''], [SESSIONS]: null, [LOGIN]: ['name="email"', 'name="username"'] } };

it('is a feature, whatever its subject says', async () => {
  expect((await build({ base, changes: move }).plan()).feature.kind).toBe('feature');
});

it.each([
  ['page', AUTH, LOGIN, ['Log in', 'Welcome']],
  ['routes', LOGIN, AUTH, ["'terms', 'terms'", "'rules', 'terms'"]],
  ['controller', AUTH, SESSIONS, ['attempt();', 'attempt();\n        refuseBanned();']],
])('writes nothing before a yes to the customized %s', async (_, waiter, customized, edit) => {
  const { plan, apply } = build({ base, changes: move, owner: { [customized]: edit } });
  const planned = await plan();
  expect(fileOf(planned, waiter).waitsFor).toEqual([`file:${customized}`]);
  expect((await apply(planned)).files).toEqual({});
});

it('never comes in part as an earlier change', async () => {
  const changes = { ...move, 'Fix the field': { [LOGIN]: ['name="username"', 'name="handle"'] } };
  const { plan, applyClean } = build({ base, changes });
  const planned = await plan();
  expect(fileOf(planned, LOGIN).note).toContain('Ask for refactor-login first');
  expect((await applyClean(planned)).files).toEqual({});
});

it('holds back its tests with it', async () => {
  const test = 'tests/Feature/Auth/LoginTest.php';
  const { plan, apply } = build({
    base: { ...base, [test]: phpClass('Tests\\Feature\\Auth', 'LoginTest', method('test_login', 'oldWay();')) },
    changes: { [MOVE]: { ...move[MOVE], [test]: ['oldWay', 'newWay'] } },
    owner: { [LOGIN]: ['Log in', 'Welcome'] },
  });
  expect((await apply(await plan())).files).toEqual({});
});
