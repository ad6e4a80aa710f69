import { type FileWrite, writeCommit } from '../../src/git/write-commit.js';
import { CommitFiles } from '../../src/lockfiles/commit-files.js';
import { updateLockfilesInSandbox } from '../../src/lockfiles/in-sandbox.js';
import { LOCKFILE_COMMIT_SUBJECT } from '../../src/lockfiles/lockfile-update.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import type { PullMarker } from '../../src/render/markdown/marker.js';
import type { Session } from '../session/session.js';
import type { Workspace } from '../session/workspace.js';
import { type Build, includedSteps } from './build.js';

export type Locked = Pick<PullMarker, 'head' | 'lockfiles'>;

/** The files that a package manager's result depends on. */
const INPUT =
  /(^|\/)((package|composer)\.json|[^/]*[.-]lock[^/]*|\.npmrc|\.yarnrc[^/]*|pnpm-workspace\.yaml|bunfig\.toml)$/;

async function inputsOf({ repository }: Workspace, commit: string): Promise<string> {
  return digest([...(await repository.readTree(commit))].filter(([path]) => INPUT.test(path)));
}

async function commitLockfiles(
  workspace: Workspace,
  date: string,
  parent: string,
  writes: FileWrite[],
): Promise<string> {
  if (writes.length === 0) return parent;
  const identity = workspace.identity(date);
  return writeCommit(workspace.repository, { parent, message: LOCKFILE_COMMIT_SUBJECT, writes, identity });
}

/** Brings the lockfiles of `head` in line with what its manifests changed since `base`, in a commit on top. */
export async function regenerateLockfiles(
  session: Session,
  { app, date }: Pick<PullMarker, 'app' | 'date'>,
  { base, head }: { base: string; head: string },
): Promise<Locked> {
  const workspace = await session.workspace();
  const { sandbox, workDir, signal } = session;
  const request = { repository: workspace.repository, base, head, root: app.root, sandbox, workDir, signal };
  const { writes, reports } = await updateLockfilesInSandbox(request);
  return {
    head: await commitLockfiles(workspace, date, head, writes),
    lockfiles: reports.length === 0 ? null : { inputs: await inputsOf(workspace, head), reports },
  };
}

/** The lockfiles that the branch's tip has, if they were made from the same manifests. */
async function earlierWrites(
  workspace: Workspace,
  built: Build,
  { head, lockfiles }: Locked,
): Promise<FileWrite[] | null> {
  if (lockfiles === null || lockfiles.inputs !== (await inputsOf(workspace, built.head))) return null;
  const files = await CommitFiles.of(workspace.repository, head);
  const writes: FileWrite[] = [];
  for (const { lockfile: path, outcome } of lockfiles.reports) {
    if (outcome !== 'updated' || path === null) continue;
    const [content, entry] = [await files.read(path), files.tree.get(path)];
    if (!content || !entry || !INPUT.test(path)) return null;
    writes.push({ path, content, mode: entry.mode });
  }
  return writes;
}

/** Puts the lockfile commit on a build. A tick that leaves the manifests alone must not move any locked version. */
export async function withLockfiles(
  session: Session,
  recipe: Pick<PullMarker, 'app' | 'date'>,
  built: Build,
  earlier: Locked | null,
): Promise<Locked> {
  if (includedSteps(built).every(({ resolution }) => resolution.manifests.length === 0)) {
    return { head: built.head, lockfiles: null };
  }
  const workspace = await session.workspace();
  const writes = earlier && (await earlierWrites(workspace, built, earlier));
  if (!writes) return regenerateLockfiles(session, recipe, built);
  return { head: await commitLockfiles(workspace, recipe.date, built.head, writes), lockfiles: earlier.lockfiles };
}
