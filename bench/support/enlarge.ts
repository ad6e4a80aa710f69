import { posix } from 'node:path';
import { Repository } from '../../src/git/repository.js';
import { type FileWrite, writeCommit } from '../../src/git/write-commit.js';

/** `app/Models/User.php` becomes `app/Models/User3.php`. */
function numbered(path: string, copy: number): string {
  const name = posix.basename(path).replace(/^\.?[^.]*/, `$&${copy}`);
  return posix.join(posix.dirname(path), name);
}

/**
 * Commits more files to a checked-out repository until it has `factor` times as many. Each lies beside its original,
 * so every folder grows alike, and has a content of its own, so no two share a blob.
 */
export async function enlarge(dir: string, factor: number): Promise<void> {
  const repository = new Repository(dir);
  const parent = (await repository.run(['rev-parse', 'HEAD'])).toString().trim();
  const files = [...(await repository.readTree(parent))];
  const blobs = await repository.readBlobs(files.map(([, { oid }]) => oid));
  const writes: FileWrite[] = [];
  for (let copy = 1; copy < factor; copy += 1) {
    for (const [path, { oid }] of files) {
      const content = Buffer.concat([blobs.get(oid) ?? Buffer.alloc(0), Buffer.from(`\n// ${path}, copy ${copy}\n`)]);
      writes.push({ path: numbered(path, copy), content, mode: '100644' });
    }
  }
  const identity = { name: 'Benchmark', email: 'benchmark@localhost' };
  const commit = await writeCommit(repository, { parent, message: 'Grow', writes, identity });
  await repository.run(['update-ref', 'HEAD', commit]);
}
