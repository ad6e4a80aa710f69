import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Runner } from '../sandbox/runner.js';
import type { Check } from './discover.js';

const PHPUNIT_CONFIGS = ['phpunit.xml', 'phpunit.dist.xml', 'phpunit.xml.dist'];
const STOCK_CONNECTIONS = ['sqlite', 'mysql', 'mariadb', 'pgsql', 'sqlsrv'];
const IN_MEMORY = { DB_CONNECTION: 'sqlite', DB_DATABASE: ':memory:', DB_URL: '' };

function phpunitVariable(xml: string, name: string): string {
  const tags = xml.replace(/<!--[\s\S]*?-->/g, '').match(/<(?:env|server)\b[^>]*>/g) ?? [];
  const tag = tags.find((candidate) => new RegExp(`name=["']${name}["']`).test(candidate));
  return /value=["']([^"']*)/.exec(tag ?? '')?.[1] ?? '';
}

/**
 * Laravel's tests empty their database, and with none of their own they use the one in the owner's .env.
 * A command from the settings is the owner's choice, and is left as it is.
 */
export function lacksTestDatabase({ name, packages }: Check, runner: Runner, root: string): boolean {
  const file = (path: string): string => join(runner.dir, root, path);
  if (name !== 'tests' || packages === null || runner.sandboxed) return false;
  if (!existsSync(file('artisan')) || existsSync(file('.env.testing'))) return false;
  const config = PHPUNIT_CONFIGS.map(file).find((path) => existsSync(path));
  const xml = config ? readFileSync(config, 'utf8') : '';
  const connection = phpunitVariable(xml, 'DB_CONNECTION');
  if (connection !== '' && !STOCK_CONNECTIONS.includes(connection)) return false;
  return phpunitVariable(xml, 'DB_DATABASE') === '' && phpunitVariable(xml, 'DB_URL') === '';
}

/** The variables with which a Laravel app boots, and its tests keep away from the owner's data. */
export function laravelEnv(check: Check, runner: Runner, root: string): Record<string, string> {
  const has = (path: string): boolean => !runner.sandboxed && existsSync(join(runner.dir, root, path));
  const hasKey = has('.env') || has('.env.testing') || (!runner.sandboxed && process.env.APP_KEY);
  return {
    ...(!hasKey && { APP_KEY: `base64:${randomBytes(32).toString('base64')}` }),
    // A cached configuration overrides phpunit.xml, and the tests would then wipe the owner's own database.
    ...(has('bootstrap/cache/config.php') && { APP_CONFIG_CACHE: join(runner.scratch.inside, 'no-config-cache.php') }),
    ...(lacksTestDatabase(check, runner, root) && IN_MEMORY),
  };
}
