import type { FileWrite } from '../git/write-commit.js';

export const LOCKFILE_COMMIT_SUBJECT = 'starter-kit-upgrade: dependency lockfiles';

export type JsManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/**
 * - `no-lockfile`: the repository keeps none, and none is invented.
 * - `question`: several lockfiles, and nothing says which one counts.
 * - `not-run`: there is no sandbox, or the package manager is not installed.
 */
export type LockfileOutcome = 'updated' | 'unchanged' | 'no-lockfile' | 'question' | 'not-run' | 'failed';

/** What became of one changed manifest. Its texts come from the repository: escape them before showing them. */
export interface LockfileReport {
  manifest: string;
  lockfile: string | null;
  outcome: LockfileOutcome;
  /** Plain sentences that stand alone: what was done and how, or the cause. They name the clean retry. */
  message: string;
  /** What the owner has to run, from the repository's top. Null when nothing is left to do. */
  command: string | null;
  /** The first try failed, so it was tried once more from scratch. */
  retried: boolean;
  /** The end of the failing output. */
  output: string | null;
  /** For `question`: the answers that `packageManager` takes. */
  choices: JsManager[];
}

export interface LockfileUpdate {
  /** To commit as LOCKFILE_COMMIT_SUBJECT. Empty when no lockfile changed. */
  writes: FileWrite[];
  /** Empty when no dependency changed. */
  reports: LockfileReport[];
}
