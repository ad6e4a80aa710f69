import { ensureNotice } from '../../src/github/comments.js';
import { type Post, setTicks } from '../../src/github/posts.js';
import { canWrite } from '../../src/github/repository.js';
import { inlineCode } from '../../src/render/escape.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import { applyTickChanges, hasChanges, type TickChanges, unhandledTicks } from '../../src/render/markdown/boxes.js';
import type { Edit } from '../job.js';
import type { Session } from './session.js';

/** The ticks that nothing has acted on yet. Outside a checklist, a box that was acted on is no box any more. */
export function pendingTicks({ body, marker }: Pick<Post, 'body' | 'marker'>): TickChanges {
  return unhandledTicks(body, marker?.kind === 'pull' ? marker.ticked : []);
}

export async function undoTicks<Kind extends Post>(session: Session, post: Kind, ticks: TickChanges): Promise<Kind> {
  return hasChanges(ticks) ? setTicks(session.access, post, { ticked: ticks.unticked, unticked: ticks.ticked }) : post;
}

/** GitHub has no compare-and-swap on a body, so an edit can land between our last read and our write. */
function mayBeOverwritten({ marker }: Post, change: NonNullable<Edit['change']>): boolean {
  const { revision = 0, readAt = [] } = marker ?? {};
  const lastRead = revision > change.revision ? readAt.at(change.revision - revision) : undefined;
  return lastRead !== undefined && Date.parse(change.at) >= Date.parse(lastRead);
}

/** Returns the post with the edit's ticks put back if we overwrote them, or taken out if its sender may not give them. */
export async function admitEdit<Kind extends Post>(
  session: Session,
  post: Kind,
  issue: number,
  edit: Edit | null,
): Promise<Kind> {
  if (edit === null || (edit.change && !hasChanges(edit.change))) return post;
  const { sender, change } = edit;
  const lost = change !== null && mayBeOverwritten(post, change) && applyTickChanges(post.body, change) !== post.body;
  const pending = pendingTicks(post);
  if (!lost && !hasChanges(pending)) return post;
  if (await canWrite(session.access, sender)) return lost ? setTicks(session.access, post, change) : post;
  const text = `Only people with write access can tick boxes, so the change by ${inlineCode(sender)} was undone.`;
  await ensureNotice(session.access, issue, `denied-${digest(sender)}`, text);
  const theirs = (side: keyof TickChanges): string[] =>
    pending[side].filter((key) => change?.[side].includes(key) ?? true);
  return undoTicks(session, post, { ticked: theirs('ticked'), unticked: theirs('unticked') });
}
