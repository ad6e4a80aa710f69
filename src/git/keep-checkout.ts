import { cp, lstat, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { git } from './run.js';

/** By path: whether git tracks it. */
async function dirtyPaths(dir: string): Promise<Map<string, boolean>> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=all'];
  const lines = (await git(args, { cwd: dir })).toString().split('\0').filter(Boolean);
  return new Map(lines.map((line) => [line.slice(3), !line.startsWith('??')]));
}

async function putBack(dir: string, backupDir: string, changed: [string, boolean][]): Promise<void> {
  for (const [path, tracked] of changed) {
    const file = join(dir, path);
    if (!(await lstat(file).catch(() => null))) continue;
    await cp(file, join(backupDir, path), { recursive: true, verbatimSymlinks: true });
    if (!tracked) await rm(file, { recursive: true });
  }
  const input = changed.flatMap(([path, tracked]) => (tracked ? [path] : [])).join('\0');
  if (input) await git(['checkout-index', '--force', '--index', '-z', '--stdin'], { cwd: dir, input });
}

export interface Keeping {
  dir: string;
  backupDir: string;
  /** Paths that the work is meant to change, and that are put back without a word. */
  expected?: (path: string) => boolean;
  /** Hears of the other paths, also when the work was interrupted. */
  onWarning?: ((message: string) => void) | undefined;
}

const MAX_NAMED = 6;

/**
 * Runs work that may write in the owner's checkout, then puts back what it changed there, ignored files apart.
 * The owner may have saved a file meanwhile, so each one is first copied to `backupDir`.
 */
export async function keepingCheckout<T>(keeping: Keeping, work: () => Promise<T>): Promise<T> {
  const { dir, backupDir, expected, onWarning } = keeping;
  const before = await dirtyPaths(dir);
  try {
    return await work();
  } finally {
    const changed = [...(await dirtyPaths(dir))].filter(([path]) => !before.has(path));
    await putBack(dir, backupDir, changed);
    const paths = changed.map(([path]) => path).filter((path) => !expected?.(path));
    const names = paths.slice(0, MAX_NAMED).join(', ') + (paths.length > MAX_NAMED ? ' and others' : '');
    if (names) onWarning?.(`Files changed meanwhile and were put back: ${names}. Copies are in ${backupDir}.`);
  }
}
