import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { keepingCheckout } from '../git/keep-checkout.js';
import type { Repository } from '../git/repository.js';
import { CommitFiles } from '../lockfiles/commit-files.js';
import { hostRunner } from '../sandbox/host-runner.js';
import { type CheckResults, runChecks } from './run-checks.js';
import { listed } from './verdict.js';
import type { ChecksSetting } from './verification.js';

export interface CheckoutCheckRequest {
  repository: Repository;
  root: string;
  settings?: ChecksSetting | undefined;
  logDir: string;
  label: 'before' | 'after';
  signal?: AbortSignal | undefined;
  onProgress?: (message: string) => void;
}

/** Runs the checks of the commit that the owner has checked out, and leaves the checkout as clean as it was. */
export async function runChecksInCheckout(request: CheckoutCheckRequest): Promise<CheckResults> {
  const { repository, settings: options = {}, logDir, label } = request;
  if (options === 'off') return { source: 'local', enabled: false, runs: [], remarks: [] };
  await mkdir(logDir, { recursive: true });
  const files = await CommitFiles.of(repository, 'HEAD');
  const runner = hostRunner(repository.dir, logDir);
  const backupDir = join(logDir, `${label}-changed`);
  const { value: runs, restored } = await keepingCheckout(repository.dir, backupDir, () =>
    runChecks({ ...request, runner, files, options }),
  );
  const remark = `Files that changed during the checks ${label} were put back (${listed(restored)}); copies are in ${backupDir}.`;
  return { source: 'local', enabled: true, runs, remarks: restored.length > 0 ? [remark] : [] };
}
