import type { ListedPull } from '../../src/github/issues.js';
import { type CatalogView, catalogPage } from '../../src/render/markdown/catalog.js';
import { pullFor } from '../pulls/standing.js';
import { renderPage } from '../session/page.js';
import type { Session } from '../session/session.js';
import type { Window } from '../session/workspace.js';
import type { Call } from './call.js';

const ISSUES_DISABLED =
  'Issues are disabled in this repository, so it gets no weekly catalog. Turn them on in its settings to have one.';

export async function catalogView(
  session: Session,
  pulls: readonly ListedPull[],
  window?: Window,
): Promise<CatalogView> {
  const workspace = await session.workspace();
  const { app, evidence } = await workspace.detect();
  const upgrader = await workspace.upgrader(window);
  const entries = (await upgrader.catalog()).map((plan) => {
    const pull = pullFor(pulls, plan.feature);
    return { plan, pull: pull && { state: pull.state, number: pull.id } };
  });
  const warnings = [...workspace.warnings, ...((await session.info()).hasIssues ? [] : [ISSUES_DISABLED])];
  return { app, evidence, window: upgrader.window, entries, warnings };
}

export async function list({ session, room, openings }: Call, window?: Window): Promise<string> {
  return renderPage(
    session,
    'catalog',
    catalogPage(await catalogView(session, (await openings()).pulls, window)),
    room,
  );
}
