import type { Repository } from '../git/repository.js';
import { CommitFiles } from './commit-files.js';
import { composerRegeneration } from './composer.js';
import { jsRegeneration } from './javascript.js';
import type { JsManager, LockfileUpdate } from './lockfile-update.js';
import type { Regenerated, Regeneration } from './regeneration.js';

export interface LockfileRequest {
  repository: Repository;
  /** The commit whose manifests the lockfiles match. */
  base: string;
  /** The commit with the changed manifests. */
  head: string;
  /** The app's folder in the repository. */
  root: string;
  /** The answer to a `question`. */
  packageManager?: JsManager | undefined;
  signal?: AbortSignal | undefined;
}

/** Hands each outdated lockfile to `run`, Composer's first: a JavaScript install may need what is in vendor/. */
export async function regenerate(
  { repository, base, head, root, packageManager }: LockfileRequest,
  run: (regeneration: Regeneration, files: CommitFiles) => Promise<Regenerated>,
): Promise<LockfileUpdate> {
  const [before, after] = await Promise.all([CommitFiles.of(repository, base), CommitFiles.of(repository, head)]);
  const outdated = [
    await composerRegeneration(before, after, root),
    await jsRegeneration(before, after, root, packageManager),
  ];
  const update: LockfileUpdate = { writes: [], reports: [] };
  for (const regeneration of outdated) {
    if (!regeneration) continue;
    const { report, write } = regeneration.settled ?? (await run(regeneration, after));
    update.reports.push(report);
    if (write) update.writes.push(write);
  }
  return update;
}
