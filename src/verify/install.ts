import { posix } from 'node:path';
import type { CommitFiles } from '../lockfiles/commit-files.js';
import { disarmYarn } from '../lockfiles/disarm-yarn.js';
import { jsEnv, jsInstallLine } from '../lockfiles/js-commands.js';
import { findJsProject } from '../lockfiles/js-project.js';
import { INSTALL_TIME_LIMIT_MS } from '../lockfiles/regeneration.js';
import type { Command, Runner, RunResult } from '../sandbox/runner.js';

export interface InstallFailure {
  tool: string;
  result: RunResult;
}

const COMPOSER_INSTALL = 'composer install --no-interaction --no-progress --no-scripts --no-plugins --prefer-dist';

// What a fresh Laravel checkout lacks. Pest finds its plugins, and Laravel its packages, when the autoloader is dumped.
const PREPARE_LARAVEL = [
  '[ -e .env ] || cp .env.example .env',
  '[ -d database ] && touch database/database.sqlite',
  'composer dump-autoload --no-interaction',
].join('; ');

/** Installs a commit's packages in the sandbox. None of the app's code runs until the registries are out of reach. */
export async function installPackages(
  runner: Runner,
  files: CommitFiles,
  root: string,
  signal: AbortSignal | undefined,
): Promise<InstallFailure | null> {
  const limits = { timeLimitMs: INSTALL_TIME_LIMIT_MS, signal };
  const isPhp = files.has(posix.join(root, 'composer.json'));
  const installs: [string, Command][] = isPhp ? [['Composer', { line: COMPOSER_INSTALL, cwd: root, ...limits }]] : [];
  if (files.has(posix.join(root, 'package.json'))) {
    const project = await findJsProject(files, root);
    await disarmYarn(files, runner.dir);
    const line = jsInstallLine(project, runner, 'packages');
    installs.push([project.manager, { line, cwd: project.dir, env: jsEnv(project, runner), ...limits }]);
  }
  for (const [tool, command] of installs) {
    const result = await runner.run({ ...command, registries: true });
    if (!result.ok) return { tool, result };
  }
  // An app that cannot boot fails here, and then again in its checks, where the failure is compared and shown.
  if (isPhp) await runner.run({ line: PREPARE_LARAVEL, cwd: root, ...limits });
  return null;
}
