import { remoteTip } from '../src/git/remote.js';
import { type CatalogIssue, type Openings, readOpenings } from '../src/github/issues.js';
import { defaultBranchHead } from '../src/github/repository.js';
import { hasChanges } from '../src/render/markdown/boxes.js';
import { actOnCatalogTicks, resumePulls, resumeReplies } from './catalog-issue/ticks.js';
import { pullsDigest, writeCatalogIssue } from './catalog-issue/write.js';
import type { JobOf, JobOutcome } from './job.js';
import { pendingTicks } from './session/edits.js';
import type { Session } from './session/session.js';

/** Costs no API call. */
async function isCurrent(
  session: Session,
  issue: CatalogIssue,
  openings: Openings,
  head: { sha: string; url: string },
): Promise<boolean> {
  const { marker } = issue;
  if (!marker || marker.head !== head.sha || marker.pulls !== pullsDigest(openings.pulls)) return false;
  const { upstream, base } = marker;
  if (upstream && (await session.kits.tip(upstream.kit, upstream.variant)) !== upstream.tip) return false;
  const remote = { url: head.url, token: session.access.token, signal: session.signal };
  return base === null || (await remoteTip(remote, base.branch)) === base.head;
}

/** Keeps the catalog issue. When nothing has changed it makes three API calls, the token's included, and no clone. */
export async function runCatalog(job: JobOf<'catalog'>, session: Session): Promise<JobOutcome> {
  const { access, origin } = session;
  const [openings, head] = await Promise.all([readOpenings(access), defaultBranchHead(access)]);
  const { catalog } = openings;
  if (!job.onlyExisting) await resumePulls(session, openings.pulls);
  if (head === null || (catalog ? !catalog.open : job.onlyExisting || job.declinedAt === head.sha)) return 'unchanged';
  const ticked = catalog !== null && hasChanges(pendingTicks(catalog));
  if (catalog && !ticked && (await isCurrent(session, catalog, openings, head))) return 'unchanged';

  const info = await session.info();
  const unwanted = info.archived || !info.hasIssues || (info.fork && !catalog);
  if (!info.hasIssues) session.log.info('No catalog: issues are disabled in this repository');
  if (!unwanted) {
    if (!job.onlyExisting) await resumeReplies(session);
    const pulls = ticked ? await actOnCatalogTicks(session, catalog, openings) : openings.pulls;
    if (await writeCatalogIssue(session, catalog, pulls, head.sha)) return 'done';
  }
  // With no issue to hold a marker, the schedule remembers what was looked at.
  await session.queue.scheduleWeekly({ v: origin.v, repo: origin.repo, type: 'catalog', declinedAt: head.sha });
  return 'unchanged';
}
