import { expect, it } from 'vitest';
import { FORTIFY, method, phpClass, ROUTES } from './base-kit.js';
import { build } from './scenario.js';

const AUTH = 'routes/auth.php';
const SOCIAL = 'app/Http/Controllers/SocialLogin.php';
const LOGIN_ROUTE = "Route::view('login', 'login')->name('login');\n";
const base = {
  [FORTIFY]: "<?php\n\nreturn [\n    'home' => '/dashboard',\n    'features' => [\n    ],\n];\n",
  [ROUTES]: "<?php\n\nRoute::view('dashboard', 'dashboard')->name('dashboard');\n\nrequire __DIR__.'/auth.php';\n",
  [AUTH]: `<?php\n\n${LOGIN_ROUTE}\nRoute::view('terms', 'terms')->name('terms');\n`,
};
const twoFactor = {
  'Add 2FA': { [FORTIFY]: ['[\n    ],', '[\n        Features::twoFactorAuthentication(),\n    ],'] },
};
const loginMove = { 'Use Fortify to log in': { [AUTH]: [LOGIN_ROUTE, ''] } };
const warnings = async (changes, owner) => (await build({ base, changes, owner }).plan()).warnings;
const social = (line) => ({ [SOCIAL]: phpClass('App\\Http\\Controllers', 'SocialLogin', method('callback', line)) });

it.each([
  ['two-factor login', twoFactor],
  ['a move of the login', loginMove],
])("warns with %s only when Fortify's home is no path of the app", async (_, changes) => {
  expect(await warnings(changes, {})).toEqual([]);
  expect(await warnings(changes, { [ROUTES]: ["view('dashboard'", "view('overview'"] })).toEqual([
    expect.stringContaining('Fortify sends people to /dashboard'),
  ]);
});

it("names the owner's code that signs people in without the second factor", async () => {
  expect(await warnings(twoFactor, social('Auth::login($user);'))).toEqual([
    expect.stringContaining(`will not ask for the second factor: ${SOCIAL}.`),
  ]);
  expect(await warnings(twoFactor, social('// Auth::login($user);'))).toEqual([]);
});
