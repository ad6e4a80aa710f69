import { exportTree } from '../git/export.js';
import type { Sandbox } from '../sandbox/sandbox.js';
import type { LockfileUpdate } from './lockfile-update.js';
import { type LockfileRequest, regenerate } from './regenerate.js';
import { noLockfile, notRun } from './regeneration.js';

export interface SandboxLockfileRequest extends LockfileRequest {
  sandbox: Sandbox;
  workDir: string;
}

/** Regenerates lockfiles on the server. The sandbox gets manifests and their settings, and none of the app's code. */
export function updateLockfilesInSandbox(request: SandboxLockfileRequest): Promise<LockfileUpdate> {
  const { repository, sandbox, workDir, signal } = request;
  return regenerate(request, async (regeneration, files) => {
    if (regeneration.lockfile === null) return noLockfile(regeneration, false);
    if (sandbox.unavailable !== null) {
      return notRun(regeneration, `this server has no sandbox to run a package manager in (${sandbox.unavailable})`);
    }
    return sandbox.use(workDir, async (runner) => {
      const needed = [...files.tree].filter(([path]) => files.has(path) && regeneration.needs(path));
      await exportTree(repository, new Map(needed), runner.dir);
      return regeneration.run(runner, { signal });
    });
  });
}
