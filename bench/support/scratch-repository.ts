import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from '../../src/git/repository.js';
import { git } from '../../src/git/run.js';
import type { Identity } from '../../src/git/write-commit.js';
import { scratchDir } from './real-inputs.js';

export const BENCH_IDENTITY: Identity = { name: 'Benchmark', email: 'benchmark@example.com', date: new Date(0) };

/** An empty repository that reads another one's objects, so that a benchmark can commit without touching its input. */
export async function borrowing(source: string): Promise<Repository> {
  const dir = scratchDir();
  await git(['init', '--quiet', '--bare', '--template=', dir]);
  mkdirSync(join(dir, 'objects', 'info'), { recursive: true });
  writeFileSync(join(dir, 'objects', 'info', 'alternates'), `${join(source, 'objects')}\n`);
  return new Repository(dir);
}
