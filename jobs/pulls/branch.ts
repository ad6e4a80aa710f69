import { commitsBeyond, mergeBase } from '../../src/git/remote-history.js';
import { BRANCH_PREFIX } from '../../src/github/branch.js';
import type { MarkedPull } from '../../src/github/pulls.js';
import { refusal } from '../session/refusal.js';
import type { Workspace } from '../session/workspace.js';

export interface BranchState {
  tip: string;
  /** Where it left the base branch. */
  forkPoint: string;
  /** Someone else has pushed to it. */
  shared: boolean;
}

/**
 * The date of a branch's commits if every one of them is as we wrote it, or else null.
 * We give them all one date, which an amend, a rebase or a new commit does not keep, under whatever name.
 */
export async function ourDate(workspace: Workspace, tip: string, bases: string[]): Promise<Date | null> {
  const commits = await commitsBeyond(workspace.repository, tip, bases);
  const date = commits[0]?.committedAt;
  const { email } = workspace;
  const ours = commits.every(
    (commit) => commit.authorEmail === email && commit.committerEmail === email && +commit.committedAt === Number(date),
  );
  return ours && date ? date : null;
}

/** Judged by the commits, not by the marker: a worker can die between its push and its note of it. */
export async function inspectBranch(workspace: Workspace, pull: MarkedPull): Promise<BranchState> {
  const { marker } = pull;
  const [tip, baseTip] = [workspace.tip(pull.branch), workspace.tip(pull.baseBranch)];
  const planned = (await workspace.clone.has(marker.base)) ? [marker.base] : [];
  const [date, forkPoint] = await Promise.all([
    ourDate(workspace, tip, [baseTip, workspace.tip(), ...planned]),
    mergeBase(workspace.repository, tip, baseTip),
  ]);
  const shared = date?.getTime() !== Date.parse(marker.date);
  return { tip, forkPoint: forkPoint ?? planned[0] ?? baseTip, shared };
}

/** git cannot hold both a branch `a` and a branch `a/b`. */
export function refuseBlockedBranch(workspace: Workspace, branch: string): void {
  const blocks = (name: string): boolean => branch.startsWith(`${name}/`) || name.startsWith(`${branch}/`);
  const blocker = [...workspace.clone.branches.keys()].find(blocks);
  if (blocker === undefined) return;
  const cause = `The branch \`${blocker}\` is in the way: git cannot have it and \`${branch}\` side by side.`;
  throw refusal('branch-blocked', `${cause} Rename or delete it, then ask again.`);
}

export function branchName(id: string, attempt: number): string {
  return `${BRANCH_PREFIX}${id}${attempt > 1 ? `-${attempt}` : ''}`;
}
