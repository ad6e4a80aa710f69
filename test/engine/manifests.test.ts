import fc from 'fast-check';
import { expect, it } from 'vitest';
import { editManifest } from '../../src/manifests/edit.js';
import { keyDifferences } from '../../src/manifests/json.js';
import { planKeys } from '../../src/manifests/keys.js';
import { lockedVersion } from '../../src/manifests/versions.js';
import { composer, FORMAT, npm } from './base-kit.js';
import { build, statuses } from './scenario.js';

const NO_HISTORY = () => ({ earlier: false, later: false });

function merged(before, after, yours) {
  const plans = planKeys(keyDifferences(before, after), yours, NO_HISTORY);
  return JSON.parse(editManifest(JSON.stringify(yours, null, 2), plans, after));
}

it("edits only the feature's keys, in the owner's order and layout", async () => {
  const own =
    '{\r\n\t"dependencies": {\r\n\t\t"@inertiajs/vue3": "^2.3.0",\r\n\t\t"mine": "1",\r\n\t\t"vue": "^3.5.0"\r\n\t},\r\n\t"files": ["a", "b"]\r\n}';
  const { plan, apply, applyClean } = build({
    changes: {
      'Add pills': { 'package.json': npm({ '@inertiajs/vue3': '^2.2.0', pills: '^2.0.0' }), 'package-lock.json': '{}' },
    },
    owner: { 'package.json': own },
  });
  const planned = await plan();
  expect(statuses(planned)).toEqual({ 'package.json': 'lockfile ask', 'package-lock.json': 'lockfile skip' });
  expect(planned.items[0].keys).toMatchObject([
    { key: ['dependencies', '@inertiajs/vue3'], upstreamAfter: '"^2.2.0"', yours: '"^2.3.0"', applied: false },
    { key: ['dependencies', 'pills'], yours: null, applied: true },
  ]);
  expect((await apply(planned)).files).toEqual({});
  expect((await applyClean(planned)).files).toEqual({
    'package.json': own.replace('"vue"', '"pills": "^2.0.0",\r\n\t\t"vue"'),
  });
});

it.each([
  ['removes a package that nothing uses any more', {}, false],
  ['keeps a package that the owner still imports', { 'resources/js/mine.ts': "import 'old-icons/all';\n" }, true],
])('%s', async (_, owner, isKept) => {
  const { plan, applyClean } = build({
    base: { 'package.json': npm({ 'old-icons': '^1.0.0' }), [FORMAT]: "export { Star } from 'old-icons';\n" },
    changes: { 'Fix icons': { 'package.json': npm({ 'new-icons': '^1.0.0' }), [FORMAT]: ['old-', 'new-'] } },
    owner,
  });
  const { dependencies } = JSON.parse((await applyClean(await plan())).files['package.json']);
  expect(['new-icons' in dependencies, 'old-icons' in dependencies]).toEqual([true, isKept]);
});

it.each([
  ['^1.2', '^1.5', '^1.3', '^1.5'],
  ['^1.2', '^1.5', '^1.9', '^1.9'],
  ['^1.5', '^1.2', '^1.5', '^1.5'],
  ['^1.2', '^1.5', 'dev-main', 'dev-main'],
  ['^1.2', '^1.5', '*', '*'],
  ['^2.0', '^2.5', '^1.0', '^1.0'],
  ['^1.2', '^1.5', 'v1.2.6', '^1.5'],
  ['^1.2', '^1.5', '^1.6|^2.0', '^1.6|^2.0'],
])('upstream %s to %s turns %s into %s', (before, after, yours, expected) => {
  const manifest = (version) => ({ require: { 'acme/tool': version } });
  expect(merged(manifest(before), manifest(after), manifest(yours))).toEqual(manifest(expected));
});

