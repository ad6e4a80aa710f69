import { accessSync, chmodSync, constants, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parse } from 'dotenv';
import { badConfig } from './credentials.js';

function readEnvFile(path: string): string {
  try {
    const bytes = existsSync(path) ? readFileSync(path) : Buffer.of();
    // Windows PowerShell writes UTF-16.
    return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8').decode(bytes);
  } catch (error) {
    throw badConfig(`${path} cannot be read: ${(error as Error).message}`);
  }
}

/** The variables, and those of the file where they are unset or empty. */
export function withEnvFile(env: NodeJS.ProcessEnv, path: string): NodeJS.ProcessEnv {
  return { ...parse(readEnvFile(path)), ...Object.fromEntries(Object.entries(env).filter(([, value]) => value)) };
}

/** GitHub shows a new App's key only once, so the place for it is checked beforehand. */
export function requireWritable(path: string): void {
  try {
    accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
  } catch {
    throw badConfig(
      `APP_ID, PRIVATE_KEY and WEBHOOK_SECRET are not set, and a new App's could not be saved in ${path}. ` +
        'Set them, or start in a folder that can be written.',
    );
  }
}

/** Keeps the file's other lines, and leaves it readable by its owner alone. */
export function saveToEnvFile(path: string, values: Record<string, string>): void {
  const kept = readEnvFile(path)
    .split('\n')
    .filter((line) => !Object.keys(parse(line)).some((name) => name in values));
  const added = Object.entries(values).map(([name, value]) => `${name}=${value}\n`);
  if (existsSync(path)) chmodSync(path, 0o600);
  writeFileSync(path, `${kept.join('\n').trimEnd()}\n${added.join('')}`.trimStart(), { mode: 0o600 });
}
