import { withMarker } from '../render/markdown/marker.js';
import type { RepoAccess } from './app.js';
import { statusOf } from './errors.js';
import { type ApiPost, isOurs, type Post, toPost } from './posts.js';

function ourPosts(access: RepoAccess, comments: (ApiPost & { id: number })[]): Post[] {
  return comments.filter((data) => isOurs(access, data)).map((data) => toPost({ kind: 'comment', id: data.id }, data));
}

/** Our comments anywhere in the repository that were written or edited since then. */
export async function ourCommentsSince(access: RepoAccess, since: Date): Promise<Post[]> {
  const { octokit, at } = access;
  const query = { ...at, since: since.toISOString(), per_page: 100 };
  return ourPosts(access, await octokit.paginate(octokit.issues.listCommentsForRepo, query));
}

export async function ourCommentsOn(access: RepoAccess, issue: number): Promise<Post[]> {
  const { octokit, at } = access;
  const query = { ...at, issue_number: issue, per_page: 100 };
  return ourPosts(access, await octokit.paginate(octokit.issues.listComments, query));
}

/** Look for the comment first: an earlier attempt may have made it. */
export async function createComment({ octokit, at }: RepoAccess, issue: number, body: string): Promise<Post> {
  const { data } = await octokit.issues.createComment({ ...at, issue_number: issue, body });
  return toPost({ kind: 'comment', id: data.id }, data);
}

/** Says a thing once. A second notice with the same key on the same issue is dropped. */
export async function ensureNotice(access: RepoAccess, issue: number, key: string, text: string): Promise<void> {
  const comments = await ourCommentsOn(access, issue);
  if (comments.some(({ marker }) => marker?.kind === 'notice' && marker.key === key)) return;
  await createComment(access, issue, withMarker({ kind: 'notice', key }, text));
}

/** GitHub keeps one such reaction however often it is sent. */
export async function acknowledge({ octokit, at }: RepoAccess, commentId: number): Promise<void> {
  try {
    await octokit.reactions.createForIssueComment({ ...at, comment_id: commentId, content: 'eyes' });
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
  }
}
