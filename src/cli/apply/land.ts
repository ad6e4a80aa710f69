import { UpgradeKitError } from '../../errors.js';
import type { Commits } from './commits.js';
import { newBranchName } from './destination.js';
import { pathList } from './preflight.js';
import type { ApplyRun } from './run.js';

/** git overwrites ignored files without a word, and they are in no commit to come back from. */
export async function ensureNothingInTheWay({ worktree, commit, dialogue }: ApplyRun, head: string): Promise<void> {
  for (;;) {
    const obstacles = await worktree.obstacles(commit, head);
    if (obstacles.length === 0) return;
    const cause = `The upgrade would overwrite files that git ignores or does not track:\n${pathList(obstacles)}`;
    dialogue?.show(cause);
    if (!(await dialogue?.confirm('Move them away now, and then go on?', true))) {
      throw new UpgradeKitError('refused', 'file-in-the-way', `${cause}\nMove them away first. Nothing was changed.`);
    }
  }
}

/** Puts the checkout on the upgrade branch at `head`, and returns the branch's name. */
export async function land(run: ApplyRun, { head, name }: Commits): Promise<string> {
  const { worktree, destination, repository } = run;
  const newBranch = newBranchName(new Set((await worktree.branches()).keys()), name || 'resumed', new Date());
  try {
    const onOtherBranch = destination.resumed !== null && (await worktree.branch()) !== destination.resumed;
    if (onOtherBranch || (await repository.resolve('HEAD')) !== run.commit) throw new Error('HEAD moved meanwhile.');
    if (destination.resumed === null) await worktree.switchToNew(newBranch, head);
    else await worktree.advance(head);
    return destination.resumed ?? newBranch;
  } catch (cause) {
    // The commits may hold many answers and hand merges, so they get a branch all the same.
    await worktree.createBranch(newBranch, head);
    const message = `The commits are on ${newBranch}, but your checkout was left as it is: ${(cause as Error).message}`;
    throw new UpgradeKitError('failure', 'not-checked-out', message, { cause });
  }
}
