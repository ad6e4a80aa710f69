import { UpgradeKitError } from '../../errors.js';
import type { Worktree } from '../../git/worktree.js';
import { BRANCH_PREFIX } from '../../github/branch.js';
import { LOCKFILE_COMMIT_SUBJECT } from '../../lockfiles/lockfile-update.js';
import type { Dialogue } from './dialogue.js';

/** Where the commits go, and where the upgrade as a whole began. */
export interface Destination {
  /** The upgrade branch to go on with; null for a new one. */
  resumed: string | null;
  /** The branch, or else the commit, to go back to. */
  previous: string;
  /** The owner's own last commit, whose checks are the baseline. */
  start: string;
  /** The last commit whose lockfiles match its manifests. */
  lockedAt: string;
}

const OUR_SUBJECT = 'starter-kit-upgrade: ';
const LONGEST_UPGRADE = 1000;

/** A resumed branch may have been left before its lockfiles and checks, so look back over our own commits. */
async function resume(worktree: Worktree, branch: string, head: string): Promise<Destination> {
  const commits = await worktree.recentCommits(head, LONGEST_UPGRADE);
  const others = await worktree.branches();
  others.delete(branch);
  const start = commits.find(({ subject }) => !subject.startsWith(OUR_SUBJECT))?.id ?? head;
  const locked = commits.find(({ id, subject }) => id === start || subject === LOCKFILE_COMMIT_SUBJECT);
  const remembered = (await worktree.leftFor(branch)) ?? '';
  const onTheWay = commits.map(({ id }) => [...others].find(([, tip]) => tip === id)?.[0]).find(Boolean);
  const previous = others.has(remembered) ? remembered : (onTheWay ?? start.slice(0, 12));
  return { resumed: branch, previous, start, lockedAt: locked?.id ?? head };
}

/** Null when the owner aborts. Without a dialogue an existing upgrade branch is left as it is. */
export async function chooseDestination(
  worktree: Worktree,
  head: string,
  dialogue: Dialogue | null,
): Promise<Destination | null> {
  const branch = await worktree.branch();
  const blocker = BRANCH_PREFIX.slice(0, -1);
  if ((await worktree.branches()).has(blocker)) {
    const advice = `Rename it: git branch -m ${blocker} ${blocker}-old`;
    const message = `The branch "${blocker}" stops git from making branches under ${BRANCH_PREFIX}. ${advice}`;
    throw new UpgradeKitError('refused', 'blocking-branch', message);
  }
  const fresh = { resumed: null, previous: branch ?? head.slice(0, 12), start: head, lockedAt: head };
  if (dialogue === null || !branch?.startsWith(BRANCH_PREFIX)) return fresh;

  const choice = await dialogue.choose(`You are on ${branch}, from an earlier upgrade.`, [
    { value: 'resume', label: 'Resume', hint: 'add to this branch' },
    { value: 'fresh', label: 'Start fresh', hint: 'a new branch from here; this one stays' },
    { value: 'abort', label: 'Abort', hint: 'change nothing' },
  ]);
  if (choice === 'abort') return null;
  return choice === 'resume' ? resume(worktree, branch, head) : fresh;
}

/** `starter-kit-upgrade/<day>-<time>-<id>`, with seconds and then a number where that name is taken. */
export function newBranchName(taken: ReadonlySet<string>, featureId: string, now: Date): string {
  const digits = (...values: number[]): string => values.map((value) => String(value).padStart(2, '0')).join('');
  const minute = `${digits(now.getFullYear(), now.getMonth() + 1, now.getDate())}-${digits(now.getHours(), now.getMinutes())}`;
  const precise = `${BRANCH_PREFIX}${minute}${digits(now.getSeconds())}-${featureId}`;
  let name = `${BRANCH_PREFIX}${minute}-${featureId}`;
  for (let attempt = 1; taken.has(name); attempt += 1) name = attempt === 1 ? precise : `${precise}-${attempt}`;
  return name;
}
