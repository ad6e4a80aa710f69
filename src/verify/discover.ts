import { posix } from 'node:path';
import { asObject, type CommitFiles, type JsonObject } from '../lockfiles/commit-files.js';
import { jsEnv, jsTool } from '../lockfiles/js-commands.js';
import { findJsProject } from '../lockfiles/js-project.js';
import type { Runner } from '../sandbox/runner.js';
import { testScriptSteps } from './composer-script.js';
import { isIgnored } from './verdict.js';
import type { CheckName, CheckOptions } from './verification.js';

export interface Check {
  name: CheckName | 'analysis';
  /** Shell commands, run in order until one fails. */
  steps: string[];
  env: Record<string, string>;
  /** The folder that an install makes for it. */
  packages: 'vendor' | 'node_modules' | null;
}

const TYPE_SCRIPTS = ['types:check', 'types', 'typecheck', 'type-check', 'check:types', 'test:types', 'tsc'];
const TYPE_CHECKER = /\b(tsc|tsgo|svelte-check)\b/;
const NEVER_ENDS_OR_WRITES = /--(watch|write|fix)\b|\brun (setup|lint|format)(?![\w:-])/;

function scriptOf(scripts: JsonObject, name: string): string {
  const script = scripts[name];
  const withHooks = [scripts[`pre${name}`], script, scripts[`post${name}`]].join('\n');
  return typeof script === 'string' && !NEVER_ENDS_OR_WRITES.test(withHooks) ? script : '';
}

async function jsChecks(files: CommitFiles, root: string, runner: Runner): Promise<Check[]> {
  const scripts = asObject((await files.json(posix.join(root, 'package.json'))).scripts);
  // `check` is Svelte's type check, and in other apps a linter.
  const check = TYPE_CHECKER.test(scriptOf(scripts, 'check')) ? 'check' : undefined;
  const types = TYPE_SCRIPTS.find((name) => scriptOf(scripts, name) !== '') ?? check;
  const project = await findJsProject(files, root);
  // npm can run the scripts of an app whose own manager is not at hand.
  const tool = runner.has(jsTool(project, runner)) ? jsTool(project, runner) : 'npm';
  const run = (name: CheckName, script: string | undefined): Check[] =>
    script ? [{ name, steps: [`${tool} run ${script}`], env: jsEnv(project, runner), packages: 'node_modules' }] : [];
  return [...run('build', scriptOf(scripts, 'build') && 'build'), ...run('types', types)];
}

function defaultTestCommand(files: CommitFiles, root: string, manifest: JsonObject): string[] {
  const required = { ...asObject(manifest.require), ...asObject(manifest['require-dev']) };
  if ('pestphp/pest' in required) return ['php vendor/bin/pest'];
  if ('phpunit/phpunit' in required) return ['php vendor/bin/phpunit'];
  const configured = ['phpunit.xml', 'phpunit.xml.dist'].some((name) => files.has(posix.join(root, name)));
  return configured && files.has(posix.join(root, 'artisan')) ? ['php artisan test'] : [];
}

async function phpChecks(files: CommitFiles, root: string): Promise<Check[]> {
  const manifest = await files.json(posix.join(root, 'composer.json'));
  const { tests, analysis, env } = testScriptSteps(manifest);
  const onlyPrepares = tests.every((step) => /^php artisan \w+:clear\b/.test(step));
  const fallback = onlyPrepares ? defaultTestCommand(files, root, manifest) : [];
  const steps = onlyPrepares && fallback.length === 0 ? [] : [...tests, ...fallback];
  const checks: Check[] = [
    { name: 'tests', steps, env, packages: 'vendor' },
    { name: 'analysis', steps: analysis, env, packages: 'vendor' },
  ];
  return checks.filter((check) => check.steps.length > 0);
}

/** The build comes first: it generates the modules that the type check reads, and the manifest that page tests need. */
const ORDER = ['build', 'types', 'tests', 'analysis'] as const;

/** The checks of the app at `root`, in the order in which to run them. */
export async function discoverChecks(
  files: CommitFiles,
  root: string,
  runner: Runner,
  options: CheckOptions,
): Promise<Check[]> {
  const found = [...(await jsChecks(files, root, runner)), ...(await phpChecks(files, root))];
  return ORDER.flatMap((name) => {
    const configured = name === 'analysis' ? undefined : options[name];
    if (configured === 'off' || isIgnored(name, options)) return [];
    if (configured) return [{ name, steps: [configured], env: {}, packages: null }];
    return found.filter((check) => check.name === name);
  });
}
