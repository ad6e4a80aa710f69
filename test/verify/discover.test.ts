import { describe, expect, it } from 'vitest';
import { CommitFiles } from '../../src/lockfiles/commit-files.js';
import { hostRunner } from '../../src/sandbox/host-runner.js';
import { testScriptSteps } from '../../src/verify/composer-script.js';
import { discoverChecks } from '../../src/verify/discover.js';
import type { CheckOptions } from '../../src/verify/verification.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import { json, scratchApp } from '../support/scratch.js';

async function checksOf(files: FixtureFiles, options: CheckOptions = {}): Promise<string[]> {
  const { repository, base } = scratchApp(files);
  const runner = { ...hostRunner(repository.dir, repository.dir), has: (tool: string) => tool !== 'bun' };
  const checks = await discoverChecks(await CommitFiles.of(repository, base), '.', runner, options);
  return checks.map(({ name, steps }) => `${name}: ${steps.join(' && ')}`);
}

const scripts = (entries: object): FixtureFiles => ({ 'package.json': json({ scripts: entries }) });

describe('finding checks', () => {
  const APP = {
    ...scripts({ 'types:check': 'vue-tsc --noEmit', build: 'vite build', lint: 'eslint --fix', format: 'prettier' }),
    'composer.json': json({
      scripts: {
        setup: '@php artisan migrate --force',
        'lint:check': 'pint --test',
        'types:check': 'phpstan analyse',
        test: ['@php artisan config:clear', '@lint:check', '@types:check', '@php artisan test'],
      },
    }),
  };

  it('builds first, and keeps style and analysis from masking the tests', async () => {
    expect(await checksOf(APP)).toEqual([
      'build: npm run build',
      'types: npm run types:check',
      'tests: php artisan config:clear && php artisan test',
      'analysis: phpstan analyse',
    ]);
  });

  it('follows the settings', async () => {
    expect(await checksOf(APP, { build: 'off', tests: 'make test', ignore: ['analysis'] })).toEqual([
      'types: npm run types:check',
      'tests: make test',
    ]);
  });

  it.each<[string, FixtureFiles, string[]]>([
    ["Svelte's check", scripts({ check: 'svelte-check' }), ['types: npm run check']],
    ['no check that is a linter', scripts({ check: 'biome check' }), []],
    ['no script that never ends or formats', scripts({ types: 'tsc --watch', build: 'npm run format && vite' }), []],
    ['no script whose hook formats', scripts({ build: 'vite build', prebuild: 'npm run format' }), []],
    ["the app's package manager", { ...scripts({ types: 'tsc' }), 'pnpm-lock.yaml': '' }, ['types: pnpm run types']],
    ['npm when that one is absent', { ...scripts({ types: 'tsc' }), 'bun.lock': '' }, ['types: npm run types']],
    [
      'Pest without a test script',
      { 'composer.json': json({ 'require-dev': { 'pestphp/pest': '^3' } }) },
      ['tests: php vendor/bin/pest'],
    ],
    ['nothing in broken manifests', { 'package.json': '{', 'composer.json': '[]' }, []],
  ])('finds %s', async (_, files, expected) => {
    expect(await checksOf(files)).toEqual(expected);
  });
});

describe("Composer's test script", () => {
  it.each<[string, object, object]>([
    ['an inline Pint', { test: 'vendor/bin/pint --test && phpunit' }, { tests: ['phpunit'] }],
    [
      'setup, lint and format',
      { test: ['@setup', 'composer run lint', 'npm run format', 'pest'], setup: 'migrate', lint: 'tidy' },
      { tests: ['pest'] },
    ],
    [
      'coverage gates and early stops',
      { test: ['pest --type-coverage --min=100', 'MODE="x" pest --parallel --coverage --exactly=100.0 --bail'] },
      { tests: ['MODE="x" pest --parallel'], analysis: ['pest --type-coverage --min=100'] },
    ],
    [
      "Composer's own directives",
      { test: ['Composer\\Config::disableProcessTimeout', '@putenv A=b', '@php artisan test @additional_args'] },
      { tests: ['php artisan test'], env: { A: 'b' } },
    ],
    ['a call of a script that does not exist', { test: ['@lint:check', 'pest'] }, { tests: ['pest'] }],
    ['a script that calls itself', { test: ['@unit'], unit: ['@test', 'phpunit'] }, { tests: ['phpunit'] }],
  ])('is freed of %s', (_, entries, expected) => {
    expect(testScriptSteps({ scripts: entries })).toEqual({ analysis: [], env: {}, ...expected });
  });
});
