import { changedPaths } from '../../src/git/remote-history.js';
import { ensureNotice } from '../../src/github/comments.js';
import { rewritePost } from '../../src/github/posts.js';
import { type MarkedPull, retargetPull, setDraft } from '../../src/github/pulls.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import { hasChanges } from '../../src/render/markdown/boxes.js';
import type { PullMarker, ShownChecks } from '../../src/render/markdown/marker.js';
import { outdatedNotice, regressionNotice } from '../../src/render/markdown/notices.js';
import { CATCH_UP } from '../../src/render/markdown/pull-body.js';
import { pendingTicks } from '../session/edits.js';
import type { Session } from '../session/session.js';
import { addCommits } from './add-commits.js';
import { type BranchState, inspectBranch } from './branch.js';
import { type Build, build } from './build.js';
import { buildFacts, type Description, describePull } from './describe.js';
import { ciSettings, judge } from './judge.js';
import { withLockfiles } from './lockfiles.js';
import { wantedKeys } from './ticks.js';

export interface SyncRequest {
  /** Plans on today's base even if no box has changed. */
  refresh?: boolean;
  /** Regenerates the lockfiles even if no manifest has changed since the last time. */
  lockfiles?: boolean;
  /** A confirmed `take`. */
  take?: string;
  /** The result of the checks that ran in the sandbox, on the head that the marker names. */
  sandboxed?: ShownChecks;
  /** For the deadline of the checks. */
  now?: number;
}

interface Revision {
  built: Build;
  marker: PullMarker;
}

interface Situation {
  pull: MarkedPull;
  branch: BranchState;
  keys: Set<string>;
  request: SyncRequest;
}

/** The commit that the shown diffs were planned on, unless a rewritten history has lost it. */
async function plannedBase(session: Session, { pull, branch }: Situation): Promise<string> {
  return (await (await session.workspace()).clone.has(pull.marker.base)) ? pull.marker.base : branch.forkPoint;
}

/** The branch is all ours, so it is built anew: the feature's commit, and one for the lockfiles. */
async function rebuild(session: Session, situation: Situation): Promise<Revision> {
  const { pull, branch, keys, request } = situation;
  const { marker } = pull;
  const workspace = await session.workspace();
  const { target } = workspace;
  const baseBranch = target === marker.target ? pull.baseBranch : target;
  const asked = request.refresh || request.lockfiles || request.take || hasChanges(pendingTicks(pull));
  if (!asked && baseBranch === marker.baseBranch && branch.tip === marker.head) {
    return { built: await build(workspace, marker, await plannedBase(session, situation), keys), marker };
  }
  let built = await build(workspace, marker, workspace.tip(baseBranch), keys);
  const { answer } = built.steps[0].plan;
  if (marker.id !== CATCH_UP && answer !== null) {
    await ensureNotice(session.access, pull.id, `outdated-${digest(answer)}`, outdatedNotice(baseBranch, answer));
    built = await build(workspace, marker, await plannedBase(session, situation), keys);
  }
  const reusable = branch.tip === marker.head && !request.lockfiles;
  const locked = await withLockfiles(session, marker, built, reusable ? marker : null);
  const facts = { ...buildFacts(built), ...locked, baseline: built.base, baseBranch, target };
  return { built, marker: { ...marker, ...facts } };
}

async function extend(session: Session, situation: Situation): Promise<Revision> {
  const { pull, branch, keys, request } = situation;
  const { marker } = pull;
  const workspace = await session.workspace();
  const built = await build(workspace, marker, await plannedBase(session, situation), keys);
  const locked = await addCommits(session, marker, branch, built, request.lockfiles ?? false);
  const facts = buildFacts(built);
  const commits = Object.fromEntries(Object.keys(facts.commits).map((id) => [id, marker.commits[id] ?? locked.head]));
  const empty = (await changedPaths(workspace.repository, branch.forkPoint, locked.head)).length === 0;
  const base = { baseline: branch.forkPoint, baseBranch: pull.baseBranch };
  return { built, marker: { ...marker, ...facts, ...locked, ...base, commits, empty } };
}

/** Makes an open pull request match its boxes: the branch first, then the verdict, the draft state and the body. */
export async function syncPull(session: Session, pull: MarkedPull, request: SyncRequest = {}): Promise<Description> {
  const { access } = session;
  const workspace = await session.workspace();
  const branch = await inspectBranch(workspace, pull);
  const keys = wantedKeys(pull.body, pull.marker);
  if (request.take) keys.add(request.take);
  const { built, marker } = await (branch.shared ? extend : rebuild)(session, { pull, branch, keys, request });

  if (marker.head !== branch.tip) {
    await workspace.clone.push({ ref: `refs/heads/${pull.branch}`, commit: marker.head, expected: branch.tip });
  }
  if (marker.baseBranch !== pull.baseBranch) await retargetPull(access, pull.id, marker.baseBranch);

  const moved = marker.head !== pull.marker.head;
  const state: PullMarker = {
    ...marker,
    branch: pull.branch,
    shared: branch.shared,
    pushedAt: moved ? new Date().toISOString() : marker.pushedAt,
    ci: ciSettings(workspace.settings.checks),
    sandboxed: moved ? null : (request.sandboxed ?? marker.sandboxed),
  };
  const checks = await judge(session, state, moved ? undefined : request.now);
  const description = await describePull(session, state, built.steps, checks);
  const { draft } = description.marker;
  if (draft !== pull.marker.draft) await setDraft(access, pull, draft !== null);
  // An edit of the body notifies nobody.
  if (checks.result === 'REGRESSED')
    await ensureNotice(access, pull.id, `regressed-${state.head}`, regressionNotice(checks));
  await rewritePost(access, pull, description.marker, description.text);
  return description;
}

/** Whether something has happened to a pull request that its marker does not know of. */
export function isOutOfStep(pull: MarkedPull): boolean {
  return hasChanges(pendingTicks(pull)) || pull.head !== pull.marker.head || pull.baseBranch !== pull.marker.baseBranch;
}
