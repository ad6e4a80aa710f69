import { writeCommit } from '../../git/write-commit.js';
import { updateLockfilesInCheckout } from '../../lockfiles/in-checkout.js';
import { LOCKFILE_COMMIT_SUBJECT, type LockfileReport } from '../../lockfiles/lockfile-update.js';
import type { ApplyRun } from './run.js';

export interface Lockfiles {
  reports: LockfileReport[];
  /** Manifests that changed while their lockfiles were left alone, on the owner's word. */
  skipped: string[];
}

export async function changedManifests({ repository, destination }: ApplyRun, head: string): Promise<string[]> {
  const changed = await repository.run(['diff-tree', '-r', '-z', '--name-only', destination.lockedAt, head]);
  return changed
    .toString()
    .split('\0')
    .filter((path) => /(^|\/)(package|composer)\.json$/.test(path));
}

/** Updates the lockfiles of the manifests that changed, and commits them. The checkout is at `head`. */
export async function commitLockfiles(run: ApplyRun, head: string, logDir: string): Promise<Lockfiles> {
  const { repository, dialogue, signal, identity } = run;
  const manifests = await changedManifests(run, head);
  if (manifests.length === 0) return { reports: [], skipped: [] };
  const question = `${manifests.join(' and ')} changed. Install the packages and update the lockfiles?`;
  if (!run.options.install || (await dialogue?.confirm(question, true)) === false) {
    return { reports: [], skipped: manifests };
  }

  const base = run.destination.lockedAt;
  const request = {
    repository,
    base,
    head,
    root: run.app.root,
    logDir,
    signal,
    onProgress: run.output.progress,
    onWarning: run.output.warn,
  };
  let update = await updateLockfilesInCheckout(request);
  const open = update.reports.find(({ outcome }) => outcome === 'question');
  if (open !== undefined && dialogue !== null) {
    const answers = open.choices.map((manager) => ({ value: manager, label: manager }));
    update = await updateLockfilesInCheckout({
      ...request,
      packageManager: await dialogue.choose(open.message, answers),
    });
  }
  if (update.writes.length > 0) {
    const { writes } = update;
    await run.worktree.advance(
      await writeCommit(repository, { parent: head, message: LOCKFILE_COMMIT_SUBJECT, writes, identity }),
    );
  }
  return { reports: update.reports, skipped: [] };
}

/** A plain sentence for each manifest. */
export function lockfileLines({ reports, skipped }: Lockfiles): string[] {
  const command = (manifest: string): string =>
    manifest.endsWith('composer.json')
      ? '`composer update` for the changed packages'
      : "your package manager's install";
  return [
    ...reports.map(({ message, command }) => (command === null ? message : `${message} Run: ${command}`)),
    ...skipped.map((manifest) => `${manifest} changed, and no lockfile was updated. Run ${command(manifest)}.`),
  ];
}

/** The reports that leave the owner something to do. */
export function unfinishedLockfiles({ reports }: Lockfiles): LockfileReport[] {
  return reports.filter(({ outcome }) => outcome === 'failed' || outcome === 'not-run' || outcome === 'question');
}
