import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { UpgradeKitError } from '../errors.js';

export interface AppCredentials {
  appId: number;
  privateKey: string;
}

export interface Credentials extends AppCredentials {
  webhookSecret: string;
}

/** What Probot falls back to, and so what anyone would try first. */
const PUBLIC_SECRET = 'development';

export const badConfig = (message: string): UpgradeKitError => new UpgradeKitError('usage', 'configuration', message);

const isSet = (env: NodeJS.ProcessEnv, name: string): boolean =>
  Boolean(env[name]?.trim()) || (name === 'PRIVATE_KEY' && isSet(env, 'PRIVATE_KEY_PATH'));

export function hasNoCredentials(env: NodeJS.ProcessEnv): boolean {
  return !['APP_ID', 'PRIVATE_KEY', 'WEBHOOK_SECRET'].some((name) => isSet(env, name));
}

function requireAll(env: NodeJS.ProcessEnv, names: string[]): void {
  const missing = names.filter((name) => !isSet(env, name));
  if (missing.length === 0) return;
  const list = new Intl.ListFormat('en').format(missing);
  throw badConfig(
    `${list} ${missing.length > 1 ? 'are' : 'is'} not set. Take the values from the App's settings on GitHub, ` +
      'or run `upgrade-kit serve` with no credentials at all to register a new App.',
  );
}

function readKeyFile(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw badConfig(`PRIVATE_KEY_PATH names a file that cannot be read: ${(error as Error).message}`);
  }
}

/** As Probot does, takes PEM text, PEM with `\n` or spaces for its line ends, or base64 of PEM. */
function readPrivateKey(env: NodeJS.ProcessEnv): string {
  const given = env.PRIVATE_KEY?.trim() || readKeyFile(env.PRIVATE_KEY_PATH ?? '');
  const text = given.includes('-----') ? given.replaceAll('\\n', '\n') : Buffer.from(given, 'base64').toString();
  const [, begin, body = '', end] = /(-----BEGIN [A-Z ]+-----)([^-]+)(-----END [A-Z ]+-----)/.exec(text) ?? [];
  try {
    const key = createPrivateKey([begin, ...body.trim().split(/\s+/), end].join('\n'));
    return key.export({ type: 'pkcs8', format: 'pem' }).toString();
  } catch {
    const name = env.PRIVATE_KEY?.trim() ? 'PRIVATE_KEY' : 'The file at PRIVATE_KEY_PATH';
    throw badConfig(
      `${name} is not a private key. Give the whole .pem file from the App's settings, as it is or in base64.`,
    );
  }
}

export function readAppCredentials(env: NodeJS.ProcessEnv): AppCredentials {
  requireAll(env, ['APP_ID', 'PRIVATE_KEY']);
  const appId = Number(env.APP_ID);
  if (!Number.isSafeInteger(appId) || appId <= 0) {
    throw badConfig('APP_ID must be the number shown as "App ID" in the App\'s settings on GitHub, not its client ID.');
  }
  return { appId, privateKey: readPrivateKey(env) };
}

export function readCredentials(env: NodeJS.ProcessEnv): Credentials {
  requireAll(env, ['APP_ID', 'PRIVATE_KEY', 'WEBHOOK_SECRET']);
  const webhookSecret = env.WEBHOOK_SECRET ?? '';
  if (webhookSecret === PUBLIC_SECRET) {
    throw badConfig(
      `WEBHOOK_SECRET is "${PUBLIC_SECRET}", which anyone can guess. Set a random one here and on GitHub.`,
    );
  }
  return { ...readAppCredentials(env), webhookSecret };
}
