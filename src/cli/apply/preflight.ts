import { UpgradeKitError } from '../../errors.js';
import { Worktree } from '../../git/worktree.js';
import type { Identity } from '../../git/write-commit.js';
import { terminalLine } from '../../render/escape.js';
import type { AppContext } from '../with-app.js';

export const FALLBACK_IDENTITY: Identity = { name: 'upgrade-kit', email: 'upgrade-kit@localhost' };

export function pathList(paths: readonly string[]): string {
  const shown = paths.slice(0, 10).map((path) => `  ${terminalLine(path)}`);
  return [...shown, ...(paths.length > shown.length ? [`  and ${paths.length - shown.length} more`] : [])].join('\n');
}

/** The checkout, if it is fit to apply features in. */
export async function cleanWorktree({ location }: AppContext): Promise<Worktree> {
  if (!location.hasCheckout) {
    const message = `${location.top} has no checkout to apply features in. Clone it, and run this in the clone.`;
    throw new UpgradeKitError('refused', 'no-checkout', message);
  }
  const worktree = new Worktree(location);
  const operation = worktree.unfinishedOperation();
  if (operation !== null) {
    const message = `A git ${operation} is under way. Finish or abort it first; \`git status\` says how.`;
    throw new UpgradeKitError('refused', 'unfinished-operation', message);
  }
  const changes = await worktree.changes();
  if (changes.length > 0) {
    const advice = 'Commit them, or stash them with `git stash --include-untracked`, and try again.';
    const message = `The working tree is not clean. It has uncommitted changes:\n${pathList(changes)}\n${advice}`;
    throw new UpgradeKitError('refused', 'dirty-tree', message);
  }
  return worktree;
}

export async function commitIdentity(worktree: Worktree, { output }: AppContext): Promise<Identity> {
  const identity = await worktree.identity();
  if (identity !== null) return identity;
  output.warn(`git has no user.name and user.email here, so the commits are made as ${FALLBACK_IDENTITY.name}.`);
  return FALLBACK_IDENTITY;
}
