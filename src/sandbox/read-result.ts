import { constants, lstat, open, realpath } from 'node:fs/promises';
import { join } from 'node:path';

const MAX_RESULT_BYTES = 32 * 1024 * 1024;

/**
 * Reads a file that a command left in `dir`. The command may have put a symlink to a secret or a pipe in its place:
 * anything but a plain file of a sane size, reached without a symlink, is null.
 */
export async function readResult(dir: string, path: string): Promise<Buffer | null> {
  const file = join(await realpath(dir), path);
  if ((await realpath(file).catch(() => null)) !== file || !(await lstat(file)).isFile()) return null;
  const handle = await open(file, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(() => null);
  try {
    return handle && (await handle.stat()).size <= MAX_RESULT_BYTES ? await handle.readFile() : null;
  } finally {
    await handle?.close();
  }
}
