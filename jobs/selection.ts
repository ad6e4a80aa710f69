import { readOpenings } from '../src/github/issues.js';
import { type Post, readPost, rewritePost, writePost } from '../src/github/posts.js';
import { isCatchUpKey, isFeatureKey, isTakeKey } from '../src/render/markdown/box-keys.js';
import { hasChanges, settleBox } from '../src/render/markdown/boxes.js';
import { type MarkerOf, withMarker, withoutMarker } from '../src/render/markdown/marker.js';
import { outcomeText, partWith, replacePart } from '../src/render/markdown/replies.js';
import { runCatalog } from './catalog.js';
import type { Call, Confirmation } from './commands/call.js';
import { confirmCatchUp } from './commands/catch-up.js';
import { confirmTake } from './commands/take.js';
import type { JobOf, JobOutcome } from './job.js';
import { openPull } from './pulls/open.js';
import { refusedOutcome, requestById, updateCatalogLater } from './pulls/request.js';
import { wantedKeys } from './pulls/ticks.js';
import { admitEdit, pendingTicks } from './session/edits.js';
import { BODY_ROOM } from './session/page.js';
import { once, type Session } from './session/session.js';

async function actOn(call: Call, key: string, { window }: MarkerOf<'reply'>): Promise<Confirmation> {
  try {
    if (isTakeKey(key)) return await confirmTake(call, key);
    if (isCatchUpKey(key)) return await confirmCatchUp(call, key);
    return { outcome: outcomeText(await requestById(call.session, call.asker, key, await call.openings(), window)) };
  } catch (error) {
    return { outcome: outcomeText(refusedOutcome(error)) };
  }
}

async function actOnReply(session: Session, issue: number, post: Post, marker: MarkerOf<'reply'>): Promise<void> {
  const keys = pendingTicks(post).ticked.filter((key) => isFeatureKey(key) || isTakeKey(key) || isCatchUpKey(key));
  const limit = session.config.maxFeaturesPerCommand;
  let text = withoutMarker(post.body);
  for (const [index, key] of keys.entries()) {
    const call: Call = {
      session,
      asker: { request: `tick-${post.id}-${key.replaceAll('.', '-')}`, date: post.updatedAt, issue },
      onPullRequest: isTakeKey(key),
      room: BODY_ROOM - text.length + partWith(text, key).length,
      openings: once(() => readOpenings(session.access)),
    };
    const tooMany = { outcome: `Only ${limit} can be ticked at once. Ask for this one by name.` };
    const result = index < limit ? await actOn(call, key, marker) : tooMany;
    text = 'offer' in result ? replacePart(text, key, result.offer) : settleBox(text, key, result.outcome);
    if (index < limit && !isTakeKey(key)) await updateCatalogLater(session, call.asker, await call.openings());
  }
  await rewritePost(session.access, post, marker, text);
}

/** A checklist waits in a comment until its ticks change a file, and with that GitHub accepts the pull request. */
async function actOnChecklist(session: Session, issue: number, post: Post, marker: MarkerOf<'pull'>): Promise<void> {
  const order = { ...marker, issue, keys: wantedKeys(post.body, marker) };
  const outcome = await openPull(session, order).catch(refusedOutcome);
  if (outcome.kind === 'checklist') return;
  await writePost(
    session.access,
    post,
    withMarker({ kind: 'notice', key: `checklist-${marker.id}` }, outcomeText(outcome)),
  );
}

export async function runSelection(job: JobOf<'selection'>, session: Session): Promise<JobOutcome> {
  const { issue, commentId } = job;
  const found = await readPost(session.access, {
    kind: commentId === null ? 'issue' : 'comment',
    id: commentId ?? issue,
  });
  const post = found && (await admitEdit(session, found, issue, job.edit));
  if (!post || !hasChanges(pendingTicks(post))) return 'unchanged';
  if (commentId === null) return runCatalog({ ...session.origin, type: 'catalog', onlyExisting: true }, session);
  if (post.marker?.kind === 'reply') await actOnReply(session, issue, post, post.marker);
  else if (post.marker?.kind === 'pull') await actOnChecklist(session, issue, post, post.marker);
  else return 'unchanged';
  return 'done';
}
