import { isDeepStrictEqual } from 'node:util';
import { applyTickChanges, readTicks, type TickChanges, tickChanges } from '../render/markdown/boxes.js';
import { type Marker, readMarker, withMarker, withoutMarker } from '../render/markdown/marker.js';
import type { RepoAccess } from './app.js';
import { statusOf } from './errors.js';

const REMEMBERED_READS = 4;

/** Where a body lives. `id` is a comment's id, or the number of an issue or pull request. */
export interface Place {
  kind: 'comment' | 'issue' | 'pull';
  id: number;
}

/** A body that this App wrote. */
export interface Post extends Place {
  body: string;
  marker: Marker | null;
  url: string;
  createdAt: string;
  updatedAt: string;
}

export interface ApiPost {
  body?: string | null;
  user: { login: string } | null;
  html_url: string;
  created_at: string;
  updated_at: string;
}

export function toPost(place: Place, data: ApiPost): Post {
  const body = data.body ?? '';
  const times = { createdAt: data.created_at, updatedAt: data.updated_at };
  return { kind: place.kind, id: place.id, body, marker: readMarker(body), url: data.html_url, ...times };
}

/** A marker counts only in what we wrote: anyone can paste one into a post of their own. */
export function isOurs({ bot }: RepoAccess, data: Pick<ApiPost, 'user'>): boolean {
  return data.user?.login === bot.login;
}

function fetchPost({ octokit, at }: RepoAccess, { kind, id }: Place): Promise<{ data: ApiPost }> {
  if (kind === 'comment') return octokit.issues.getComment({ ...at, comment_id: id });
  return kind === 'pull'
    ? octokit.pulls.get({ ...at, pull_number: id })
    : octokit.issues.get({ ...at, issue_number: id });
}

/** Null when the post is gone, or is not ours. */
export async function readPost(access: RepoAccess, place: Place): Promise<Post | null> {
  try {
    const { data } = await fetchPost(access, place);
    return isOurs(access, data) ? toPost(place, data) : null;
  } catch (error) {
    if (statusOf(error) === 404 || statusOf(error) === 410) return null;
    throw error;
  }
}

export async function writePost({ octokit, at }: RepoAccess, { kind, id }: Place, body: string): Promise<void> {
  if (kind === 'comment') await octokit.issues.updateComment({ ...at, comment_id: id, body });
  else if (kind === 'pull') await octokit.pulls.update({ ...at, pull_number: id, body });
  else await octokit.issues.update({ ...at, issue_number: id, body });
}

/** Replaces a body that people can tick. It reads the body once more, and keeps what they did since `seen` was read. */
export async function rewritePost(access: RepoAccess, seen: Post, marker: Marker, text: string): Promise<void> {
  const current = await readPost(access, seen);
  if (current === null) return;
  const kept = applyTickChanges(text, tickChanges(readTicks(seen.body), readTicks(current.body)));
  const { revision = 0, readAt = [] } = current.marker ?? {};
  const unchanged = withMarker({ ...marker, revision: current.marker?.revision, readAt: current.marker?.readAt }, kept);
  const sameText = withoutMarker(unchanged) === withoutMarker(current.body);
  if (sameText && isDeepStrictEqual(readMarker(unchanged), current.marker)) return;
  const history = { revision: revision + 1, readAt: [...readAt, current.updatedAt].slice(-REMEMBERED_READS) };
  await writePost(access, seen, withMarker({ ...marker, ...history }, kept));
}

/** Changes ticks and nothing else, and returns the post as it then stands. */
export async function setTicks<Kind extends Post>(access: RepoAccess, post: Kind, changes: TickChanges): Promise<Kind> {
  const current = (await readPost(access, post))?.body;
  if (current === undefined) return post;
  const body = applyTickChanges(current, changes);
  if (body !== current) await writePost(access, post, body);
  return { ...post, body };
}
