import type { Edit } from '../../jobs/job.js';
import { readTicks, tickChanges } from '../render/markdown/boxes.js';
import { hasMarker, readMarker } from '../render/markdown/marker.js';

interface EditedPost {
  body: string | null;
  updated_at: string;
  user: { login: string; type?: string } | null;
}

/** Null unless someone edited a marked post that a bot wrote. Our own edits come back to us as webhooks too. */
export function editOf(
  post: EditedPost,
  sender: { login: string } | undefined,
  changes: { body?: { from: string } } | undefined,
): Edit | null {
  if (!sender || post.user?.type !== 'Bot' || sender.login === post.user.login || !hasMarker(post.body)) return null;
  const before = changes?.body?.from;
  if (before === undefined) return { sender: sender.login, change: null };
  const ticks = tickChanges(readTicks(before), readTicks(post.body ?? ''));
  const revision = readMarker(post.body)?.revision ?? 0;
  return { sender: sender.login, change: { ...ticks, revision, at: post.updated_at } };
}
