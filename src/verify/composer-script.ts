import { asObject, type JsonObject } from '../lockfiles/commit-files.js';

/** A Composer script taken apart, so that one kind of failure cannot hide another. */
export interface ScriptSteps {
  tests: string[];
  analysis: string[];
  env: Record<string, string>;
}

const NEVER_RUN_SCRIPT = /(^|[:_-])(setup|lint|format|fix|style|refactor|rector|pint)($|[:_-])/;
const STYLE_TOOL = /(^|[\s/])(pint|php-cs-fixer|phpcs|phpcbf|rector|duster|eslint|prettier|biome)(\s|$)/;
const ANALYSER = /(^|[\s/])(phpstan|psalm|--type-coverage)(\s|$)/;
const TEST_RUNNER = /^(\w+=\S+ )*(php (-d ?\S+ )*)?(artisan test|(\.\/)?(vendor\/bin\/)?(pest|phpunit))( [^;&|<>#]*)?$/;
/** A coverage gate fails without a driver, and stopping at an old failure would hide the new ones. */
const MASKING_FLAG = / --(coverage|(min|exactly)[= ][\d.]+|stop-on-\w+|bail)(?= |$)/g;
const JS_SCRIPT = /^(?:npm|pnpm|yarn|bun) (?:run )?([\w:-]+)/;
const COMPOSER_SCRIPT = /^(?:@?composer (?:run(?:-script)? )?|@)([\w:-]+)(.*)$/;
const PHP_CALLBACK = /^[\w\\]+(::\w+|\\\w+)$/;

/** Whether a command is PHPUnit or Pest alone, so that flags can be added to its end. */
export const isTestRunner = (line: string): boolean => TEST_RUNNER.test(line);

/** Splitting at `&&` is safe only where no quote, subshell or change of folder ties the parts together. */
function parts(step: string): string[] {
  return /["'`(]|\b(cd|export) /.test(step) ? [step.trim()] : step.split('&&').map((part) => part.trim());
}

function expand(scripts: JsonObject, name: string, callers: readonly string[]): string[] {
  if (NEVER_RUN_SCRIPT.test(name) || callers.includes(name)) return [];
  const steps = [scripts[name]].flat().filter((step) => typeof step === 'string');
  return steps.flatMap(parts).flatMap((step) => {
    const [, called = '', args = ''] = COMPOSER_SCRIPT.exec(step) ?? [];
    if (!Object.hasOwn(scripts, called) || step.startsWith('@php ')) return [step];
    return expand(scripts, called, [...callers, name]).map((inner) => inner + args);
  });
}

/** Other scripts of package.json that a step may call are checks of their own, or never run. */
function isLeftOut(step: string): boolean {
  const script = JS_SCRIPT.exec(step)?.[1];
  if (script !== undefined) return NEVER_RUN_SCRIPT.test(script) || /type|^(build|install|ci|check)$/.test(script);
  // What still starts with @ names a script that does not exist, at which Composer only warns.
  return step === '' || step.startsWith('@') || PHP_CALLBACK.test(step) || STYLE_TOOL.test(step);
}

/** The shell commands of `composer test`, without the formatters and linters. */
export function testScriptSteps(manifest: JsonObject): ScriptSteps {
  const steps: ScriptSteps = { tests: [], analysis: [], env: {} };
  for (const step of expand(asObject(manifest.scripts), 'test', [])) {
    const [, variable, value = ''] = /^@putenv (\w+)=(.*)$/.exec(step) ?? [];
    const line = step
      .replace(/^@php (?=(pest|phpunit|phpstan|psalm)\b)/, 'php vendor/bin/')
      .replace(/^@(?=(php|composer) )/, '')
      .replace(/ ?@(no_)?additional_args/, '');
    if (variable) steps.env[variable] = value;
    else if (isLeftOut(line)) continue;
    else if (ANALYSER.test(line)) steps.analysis.push(line);
    else steps.tests.push(isTestRunner(line) ? line.replace(MASKING_FLAG, '') : line);
  }
  return steps;
}
