import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { UpgradeKitError } from '../errors.js';
import type { Repository, Tree, TreeEntry } from './repository.js';
import { isSafePath } from './write-commit.js';

const BLOBS_PER_READ = 500;
const MAX_EXPORT_BYTES = 1024 ** 3;

/**
 * Writes a tree's files into a new folder, straight from their objects, so no hook, filter or attribute applies.
 * Symlinks are made last: nothing is ever written through one. Submodules and unsafe paths are left out.
 */
export async function exportTree(repository: Repository, tree: Tree, dir: string): Promise<void> {
  const entries = [...tree].filter(([path, { mode }]) => mode !== '160000' && isSafePath(path));
  for (const folder of new Set([dir, ...entries.map(([path]) => dirname(join(dir, path)))])) {
    await mkdir(folder, { recursive: true });
  }
  const isLink = ([, { mode }]: [string, TreeEntry]): boolean => mode === '120000';
  const ordered = [...entries.filter((entry) => !isLink(entry)), ...entries.filter(isLink)];
  let bytes = 0;
  for (let start = 0; start < ordered.length; start += BLOBS_PER_READ) {
    const batch = ordered.slice(start, start + BLOBS_PER_READ);
    const blobs = await repository.readBlobs(batch.map(([, { oid }]) => oid));
    for (const [path, { mode, oid }] of batch) {
      const content = blobs.get(oid);
      if (!content) throw new UpgradeKitError('failure', 'missing-object', `The content of ${path} could not be read.`);
      bytes += content.length;
      if (bytes > MAX_EXPORT_BYTES) {
        throw new UpgradeKitError('refused', 'checkout-too-large', 'The files to check out are over the 1 GiB limit.');
      }
      if (mode === '120000') await symlink(content, join(dir, path));
      else await writeFile(join(dir, path), content, { flag: 'wx', mode: mode === '100755' ? 0o755 : 0o644 });
    }
  }
}
