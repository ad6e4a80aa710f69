import type { Feature } from '../../src/catalog/feature.js';
import type { DetectedApp } from '../../src/detect/detection.js';
import { mergeBase } from '../../src/git/remote-history.js';
import { createComment, ourCommentsOn } from '../../src/github/comments.js';
import { rewritePost } from '../../src/github/posts.js';
import { createPull, decoratePull, isMarked, ourOpenPulls, type Pull } from '../../src/github/pulls.js';
import { readTicks } from '../../src/render/markdown/boxes.js';
import { type PullMarker, withMarker } from '../../src/render/markdown/marker.js';
import { pullTitle } from '../../src/render/markdown/pull-body.js';
import type { FeatureOutcome } from '../../src/render/markdown/replies.js';
import type { Session } from '../session/session.js';
import { branchName, ourDate, refuseBlockedBranch } from './branch.js';
import { build, includedSteps, type Recipe } from './build.js';
import { buildFacts, type Description, describePull } from './describe.js';
import { ciSettings, judge } from './judge.js';
import { withLockfiles } from './lockfiles.js';
import { syncPull } from './sync.js';

/** The comment or tick that asks for pull requests. */
export interface Asker {
  /** The same on every attempt. */
  request: string;
  date: string;
  /** The issue or pull request where it was asked. */
  issue: number;
}

export interface Order extends Asker {
  id: string;
  app: DetectedApp;
  features: readonly Pick<Feature, 'id' | 'commits'>[];
  /** The boxes that have their yes already. */
  keys: ReadonlySet<string>;
}

/** A branch that is free or holds only commits of ours, or the open pull request that one of its names has. */
async function claimBranch(session: Session, id: string): Promise<string | Pull> {
  const { access } = session;
  const workspace = await session.workspace();
  for (let attempt = 1; ; attempt++) {
    const branch = branchName(id, attempt);
    refuseBlockedBranch(workspace, branch);
    const tip = workspace.clone.branches.get(branch);
    if (tip === undefined) return branch;
    const [open] = await ourOpenPulls(access, { head: `${access.at.owner}:${branch}` });
    if (open && (!isMarked(open) || open.marker.id === id)) return open;
    if (!open && (await ourDate(workspace, tip, [workspace.tip()]))) return branch;
  }
}

async function blankMarker(session: Session, order: Order, branch: string, base: string): Promise<PullMarker> {
  const { target, settings } = await session.workspace();
  const { id, app, request, date } = order;
  const features = order.features.map((feature) => ({ id: feature.id, commits: feature.commits }));
  const recipe: Recipe = { id, app, features, date, askedAgain: [] };
  const place = { branch, baseBranch: target, target, base, baseline: base, head: base, shared: false };
  const nothing = { commits: {}, empty: true, ticked: [], lossless: [], lockfiles: null, draft: null };
  const checks = { pushedAt: new Date().toISOString(), verdict: '', ci: ciSettings(settings.checks), sandboxed: null };
  return { kind: 'pull', request, ...recipe, ...place, ...nothing, ...checks };
}

/** Gives a pull request whose marker was damaged a new one, from its branch and its boxes. */
async function mend(session: Session, order: Order, pull: Pull): Promise<void> {
  const workspace = await session.workspace();
  const [tip, baseTip] = [workspace.tip(pull.branch), workspace.tip(pull.baseBranch)];
  const base = (await mergeBase(workspace.repository, tip, baseTip)) ?? baseTip;
  const date = (await ourDate(workspace, tip, [baseTip]))?.toISOString() ?? order.date;
  const blank = await blankMarker(session, { ...order, date, request: 'mended' }, pull.branch, base);
  const known = { ticked: [...readTicks(pull.body), ...order.keys], draft: pull.draft ? ('empty' as const) : null };
  await syncPull(session, { ...pull, marker: { ...blank, ...known } }, { refresh: true });
}

/** GitHub may refuse a pull request that changes nothing. Its checklist then waits in a comment. */
async function postChecklist(
  { access }: Session,
  issue: number,
  { marker, text }: Description,
): Promise<FeatureOutcome> {
  const comments = await ourCommentsOn(access, issue);
  const earlier = comments.find((comment) => comment.marker?.kind === 'pull' && comment.marker.id === marker.id);
  if (earlier) await rewritePost(access, earlier, marker, text);
  const { url } = earlier ?? (await createComment(access, issue, withMarker(marker, text)));
  return { kind: 'checklist', url };
}

/** The last step of opening, which a second attempt repeats. */
export async function finishOpening(session: Session, number: number, { steps }: Description): Promise<FeatureOutcome> {
  const problems = await decoratePull(session.access, number, (await session.workspace()).settings);
  return { kind: 'opened', number, steps: includedSteps({ steps }), problems };
}

export async function openPull(session: Session, order: Order): Promise<FeatureOutcome> {
  const workspace = await session.workspace();
  const branch = await claimBranch(session, order.id);
  if (typeof branch !== 'string') {
    if (!isMarked(branch)) await mend(session, order, branch);
    return { kind: 'open', number: branch.id };
  }
  const blank = await blankMarker(session, order, branch, workspace.tip());
  const built = await build(workspace, blank, blank.base, order.keys);
  const locked = await withLockfiles(session, blank, built, null);
  const expected = workspace.clone.branches.get(branch) ?? null;
  if (locked.head !== expected)
    await workspace.clone.push({ ref: `refs/heads/${branch}`, commit: locked.head, expected });

  const state = { ...blank, ...buildFacts(built), ...locked, pushedAt: new Date().toISOString() };
  const description = await describePull(session, state, built.steps, await judge(session, state));
  const { marker, text } = description;
  const pull = await createPull(session.access, {
    title: pullTitle(description),
    body: withMarker(marker, text),
    branch,
    baseBranch: marker.baseBranch,
    draft: marker.draft !== null,
  });
  if (pull === 'no-commits') return postChecklist(session, order.issue, description);
  return finishOpening(session, pull.id, description);
}
