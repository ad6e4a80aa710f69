import { posix } from 'node:path';
import picomatch from 'picomatch';
import { parseDocument } from 'yaml';
import { asObject, type CommitFiles, type JsonObject } from './commit-files.js';
import type { JsManager } from './lockfile-update.js';

/** Where one manager has two, the first is the one that it reads. */
const LOCKFILES: Record<JsManager, readonly string[]> = {
  npm: ['npm-shrinkwrap.json', 'package-lock.json'],
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
};

const MANAGERS = Object.keys(LOCKFILES) as JsManager[];

export interface JsProject {
  /** Where to install: the app's folder, or the top of its workspace. */
  dir: string;
  manager: JsManager;
  /** Yarn 2 or later, which shares little but the name with Yarn 1. */
  berry: boolean;
  lockfile: string | null;
  /** Set when the signs disagree. `manager` is then good for running scripts, and for nothing else. */
  doubt: { reason: string; choices: JsManager[] } | null;
}

function lockfilesIn(files: CommitFiles, dir: string): Map<JsManager, string> {
  const found = new Map<JsManager, string>();
  for (const manager of MANAGERS) {
    const path = LOCKFILES[manager].map((name) => posix.join(dir, name)).find((candidate) => files.has(candidate));
    if (path) found.set(manager, path);
  }
  return found;
}

async function workspaceGlobs(files: CommitFiles, dir: string): Promise<string[]> {
  const { workspaces } = await files.json(posix.join(dir, 'package.json'));
  const pnpm = parseDocument((await files.read(posix.join(dir, 'pnpm-workspace.yaml')))?.toString() ?? '');
  const lists: unknown[] = [workspaces, asObject(workspaces).packages, asObject(pnpm.contents?.toJSON()).packages];
  return lists.flat().filter((glob): glob is string => typeof glob === 'string' && /[^!./]/.test(glob));
}

async function installDir(files: CommitFiles, root: string): Promise<string> {
  for (let dir = root; dir !== posix.dirname(dir); ) {
    dir = posix.dirname(dir);
    const globs = await workspaceGlobs(files, dir);
    const member = dir === '.' ? root : root.slice(dir.length + 1);
    const matches = (glob: string): boolean => picomatch.isMatch(member, glob.replace(/^!?(\.\/)?|\/$/g, ''));
    const excluded = globs.some((glob) => glob.startsWith('!') && matches(glob));
    if (excluded || !globs.some(matches)) continue;
    return lockfilesIn(files, dir).size === 0 && lockfilesIn(files, root).size > 0 ? root : dir;
  }
  return root;
}

function declaredManager(manifest: JsonObject): { manager: JsManager; major: number } | null {
  const { name, version } = asObject(asObject(manifest.devEngines).packageManager);
  const [declared, range = ''] = String(manifest.packageManager ?? `${name}@${version}`).split('@');
  const manager = MANAGERS.find((known) => known === declared);
  return manager ? { manager, major: Number(/\d+/.exec(range)?.[0] ?? 0) } : null;
}

/** Finds the package manager of the app at `root`, by its lockfile and `packageManager`. `chosen` settles a doubt. */
export async function findJsProject(files: CommitFiles, root: string, chosen?: JsManager): Promise<JsProject> {
  const dir = await installDir(files, root);
  const lockfiles = lockfilesIn(files, dir);
  const declared = declaredManager(await files.json(posix.join(dir, 'package.json')));
  const candidates = [...lockfiles.keys()];
  const manager = chosen ?? declared?.manager ?? candidates[0] ?? 'npm';
  const lockfile = lockfiles.get(manager) ?? null;

  const names = [...lockfiles.values()].join(' and ');
  let doubt: JsProject['doubt'] = null;
  if (!chosen && !declared && candidates.length > 1) {
    doubt = {
      reason: `There are several lockfiles, ${names}, and nothing says which one counts.`,
      choices: candidates,
    };
  } else if (!chosen && lockfile === null && candidates.length > 0) {
    doubt = { reason: `package.json names ${manager}, but the repository has ${names}.`, choices: candidates };
  }

  const yarnLock = manager === 'yarn' && lockfile ? (await files.read(lockfile))?.toString() : undefined;
  const berry = manager === 'yarn' && (yarnLock ? /^__metadata:/m.test(yarnLock) : (declared?.major ?? 0) > 1);
  return { dir, manager, berry, lockfile, doubt };
}
