import type { Feature, NameMatch } from '../../src/catalog/feature.js';
import type { ListedPull, Openings } from '../../src/github/issues.js';
import { isMarked, readPull, reopenPull } from '../../src/github/pulls.js';
import { CATCH_UP } from '../../src/render/markdown/pull-body.js';
import type { FeatureOutcome } from '../../src/render/markdown/replies.js';
import { asRefusal } from '../session/refusal.js';
import type { Session } from '../session/session.js';
import type { Window, Workspace } from '../session/workspace.js';
import { type Asker, finishOpening, openPull } from './open.js';
import { pullFor } from './standing.js';
import { syncPull } from './sync.js';

/** A name from `list all` works although its feature is older than the window. */
export async function findFeature(workspace: Workspace, name: string, window?: Window): Promise<NameMatch> {
  const upgrader = await workspace.upgrader(window);
  const match = upgrader.find(name);
  if (match.outcome !== 'unknown' || upgrader.window === 'all') return match;
  const older = (await workspace.upgrader('all')).find(name);
  return older.outcome === 'unknown' ? match : older;
}

/** An open pull request is news only to the request that opened it, on its second attempt. */
export async function alreadyOpen(session: Session, asker: Asker, listed: ListedPull): Promise<FeatureOutcome> {
  const pull = listed.marker.request === asker.request ? await readPull(session.access, listed.id) : null;
  if (!pull?.open || !isMarked(pull)) return { kind: 'open', number: listed.id };
  return finishOpening(session, pull.id, await syncPull(session, pull));
}

async function bringIn(
  session: Session,
  asker: Asker,
  feature: Feature,
  earlier: ListedPull | null,
): Promise<FeatureOutcome> {
  if (earlier?.state === 'open') return alreadyOpen(session, asker, earlier);
  if (earlier?.state === 'merged') return { kind: 'merged', number: earlier.id };
  const workspace = await session.workspace();
  const upgrader = await workspace.upgrader();
  const { answer } = await upgrader.plan(feature);
  if (answer !== null) return { kind: 'answered', text: answer };

  const reopenable = earlier?.marker.id === feature.id && workspace.clone.branches.has(earlier.marker.branch);
  const reopened = reopenable ? await reopenPull(session.access, earlier.id) : null;
  if (reopened && isMarked(reopened)) {
    await syncPull(session, reopened, { refresh: true });
    return { kind: 'reopened', number: reopened.id };
  }
  // A kit change could be titled "Catch up", and that id marks our other kind of pull request.
  const id = feature.id === CATCH_UP ? `kit-${CATCH_UP}` : feature.id;
  return openPull(session, { ...asker, id, app: upgrader.app, features: [feature], keys: new Set() });
}

/** Sees to it that a feature has its one pull request, or says why it gets none. */
export function requestFeature(
  session: Session,
  asker: Asker,
  feature: Feature,
  { pulls }: Openings,
): Promise<FeatureOutcome> {
  return bringIn(session, asker, feature, pullFor(pulls, feature)).catch(refusedOutcome);
}

export function refusedOutcome(error: unknown): FeatureOutcome {
  return { kind: 'refused', text: asRefusal(error).message };
}

/** For a ticked box, whose key is the feature's id. */
export async function requestById(
  session: Session,
  asker: Asker,
  id: string,
  openings: Openings,
  window?: Window,
): Promise<FeatureOutcome> {
  const match = await findFeature(await session.workspace(), id, window);
  if (match.outcome === 'found') return requestFeature(session, asker, match.feature, openings);
  return { kind: 'answered', text: `The kit has no feature \`${id}\` any more. \`/upgrade-kit list\` shows today's.` };
}

/** The catalog issue links open pull requests. */
export async function updateCatalogLater(
  { queue, origin }: Session,
  asker: Asker,
  { catalog }: Openings,
): Promise<void> {
  if (!catalog?.open) return;
  await queue.enqueue({ ...origin, type: 'catalog', onlyExisting: true }, { id: `catalog-after-${asker.request}` });
}
