import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { keepingCheckout } from '../git/keep-checkout.js';
import type { Repository } from '../git/repository.js';
import { CommitFiles } from '../lockfiles/commit-files.js';
import { hostRunner } from '../sandbox/host-runner.js';
import { type CheckResults, runChecks } from './run-checks.js';
import type { ChecksSetting } from './verification.js';

export interface CheckoutCheckRequest {
  repository: Repository;
  root: string;
  settings?: ChecksSetting | undefined;
  logDir: string;
  label: 'before' | 'after';
  signal?: AbortSignal | undefined;
  onProgress?: (message: string) => void;
  onWarning?: (message: string) => void;
}

/** Runs the checks of the commit that the owner has checked out, and leaves the checkout as clean as it was. */
export async function runChecksInCheckout(request: CheckoutCheckRequest): Promise<CheckResults> {
  const { repository, settings: options = {}, logDir, label } = request;
  if (options === 'off') return { source: 'local', enabled: false, runs: [] };
  await mkdir(logDir, { recursive: true });
  const files = await CommitFiles.of(repository, 'HEAD');
  const runner = hostRunner(repository.dir, logDir);
  const keeping = { dir: repository.dir, backupDir: join(logDir, `${label}-changed`), onWarning: request.onWarning };
  const runs = await keepingCheckout(keeping, () => runChecks({ ...request, runner, files, options }));
  return { source: 'local', enabled: true, runs };
}
