import { mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { keepingCheckout } from '../git/keep-checkout.js';
import { hostRunner } from '../sandbox/host-runner.js';
import type { LockfileUpdate } from './lockfile-update.js';
import { type LockfileRequest, regenerate } from './regenerate.js';

export interface CheckoutLockfileRequest extends LockfileRequest {
  logDir: string;
  env?: NodeJS.ProcessEnv;
  onProgress?: (message: string) => void;
  onWarning?: (message: string) => void;
}

/**
 * Regenerates lockfiles in the owner's checkout of `head`, with their own tools and settings, and brings installed
 * packages up to date. The lockfiles come back as writes: the checkout's tracked files are left as they were.
 */
export async function updateLockfilesInCheckout(request: CheckoutLockfileRequest): Promise<LockfileUpdate> {
  const { repository, logDir, signal, onWarning } = request;
  await mkdir(logDir, { recursive: true });
  const runner = hostRunner(repository.dir, logDir, request.env);
  return regenerate(request, async (regeneration) => {
    request.onProgress?.(`Updating ${regeneration.lockfile ?? `the packages of ${regeneration.manifest}`}`);
    const logFile = join(logDir, `install-${basename(regeneration.manifest, '.json')}.log`);
    const expected = (path: string): boolean => path === regeneration.lockfile;
    const keeping = { dir: repository.dir, backupDir: join(logDir, 'install-changed'), expected, onWarning };
    return keepingCheckout(keeping, () => regeneration.run(runner, { signal, logFile }));
  });
}
