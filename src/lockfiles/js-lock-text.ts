import { basename } from 'node:path';

/** The major version of a lockfile's format, in the words of npm, pnpm, Bun or Yarn. */
export function formatVersion(lock: Buffer): string | null {
  const start = lock.toString('utf8', 0, 2000);
  const match = /lockfileVersion"?: *'?(\d+)|^__metadata:\s+version: (\d+)|^# yarn lockfile v(\d+)/m.exec(start);
  return match?.slice(1).find(Boolean) ?? null;
}

const TOP_NAME = /^(\{\s*"name": )"(?:[^"\\]|\\.)*"/;

/** npm names a nameless app, as the kits are, after the folder that it ran in. The lockfile keeps the name it had. */
export function withNameOf(original: Buffer, path: string, lock: Buffer): Buffer {
  const name = basename(path).endsWith('.json') ? TOP_NAME.exec(original.toString())?.[0] : undefined;
  return name === undefined ? lock : Buffer.from(lock.toString().replace(TOP_NAME, () => name));
}
