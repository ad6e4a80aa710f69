import { cp, lstat, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { git } from './run.js';

/** By path: whether git tracks it. */
async function dirtyPaths(dir: string): Promise<Map<string, boolean>> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=all'];
  const lines = (await git(args, { cwd: dir })).toString().split('\0').filter(Boolean);
  return new Map(lines.map((line) => [line.slice(3), !line.startsWith('??')]));
}

/**
 * Runs work that may write in the owner's checkout, then puts back what it changed there, ignored files apart.
 * The owner may have saved a file meanwhile, so each one is first copied to `backupDir`.
 */
export async function keepingCheckout<T>(
  dir: string,
  backupDir: string,
  work: () => Promise<T>,
): Promise<{ value: T; restored: string[] }> {
  const before = await dirtyPaths(dir);
  const restore = async (): Promise<string[]> => {
    const changed = [...(await dirtyPaths(dir))].filter(([path]) => !before.has(path));
    for (const [path, tracked] of changed) {
      const file = join(dir, path);
      if (!(await lstat(file).catch(() => null))) continue;
      await cp(file, join(backupDir, path), { recursive: true, verbatimSymlinks: true });
      if (!tracked) await rm(file, { recursive: true });
    }
    const input = changed.flatMap(([path, tracked]) => (tracked ? [path] : [])).join('\0');
    if (input) await git(['checkout-index', '--force', '--index', '-z', '--stdin'], { cwd: dir, input });
    return changed.map(([path]) => path);
  };
  let value: T;
  try {
    value = await work();
  } catch (error) {
    await restore();
    throw error;
  }
  return { value, restored: await restore() };
}
