import type { HostedRepository } from '../hosted-repository.js';
import type { Account } from '../records.js';
import type { World } from '../world.js';
import { webUrl } from './repository.js';

export const NO_COMMIT = '0'.repeat(40);

/** GitHub lists only so many of a large push's commits. */
const MAX_COMMITS = 20;

interface BranchMove {
  branch: string;
  before: string;
  after: string;
}

function pushedCommits(repository: HostedRepository, web: string, { before, after }: BranchMove): object[] {
  if (after === NO_COMMIT) return [];
  const range = before === NO_COMMIT ? ['-1', after] : [`-${MAX_COMMITS}`, `${before}..${after}`];
  const format = '--format=%x01%H%x00%T%x00%an%x00%ae%x00%aI%x00%s%x00';
  const log = repository.git(
    'log',
    '--reverse',
    '--name-status',
    '--no-renames',
    '--diff-merges=first-parent',
    format,
    ...range,
  );
  return log
    .split('\x01')
    .slice(1)
    .map((entry) => {
      const [id, tree, name, email, timestamp, message, changes = ''] = entry.split('\0');
      const paths = (status: string): string[] =>
        changes
          .split('\n')
          .filter((line) => line.startsWith(`${status}\t`))
          .map((line) => line.slice(2));
      const author = { name, email };
      const files = { added: paths('A'), modified: paths('M'), removed: paths('D') };
      return {
        id,
        tree_id: tree,
        distinct: true,
        message,
        timestamp,
        url: `${web}/commit/${id}`,
        author,
        committer: author,
        ...files,
      };
    });
}

export function pushShape(world: World, repository: HostedRepository, pusher: Account, move: BranchMove): object {
  const { branch, before, after } = move;
  const [created, deleted] = [before === NO_COMMIT, after === NO_COMMIT];
  const web = webUrl(world, repository);
  const commits = pushedCommits(repository, web, move);
  return {
    ref: `refs/heads/${branch}`,
    before,
    after,
    created,
    deleted,
    forced: !created && !deleted && !repository.contains(after, before),
    base_ref: null,
    compare: `${web}/compare/${before}...${after}`,
    commits,
    head_commit: commits.at(-1) ?? null,
    pusher: { name: pusher.login, email: null },
  };
}
