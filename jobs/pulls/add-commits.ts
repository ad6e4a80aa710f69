import { replayChange } from '../../src/git/remote-history.js';
import { writeCommit } from '../../src/git/write-commit.js';
import { kitRepository } from '../../src/kits/kit.js';
import { commitText } from '../../src/render/escape.js';
import type { PullMarker } from '../../src/render/markdown/marker.js';
import { refusal } from '../session/refusal.js';
import type { Session } from '../session/session.js';
import type { BranchState } from './branch.js';
import { type Build, build } from './build.js';
import { type Locked, regenerateLockfiles } from './lockfiles.js';

const MANIFEST = /(^|\/)(package|composer)\.json$/;

function followUpMessage({ steps }: Build, paths: string[]): string {
  const [{ plan }, second] = steps;
  const sources = steps.flatMap((step) =>
    step.plan.feature.commits.map((sha) => `${kitRepository(plan.app.kit)}@${sha}`),
  );
  return [
    `starter-kit-upgrade: ${second ? 'catch-up' : commitText(plan.feature.title)} (boxes changed)`,
    '',
    `Upstream: ${sources.join(', ')}`,
    `Files updated: ${paths.map(commitText).join(', ')}`,
  ].join('\n');
}

/** For a branch that someone else has pushed to: what the ticks changed becomes a new commit on its tip. */
export async function addCommits(
  session: Session,
  marker: PullMarker,
  branch: BranchState,
  built: Build,
  forceLockfiles: boolean,
): Promise<Locked> {
  const workspace = await session.workspace();
  const { repository } = workspace;
  const before = await build(workspace, marker, built.base, new Set(marker.ticked));
  const change = { from: before.head, to: built.head, onto: branch.tip };
  const { writes, conflicts } = await replayChange(repository, change, session.workDir);
  if (conflicts.length > 0) {
    const files = conflicts.map((path) => `\`${path}\``).join(', ');
    const cause = `Someone changed the same lines of ${files} on this branch, so nothing was written.`;
    throw refusal('branch-edited', `${cause} Make that change on the branch yourself.`);
  }
  const paths = writes.map(({ path }) => path);
  const commit = { parent: branch.tip, message: followUpMessage(built, paths), writes };
  const now = { app: marker.app, date: new Date().toISOString() };
  const head =
    writes.length === 0
      ? branch.tip
      : await writeCommit(repository, { ...commit, identity: workspace.identity(now.date) });

  const manifests = ({ steps }: Build): string =>
    steps.flatMap((step) => (step.commit ? step.resolution.manifests : [])).join();
  const newManifests = manifests(before) !== manifests(built) || paths.some((path) => MANIFEST.test(path));
  if (!newManifests && !forceLockfiles) return { head, lockfiles: marker.lockfiles };
  // An untick has to take out of the lockfile what the tick put in, and that shows only against the earlier tip.
  const locked = marker.lockfiles?.reports.every(({ outcome }) => outcome === 'updated') && head !== branch.tip;
  return regenerateLockfiles(session, now, { base: locked ? branch.tip : branch.forkPoint, head });
}
