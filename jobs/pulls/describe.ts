import { MAX_BODY_LENGTH } from '../../src/render/markdown/budget.js';
import { type PullMarker, type ShownChecks, withMarker } from '../../src/render/markdown/marker.js';
import { type PullView, pullPage, type Steps } from '../../src/render/markdown/pull-body.js';
import { renderPage } from '../session/page.js';
import type { Session } from '../session/session.js';
import { type Build, includedSteps } from './build.js';
import { verdictDigest } from './judge.js';

/** For the marker's history of reads, which is added when the body is written. */
const MARKER_GROWTH = 300;

export interface Description extends PullView {
  /** The body without its marker. */
  text: string;
}

/** What a marker says of a build. */
export function buildFacts(built: Build): Pick<PullMarker, 'base' | 'commits' | 'empty' | keyof Build['boxes']> {
  const included = includedSteps(built);
  return {
    ...built.boxes,
    base: built.base,
    commits: Object.fromEntries(included.map(({ plan, commit }) => [plan.feature.id, commit as string])),
    empty: included.every(({ resolution }) => resolution.writes.length === 0),
  };
}

function draftReason({ empty, draft }: PullMarker, { result }: ShownChecks): PullMarker['draft'] {
  if (empty) return 'empty';
  // A new push does not lift a regression. Its result does.
  return result === 'REGRESSED' || (result === 'PENDING' && draft === 'regressed') ? 'regressed' : null;
}

export async function describePull(
  session: Session,
  state: PullMarker,
  built: Steps,
  checks: ShownChecks,
): Promise<Description> {
  const marker = { ...state, verdict: verdictDigest(checks), draft: draftReason(state, checks) };
  // On a shared branch, the commits of a new build are not the ones that were pushed.
  const steps = built.map((step) => ({
    ...step,
    commit: marker.commits[step.plan.feature.id] ?? null,
  })) as unknown as Steps;
  const room = MAX_BODY_LENGTH - withMarker(marker, '').length - MARKER_GROWTH;
  const view = { marker, steps, checks };
  return { ...view, text: await renderPage(session, marker.branch, pullPage(view), room) };
}
