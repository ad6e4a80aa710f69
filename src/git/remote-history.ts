import { mkdtemp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { blobId, type Repository, type TreeEntry } from './repository.js';
import type { FileWrite } from './write-commit.js';

export interface ChangedPath {
  path: string;
  from: TreeEntry | null;
  to: TreeEntry | null;
}

export interface BranchCommit {
  authorEmail: string;
  committerEmail: string;
  committedAt: Date;
}

/** The commits that lead to `tip` and to none of `bases`, newest first. */
export async function commitsBeyond(repository: Repository, tip: string, bases: string[]): Promise<BranchCommit[]> {
  const log = await repository.run(['log', '--no-mailmap', '--format=%ct %ae%x00%ce', tip, '--not', ...bases, '--']);
  return [...log.toString().matchAll(/^(\d*) (.*)\0(.*)$/gm)].map(
    ([, time, authorEmail = '', committerEmail = '']) => ({
      authorEmail,
      committerEmail,
      committedAt: new Date(Number(time) * 1000),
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

/**
 * Carries the change between two commits over to a third, as `git cherry-pick` would.
 * Returns the writes that do it, and the paths at which git would stop.
 */
export async function replayChange(
  repository: Repository,
  { from, to, onto }: { from: string; to: string; onto: string },
  scratchDir: string,
): Promise<{ writes: FileWrite[]; conflicts: string[] }> {
  const [changed, tree] = await Promise.all([changedPaths(repository, from, to), repository.readTree(onto)]);
  const changes = changed
    .map((change) => ({ ...change, current: tree.get(change.path) ?? null }))
    .filter((change) => change.current?.oid !== change.to?.oid);
  const isDirect = (change: (typeof changes)[number]): boolean => change.current?.oid === change.from?.oid;
  const needed = changes.flatMap((change) =>
    isDirect(change) ? [change.to] : [change.current, change.from, change.to],
  );
  const blobs = await repository.readBlobs(
    needed.flatMap((entry) => (entry?.mode.startsWith('100') ? [entry.oid] : [])),
  );
  const contentOf = (entry: TreeEntry | null): Buffer | undefined => blobs.get(entry?.oid ?? '');
  const writes: FileWrite[] = [];
  const conflicts: string[] = [];
  for (const change of changes) {
    const { path, current } = change;
    const mode = current?.mode ?? change.to?.mode ?? '100644';
    const content = isDirect(change)
      ? change.to && contentOf(change.to)
      : await mergeFile(repository, [current, change.from, change.to].map(contentOf), scratchDir);
    if (content === undefined) conflicts.push(path);
    else if (content === null || blobId(content) !== current?.oid) writes.push({ path, content, mode });
  }
  return { writes, conflicts };
}

/** Undefined on a conflict, which includes a file that both sides added or one side deleted. */
async function mergeFile(
  repository: Repository,
  versions: (Buffer | undefined)[],
  scratchDir: string,
): Promise<Buffer | undefined> {
  if (versions.includes(undefined)) return undefined;
  const dir = await mkdtemp(join(scratchDir, 'merge-'));
  const files = versions.map((_, index) => join(dir, String(index)));
  await Promise.all(files.map((file, index) => writeFile(file, versions[index] ?? '')));
  const { code, stdout } = await repository.tryRun(['merge-file', '--stdout', ...files]);
  return code === 0 ? stdout : undefined;
}
