import { ensureNotice } from '../../src/github/comments.js';
import { type CatalogIssue, createIssue, type ListedPull } from '../../src/github/issues.js';
import { rewritePost } from '../../src/github/posts.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import { type CatalogEntry, catalogPage, isOffered } from '../../src/render/markdown/catalog.js';
import { type MarkerOf, withMarker } from '../../src/render/markdown/marker.js';
import { newsNotice } from '../../src/render/markdown/notices.js';
import { paragraphs } from '../../src/render/markdown/text.js';
import { catalogView } from '../commands/list.js';
import { BODY_ROOM, renderPage } from '../session/page.js';
import { asRefusal, refusalText, UndecidedAppError } from '../session/refusal.js';
import type { Session } from '../session/session.js';

const TITLE = 'Starter kit upgrades';
const FOOTER = 'This issue is brought up to date every week. Close it to stop that; commands work either way.';
const SWITCHED_OFF = 'The weekly catalog is switched off by `schedule: off`. `/upgrade-kit list` still works.';

interface Content extends Pick<MarkerOf<'catalog'>, 'base' | 'upstream'> {
  text: string;
  /** Null when the text is not a catalog, but the reason why there is none. */
  entries: readonly CatalogEntry[] | null;
  /** False for what only replaces the text of an issue that exists. */
  worthAnIssue: boolean;
}

export function pullsDigest(pulls: readonly ListedPull[]): string {
  return digest(pulls.map(({ id, state, marker }) => [id, state, Object.keys(marker.commits)]));
}

async function contentOf(session: Session, pulls: readonly ListedPull[]): Promise<Content> {
  const none = { base: null as Content['base'], upstream: null, entries: null };
  try {
    const workspace = await session.workspace();
    if (workspace.settings.schedule === 'off') return { ...none, text: SWITCHED_OFF, worthAnIssue: false };
    const { target } = workspace;
    if (target !== (await session.info()).defaultBranch) none.base = { branch: target, head: workspace.tip() };
    const view = await catalogView(session, pulls);
    const upstream = { kit: view.app.kit, variant: view.app.variant, tip: (await workspace.upgrader()).kitTip };
    // The marker lists every id.
    const room = BODY_ROOM - view.entries.map(({ plan }) => plan.feature.id).join().length;
    const text = await renderPage(session, 'catalog', catalogPage(view), room);
    return { base: none.base, upstream, entries: view.entries, text, worthAnIssue: true };
  } catch (error) {
    const refused = asRefusal(error);
    // A question means that it may be a kit's app, and a settings file that its owner wants the App.
    const question = refused instanceof UndecidedAppError && refused.detection.outcome === 'question';
    const worthAnIssue = question || ['settings', 'no-base-branch'].includes(refused.code);
    return { ...none, text: refusalText(refused), worthAnIssue };
  }
}

/** Opens or edits the issue. False when the repository has none and is to get none. */
export async function writeCatalogIssue(
  session: Session,
  issue: CatalogIssue | null,
  pulls: readonly ListedPull[],
  head: string,
): Promise<boolean> {
  const { access } = session;
  const { base, upstream, entries, worthAnIssue, ...content } = await contentOf(session, pulls);
  const told = issue?.marker?.known ?? null;
  const known = entries ? [...new Set([...(told ?? []), ...entries.map(({ plan }) => plan.feature.id)])] : told;
  const marker = { kind: 'catalog', head, base, upstream, pulls: pullsDigest(pulls), known } as const;
  const text = paragraphs(content.text, FOOTER);
  if (!issue) {
    if (worthAnIssue) await createIssue(access, TITLE, withMarker(marker, text));
    return worthAnIssue;
  }
  const news = (entries ?? []).filter((entry) => {
    const { id, kind } = entry.plan.feature;
    return told !== null && !told.includes(id) && kind !== 'maintenance' && isOffered(entry);
  });
  // The comment goes first: once the marker knows of a feature, a second attempt would not announce it.
  if (news.length > 0) await ensureNotice(access, issue.id, `news-${digest(known)}`, newsNotice(news));
  await rewritePost(access, issue, marker, text);
  return true;
}
