import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { UpgradeKitError } from '../errors.js';
import { BubblewrapRunner, type Confinement } from './bubblewrap.js';
import { findTool } from './find-tool.js';
import { parseRegistries } from './registries.js';
import type { Runner } from './runner.js';
import { systemView } from './system-view.js';

export interface Sandbox {
  /** Why nothing can run here; null when the sandbox works. */
  readonly unavailable: string | null;
  /** Whether the operator lets the worker run a repository's own checks. */
  readonly checksAllowed: boolean;
  /** Gives `work` an empty sandbox under `workDir`, and removes it afterwards. */
  use<T>(workDir: string, work: (runner: Runner) => Promise<T>): Promise<T>;
}

const MIB = 1024 * 1024;
const DEFAULT_MEMORY_MB = 2048;
const FIXED_LIMITS = { processes: 256, diskBytes: 4096 * MIB, outputBytes: 10 * MIB };
const PROBE_TIME_LIMIT_MS = 60_000;

function memoryBytes(value: string | undefined): number {
  const megabytes = Number(value || DEFAULT_MEMORY_MB);
  if (Number.isInteger(megabytes) && megabytes >= 64) return megabytes * MIB;
  const message = `UPGRADE_KIT_SANDBOX_MEMORY_MB is "${value}". Give a whole number of megabytes, at least 64.`;
  throw new UpgradeKitError('usage', 'bad-sandbox-memory', message);
}

function checksAllowed(value: string | undefined): boolean {
  if (!value || value === 'on' || value === 'off') return value === 'on';
  throw new UpgradeKitError('usage', 'bad-sandbox-checks', `UPGRADE_KIT_SANDBOX_CHECKS is "${value}". Give on or off.`);
}

async function remove(dir: string): Promise<void> {
  try {
    await rm(dir, { recursive: true, force: true });
  } catch {
    // A command can leave folders that are read-only, or deeper than a path can name. Neither tool follows a symlink.
    await promisify(execFile)('sh', ['-c', 'chmod -R u+rwX "$0"; rm -rf "$0"', dir]);
  }
}

async function confined<T>(confinement: Confinement, parent: string, work: (runner: Runner) => Promise<T>): Promise<T> {
  await mkdir(parent, { recursive: true });
  const dir = await mkdtemp(join(resolve(parent), 'upgrade-kit-sandbox-'));
  try {
    return await work(await BubblewrapRunner.create(confinement, dir));
  } finally {
    await remove(dir);
  }
}

/** Starts a real sandbox, because a container's profile can deny the namespaces to an installed bubblewrap. */
async function probe(confinement: Confinement): Promise<string | null> {
  const command = { line: 'true', cwd: '.', timeLimitMs: PROBE_TIME_LIMIT_MS };
  const result = await confined(confinement, tmpdir(), (runner) => runner.run(command));
  if (result.ok) return null;
  const cause = result.output.trim().split('\n')[0] || 'no message';
  return `bubblewrap could not start (${cause}); it needs version 0.8 or later, and user namespaces`;
}

/** Reads the operator's settings and tries the sandbox. Call it once, at start. */
export async function openSandbox(env: NodeJS.ProcessEnv): Promise<Sandbox> {
  const allowed = checksAllowed(env.UPGRADE_KIT_SANDBOX_CHECKS);
  const registries = parseRegistries(env.UPGRADE_KIT_REGISTRIES);
  const limits = { ...FIXED_LIMITS, memoryBytes: memoryBytes(env.UPGRADE_KIT_SANDBOX_MEMORY_MB) };
  const program = process.platform === 'linux' ? findTool('bwrap', env) : null;
  const confinement = program === null ? null : { program, view: systemView(env), registries, limits };
  const unavailable = confinement ? await probe(confinement) : 'bubblewrap is not installed';
  return {
    unavailable,
    checksAllowed: allowed,
    async use(workDir, work) {
      if (confinement && unavailable === null) return confined(confinement, workDir, work);
      throw new UpgradeKitError('refused', 'no-sandbox', `This server has no sandbox: ${unavailable}.`);
    },
  };
}
