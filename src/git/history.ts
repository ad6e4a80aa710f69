import type { FileMode, Repository } from './repository.js';

export interface LoggedFile {
  path: string;
  oid: string;
  mode: FileMode;
}

export interface LoggedCommit {
  sha: string;
  /** YYYY-MM-DD, in UTC. */
  date: string;
  subject: string;
  body: string;
  changes: { before: LoggedFile | null; after: LoggedFile | null }[];
}

// A user's configuration must not change what is listed.
const PLAIN_LOG = ['-c', 'log.showSignature=false', '-c', 'log.follow=false', '-c', 'log.showRoot=true', 'log'];

function loggedFile(path: string, oid: string, mode: string): LoggedFile | null {
  return mode === '000000' ? null : { path, oid, mode: mode as FileMode };
}

/** Oldest first. A merge counts as one change: its difference from its first parent. */
export async function firstParentHistory(repository: Repository, tip: string): Promise<LoggedCommit[]> {
  const flags = ['--first-parent', '-m', '--reverse', '--raw', '-z', '--no-abbrev', '-M', '-l0', '--encoding=UTF-8'];
  const log = await repository.run([...PLAIN_LOG, ...flags, '--format=%H %ct%x00%s%x00%b', tip, '--']);
  const fields = log.toString().split('\0').values();
  const next = (): string => fields.next().value ?? '';
  const commits: LoggedCommit[] = [];
  for (const field of fields) {
    const [first = '', second = '', from = '', to = '', status = ''] = field.trim().split(' ');
    if (first.startsWith(':')) {
      const oldPath = next();
      const newPath = status.startsWith('R') ? next() : oldPath;
      const change = { before: loggedFile(oldPath, from, first.slice(1)), after: loggedFile(newPath, to, second) };
      commits.at(-1)?.changes.push(change);
    } else if (first !== '') {
      const date = new Date(Number(second) * 1000).toISOString().slice(0, 10);
      commits.push({ sha: first, date, subject: next(), body: next(), changes: [] });
    }
  }
  return commits;
}

/** The oldest commit in `tip`'s history that touches the path. Reads no file content. */
export async function firstCommitWith(repository: Repository, tip: string, path: string): Promise<string | null> {
  const listing = await repository.run(['--literal-pathspecs', 'rev-list', tip, '--', path]);
  return listing.toString().trim().split('\n').at(-1) || null;
}

/** Those of the paths that some commit in `tip`'s history deleted. Reads no file content. */
export async function deletedPaths(repository: Repository, tip: string, paths: string[]): Promise<Set<string>> {
  if (paths.length === 0) return new Set();
  const flags = ['--format=', '--name-only', '-z', '--no-renames', '--diff-filter=D'];
  const log = await repository.run(['--literal-pathspecs', ...PLAIN_LOG, ...flags, tip, '--', ...paths]);
  return new Set(log.toString().split('\0').filter(Boolean));
}