it("merges a script's commands and words, and leaves a real conflict alone", () => {
  const scripts = (test) => ({ scripts: { test } });
  expect(merged(scripts(['a', 'c']), scripts(['a', 'b', 'c']), scripts(['a', 'c', 'mine']))).toEqual(
    scripts(['a', 'b', 'c', 'mine']),
  );
  expect(merged(scripts('npx run a b'), scripts('npx run a b --fast'), scripts('bunx run a b'))).toEqual(
    scripts('bunx run a b --fast'),
  );
  expect(merged(scripts('run a'), scripts('run b'), scripts('run mine'))).toEqual(scripts('run mine'));
});

it('changes a quoted command whose neighbour the owner dropped', () => {
  const dev = (...commands) => ({ scripts: { dev: `all ${commands.map((one) => `"${one}"`).join(' ')}` } });
  const [before, after] = [dev('php queue', 'php logs', 'npm dev'), dev('php queue --wait', 'php logs', 'npm dev')];
  expect(merged(before, after, dev('php queue', 'npm dev'))).toEqual(dev('php queue --wait', 'npm dev'));
  expect(merged(before, after, dev('php horizon', 'npm dev'))).toEqual(dev('php horizon', 'npm dev'));
});

it("turns upstream's old manifest into its new one, whatever the keys", () => {
  const section = fc.dictionary(
    fc.constantFrom('a', 'b', 'c', 'd e'),
    fc.oneof(fc.boolean(), fc.constantFrom('x', 'y "z"')),
    { minKeys: 1 },
  );
  const manifest = fc.record(
    { private: fc.constant(true), config: section, extra: section },
    { requiredKeys: ['private'] },
  );
  const property = fc.property(manifest, manifest, (before, after) => {
    expect(merged(before, after, before)).toEqual(after);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it.each([
  [
    'npm',
    '{"packages": {"node_modules/x/node_modules/@a/b": {\n"version": "9.0.0"}, "node_modules/@a/b": {\n "version": "2.1.0"}}}',
  ],
  [
    'pnpm',
    "importers:\n  .:\n    dependencies:\n      '@a/b':\n        specifier: ^2.0.0\n        version: 2.1.0(vue@3.5.0)\n",
  ],
  ['yarn', '# yarn\n\n"@a/b@^2.0.0":\n  version "2.1.0"\n'],
  ['bun', '{"packages": {"@a/b": ["@a/b@2.1.0", ""]}}'],
])('reads the installed version from the lockfile of %s', (_, lockfile) => {
  expect(lockedVersion(lockfile, '@a/b')).toBe('2.1.0');
});

it('writes a new file for the later name of a package, where the app has only that', async () => {
  const icon = 'resources/js/lib/icon.ts';
  const { plan, apply, shas } = build({
    base: { 'package.json': npm({ 'old-icons': '^1.0.0' }), [FORMAT]: "export { Star } from 'old-icons';\n" },
    changes: {
      'Add an icon': { [icon]: "export { Moon } from 'old-icons';\n" },
      'Fix icons': { 'package.json': npm({ 'new-icons': '^1.0.0' }), [FORMAT]: ['old-', 'new-'] },
    },
    owner: { 'package.json': npm({ 'new-icons': '^1.0.0' }), [FORMAT]: null },
  });
  expect((await apply(await plan(shas[0]))).files).toEqual({ [icon]: "export { Moon } from 'new-icons';\n" });
});

it('never makes a script call one that the app lacks', async () => {
  const scripts = (entries) => ({ 'composer.json': composer({}, { scripts: entries }) });
  const { plan, applyClean } = build({
    base: scripts({ test: ['clear', 'run'] }),
    changes: {
      'Add lint': scripts({ lint: 'pint', test: ['clear', '@lint', 'run'] }),
      'Add types': scripts({ lint: 'pint', types: 'phpstan', test: ['clear', '@lint', '@types', 'run'] }),
      'Add ci': scripts({ lint: 'pint', types: 'phpstan', test: ['clear', '@lint', '@types', 'run'], ci: ['@lint'] }),
    },
  });
  const { files } = await applyClean(await plan('types'));
  expect(JSON.parse(files['composer.json']).scripts).toEqual({ types: 'phpstan', test: ['clear', '@types', 'run'] });
  expect((await plan('ci')).items).toMatchObject([{ kind: 'hand', summary: expect.stringContaining('lint') }]);
});
