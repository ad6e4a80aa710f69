import { describe, expect, it } from 'vitest';
import { mergeChange } from '../../src/merge/merge-change.js';

const php = (code: string): string => `<?php\n${code}\n`;
const vue = (markup: string, script = ''): string =>
  `<script setup>\n${script}\n</script>\n<template>\n${markup}\n</template>\n`;
const cases = (...numbers: number[]): string =>
  `switch (a) {\n${numbers.map((number) => `  case ${number}:\n    run${number}();\n    break;\n`).join('')}}\n`;

describe('edits that fit as text and clash in meaning', () => {
  it.each<[what: string, path: string, before: string, after: string, ours: string]>([
    [
      'the owner’s v-else loses its v-if',
      'a.vue',
      vue('<A v-if="a" />\n<C />'),
      vue('<A />\n<C />'),
      vue('<A v-if="a" />\n<B v-else />\n<C />'),
    ],
    [
      'the owner’s v-else gets another v-if',
      'a.vue',
      vue('<E v-if="e" />\n<A v-if="a" />\n<C />'),
      vue('<E v-if="e" />\n<C />'),
      vue('<E v-if="e" />\n<A v-if="a" />\n<B v-else />\n<C />'),
    ],
    ['both take the next value of a tuple', 'a.ts', 'const [a] = f();', 'const [a, b] = f();', 'const [a, c] = f();'],
    [
      'a function that the owner calls gains a parameter',
      'a.ts',
      'function f(a) {}\nf(1);\n',
      'function f(scope, a) {}\nf(0, 1);\n',
      'function f(a) {}\nf(1);\nexport const mine = () => f(2);\n',
    ],
    [
      'a value that the owner reads becomes a ref',
      'a.vue',
      vue('<p />', 'const user = page.user;'),
      vue('<p />', 'const user = computed(() => page.user);'),
      vue('<p />', 'const user = page.user;\nconst mail = user.email;'),
    ],
    [
      'the new statement would never run',
      'a.php',
      php('function f() {\n  a();\n  b();\n}'),
      php('function f() {\n  a();\n  b();\n  c();\n}'),
      php('function f() {\n  a();\n  return b();\n}'),
    ],
    [
      'a return type excludes what the owner returns',
      'a.php',
      php('function f() {\n  return back();\n}'),
      php('function f(): Redirect {\n  return back();\n}'),
      php('function f() {\n  if ($a) {\n    return view("a");\n  }\n  return back();\n}'),
    ],
    ['one changes a condition and the other its branch', 'a.ts', 'x = a ? b : c;', 'x = a ? b : d;', 'x = e ? b : c;'],
    [
      'the owner turned off what upstream adds',
      'a.php',
      php('return [\n  Features::reset(),\n];'),
      php('return [\n  Features::registration(),\n  Features::reset(),\n];'),
      php('return [\n  // Features::registration(),\n  Features::reset(),\n];'),
    ],
    [
      'upstream’s rate limiter would override the owner’s',
      'a.php',
      php('function boot() {\n  first();\n}'),
      php(
        "function boot() {\n  first();\n  RateLimiter::for('keys', function (Request $r) { return Limit::perMinute(10); });\n}",
      ),
      php(
        "function boot() {\n  first();\n}\nfunction limits() {\n  RateLimiter::for('keys', fn () => $this->plan());\n}",
      ),
    ],
    ['both add a case, whose breaks look alike', 'a.ts', cases(1, 9), cases(1, 2, 9), cases(1, 3, 9)],
    [
      'upstream wraps what the owner deleted',
      'a.php',
      php('first();\nreport($a);\nlast();'),
      php('first();\nif ($b) {\n  report($a);\n}\nlast();'),
      php('first();\nlast();'),
    ],
    [
      'upstream removes an entry that the owner nested',
      'a.ts',
      'export default { ssr: true, a: 1 };',
      'export default { a: 1 };',
      'export default { build: { ssr: true }, a: 1 };',
    ],
  ])('are refused: %s', (_, path, before, after, ours) => {
    expect(mergeChange({ path, before, after, ours })).toEqual({ kind: 'conflict' });
  });
});
