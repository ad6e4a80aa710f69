import { mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunResult } from '../sandbox/runner.js';

/** Runs an install without the owner's node_modules, which comes back unless the install succeeds. */
export async function withoutNodeModules(dir: string, install: () => Promise<RunResult>): Promise<RunResult> {
  const modules = join(dir, 'node_modules');
  const aside = await mkdtemp(join(dir, '.upgrade-kit-'));
  let result: RunResult | undefined;
  try {
    await rename(modules, join(aside, 'node_modules'));
  } catch (error) {
    await rm(aside, { recursive: true });
    throw error;
  }
  try {
    result = await install();
    return result;
  } finally {
    if (!result?.ok) {
      await rm(modules, { recursive: true, force: true });
      await rename(join(aside, 'node_modules'), modules);
    }
    await rm(aside, { recursive: true });
  }
}
