import { mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Repository, TreeEntry } from './repository.js';

export interface ChangedPath {
  path: string;
  from: TreeEntry | null;
  to: TreeEntry | null;
}

export interface BranchCommit {
  authorEmail: string;
  committerEmail: string;
  /** In seconds. */
  committedAt: number;
}

/** The commits that lead to `tip` and to none of `bases`. */
export async function commitsBeyond(repository: Repository, tip: string, bases: string[]): Promise<BranchCommit[]> {
  const log = await repository.run(['log', '--no-mailmap', '--format=%ct %ae%x00%ce', tip, '--not', ...bases, '--']);
  return [...log.toString().matchAll(/^(\d*) (.*)\0(.*)$/gm)].map(
    ([, time, authorEmail = '', committerEmail = '']) => ({
      authorEmail,
      committerEmail,
      committedAt: Number(time),
    }),
  );
}

export async function mergeBase(repository: Repository, one: string, other: string): Promise<string | null> {
  const { code, stdout } = await repository.tryRun(['merge-base', one, other]);
  return code === 0 ? stdout.toString().trim() : null;
}

/** Reads trees only, so it costs a partial clone no fetch. */
export async function changedPaths(repository: Repository, from: string, to: string): Promise<ChangedPath[]> {
  const raw = await repository.run(['diff-tree', '-r', '-z', '--no-renames', '--no-abbrev', from, to]);
  const entry = (mode = '', oid = ''): TreeEntry | null => (mode === '000000' ? null : ({ mode, oid } as TreeEntry));
  return [...raw.toString().matchAll(/:(\d+) (\d+) (\w+) (\w+) \w\0([^\0]+)\0/g)].map((fields) => ({
    path: fields[5] ?? '',
    from: entry(fields[1], fields[3]),
    to: entry(fields[2], fields[4]),
  }));
}

/** Whether git would stop at a conflict when merging two commits that both descend from `ancestor`. */
export async function conflicts(
  repository: Repository,
  commits: { ancestor: string; ours: string; theirs: string },
  scratchDir: string,
): Promise<boolean> {
  const [ours, theirs] = await Promise.all([
    changedPaths(repository, commits.ancestor, commits.ours),
    changedPaths(repository, commits.ancestor, commits.theirs),
  ]);
  const theirVersions = new Map(theirs.map(({ path, to }) => [path, to?.oid]));
  const versions = ours
    .filter(({ path, to }) => theirVersions.has(path) && theirVersions.get(path) !== to?.oid)
    .map(({ path, from, to }) => [to?.oid, from?.oid, theirVersions.get(path)].filter((oid) => oid !== undefined));
  // Added on both sides, or deleted on one.
  if (versions.some((oids) => oids.length < 3)) return true;
  const blobs = await repository.readBlobs(versions.flat());
  const dir = await mkdtemp(join(scratchDir, 'merge-'));
  for (const oids of versions) {
    await Promise.all(oids.map((oid) => writeFile(join(dir, oid), blobs.get(oid) ?? '')));
    const merge = await repository.tryRun(['merge-file', '--stdout', ...oids.map((oid) => join(dir, oid))]);
    if (merge.code !== 0) return true;
  }
  return false;
}
