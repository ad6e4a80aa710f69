import { ensureNotice, ourCommentsSince } from '../../src/github/comments.js';
import { type CatalogIssue, type ListedPull, type Openings, readOpenings } from '../../src/github/issues.js';
import type { Post } from '../../src/github/posts.js';
import { inlineCode } from '../../src/render/escape.js';
import { digest, isFeatureKey } from '../../src/render/markdown/box-keys.js';
import { hasChanges } from '../../src/render/markdown/boxes.js';
import { type FeatureOutcome, outcomeText } from '../../src/render/markdown/replies.js';
import { refusedOutcome, requestById } from '../pulls/request.js';
import { pendingTicks } from '../session/edits.js';
import type { Session } from '../session/session.js';

/** A week, and a day for a run that came late. */
const SINCE_LAST_RUN_MS = 8 * 24 * 60 * 60_000;

const isWaiting = (post: Post): boolean => hasChanges(pendingTicks(post));
const resumeId = ({ origin }: Session, post: Post): string =>
  `resume-${origin.repo.id}-${digest([post.id, post.body])}`;

/** Picks up ticks whose webhook never came. */
export async function resumePulls(session: Session, pulls: readonly ListedPull[]): Promise<void> {
  for (const pull of pulls.filter((one) => one.state === 'open' && isWaiting(one))) {
    const job = { ...session.origin, type: 'pull', number: pull.id, edit: null } as const;
    await session.queue.enqueue(job, { id: resumeId(session, pull) });
  }
}

/** The same for replies, which takes one more API call. */
export async function resumeReplies(session: Session): Promise<void> {
  const replies = await ourCommentsSince(session.access, new Date(Date.now() - SINCE_LAST_RUN_MS));
  for (const reply of replies.filter(isWaiting)) {
    const issue = Number(/\/(\d+)#/.exec(reply.url)?.[1]);
    const job = { ...session.origin, type: 'selection', issue, commentId: reply.id, edit: null } as const;
    await session.queue.enqueue(job, { id: resumeId(session, reply) });
  }
}

/** A pull request shows up in the catalog itself. Any other outcome needs a comment. */
function needsComment(outcome: FeatureOutcome): boolean {
  return outcome.kind === 'opened' ? outcome.problems.length > 0 : ['answered', 'refused'].includes(outcome.kind);
}

/** Opens a pull request for each ticked box, and returns our pull requests as they then stand. */
export async function actOnCatalogTicks(
  session: Session,
  issue: CatalogIssue,
  openings: Openings,
): Promise<ListedPull[]> {
  const limit = session.config.maxFeaturesPerCommand;
  const tooMany: FeatureOutcome = { kind: 'refused', text: `Only ${limit} can be ticked at once. Tick it again.` };
  const lines: string[] = [];
  for (const [index, id] of pendingTicks(issue).ticked.filter(isFeatureKey).entries()) {
    const asker = { request: `tick-${issue.id}-${id}`, date: issue.updatedAt, issue: issue.id };
    const outcome = index < limit ? await requestById(session, asker, id, openings).catch(refusedOutcome) : tooMany;
    if (needsComment(outcome)) lines.push(`- ${inlineCode(id)}: ${outcomeText(outcome)}`);
  }
  const key = `ticks-${digest([lines, issue.marker?.revision])}`;
  if (lines.length > 0) await ensureNotice(session.access, issue.id, key, lines.join('\n'));
  return (await readOpenings(session.access)).pulls;
}
