import { z } from 'zod';
import { ApiError, found } from '../api-error.js';
import { requirePermission } from '../auth.js';
import { type Comment, type Issue, isPull, type Post } from '../records.js';
import { type Answer, type Call, input, paged, type RepositoryCall, type Route, repositoryRoute } from '../route.js';
import { commentShape, issueShape, labelShapes, REACTIONS, reactionShape } from '../shapes/threads.js';

const EITHER = ['issues', 'pull_requests'];
const withBody = z.object({ body: z.string() });
const labels = z.array(z.string());

export const threadUpdate = z.object({
  title: z.string().optional(),
  body: z.string().nullish(),
  state: z.enum(['open', 'closed']).optional(),
  state_reason: z.string().nullish(),
  labels: labels.optional(),
});

export function updateThread({ bot }: RepositoryCall, issue: Issue, update: z.infer<typeof threadUpdate>): void {
  if (update.state === 'open') bot.reopen(issue);
  if (update.body !== undefined) bot.edit(issue, update.body ?? '');
  if (update.title !== undefined) bot.retitle(issue, update.title);
  if (update.labels !== undefined) issue.labels = update.labels;
  if (update.state === 'closed') bot.close(issue, update.state_reason ?? undefined);
}

/** Filters by `state` and orders by `sort` and `direction`, with GitHub's defaults: open ones, newest first. */
export function selectThreads<T extends Issue>({ url }: Call, threads: T[]): T[] {
  const state = url.searchParams.get('state') ?? 'open';
  const selected = threads.filter((thread) => state === 'all' || thread.state === state);
  if (url.searchParams.get('sort') === 'updated') selected.sort((a, b) => a.updatedAt.localeCompare(b.updatedAt));
  return url.searchParams.get('direction') === 'asc' ? selected : selected.reverse();
}

function permitted<T>(call: RepositoryCall, issue: Issue, subject: T): T {
  if (!isPull(issue) && !call.repository.hasIssues) throw new ApiError(410, 'Issues are disabled for this repo');
  requirePermission(call.token, [isPull(issue) ? 'pull_requests' : 'issues'], call.method === 'GET' ? 'read' : 'write');
  return subject;
}

function issueOf(call: RepositoryCall): Issue {
  const issue = found(call.repository.threads.find(({ number }) => number === Number(call.params.issue_number)));
  return permitted(call, issue, issue);
}

function commentOf(call: RepositoryCall): Comment {
  const comment = found(call.repository.comments.find(({ id }) => id === Number(call.params.comment_id)));
  return permitted(call, comment.issue, comment);
}

const updatedSince = ({ url }: Call, post: Post): boolean =>
  Date.parse(post.updatedAt) >= Date.parse(url.searchParams.get('since') ?? '1970-01-01');

function listIssues(call: RepositoryCall): Answer {
  const { world, repository, url } = call;
  const creator = url.searchParams.get('creator')?.replace(/^app\/(.+)/, '$1[bot]');
  const wanted = url.searchParams.get('labels')?.split(',') ?? [];
  const issues = selectThreads(call, repository.hasIssues ? repository.threads : repository.pulls).filter(
    (issue) =>
      (creator === undefined || issue.user.login === creator) &&
      wanted.every((label) => issue.labels.includes(label)) &&
      updatedSince(call, issue),
  );
  return paged(call, issues, (issue) => issueShape(world, repository, issue));
}

function listComments(call: RepositoryCall, all: Comment[]): Answer {
  const comments = all.filter((comment) => updatedSince(call, comment));
  return paged(call, comments, (comment) => commentShape(call.world, call.repository, comment));
}

function react(call: RepositoryCall, post: Post): Answer {
  const { world } = call;
  const { content } = input(call, z.object({ content: z.enum(REACTIONS) }));
  const existing = post.reactions.find((reaction) => reaction.content === content && reaction.user === world.bot);
  const reaction = existing ?? { id: world.nextId(), content, user: world.bot };
  if (!existing) post.reactions.push(reaction);
  return { status: existing ? 200 : 201, json: reactionShape(world, reaction) };
}

const asIssue = ({ world, repository }: RepositoryCall, issue: Issue, status = 200): Answer => ({
  status,
  json: issueShape(world, repository, issue),
});

const asComment = ({ world, repository }: RepositoryCall, comment: Comment, status = 200): Answer => ({
  status,
  json: commentShape(world, repository, comment),
});

export const issueRoutes: Route[] = [
  repositoryRoute('GET /issues', EITHER, listIssues),
  repositoryRoute('POST /issues', ['issues'], (call) => {
    const issue = input(call, threadUpdate.required({ title: true }));
    return asIssue(call, call.bot.openIssue(issue.title, issue.body ?? '', issue.labels), 201);
  }),
  repositoryRoute('GET /issues/{issue_number}', EITHER, (call) => asIssue(call, issueOf(call))),
  repositoryRoute('PATCH /issues/{issue_number}', EITHER, (call) => {
    updateThread(call, issueOf(call), input(call, threadUpdate));
    return asIssue(call, issueOf(call));
  }),
  repositoryRoute('POST /issues/{issue_number}/labels', EITHER, (call) => {
    const issue = issueOf(call);
    issue.labels = [...new Set([...issue.labels, ...input(call, z.object({ labels: labels.min(1) })).labels])];
    return { json: labelShapes(call.world, call.repository, issue) };
  }),
  repositoryRoute('GET /issues/{issue_number}/comments', EITHER, (call) =>
    listComments(call, call.repository.commentsOn(issueOf(call))),
  ),
  repositoryRoute('POST /issues/{issue_number}/comments', EITHER, (call) =>
    asComment(call, call.bot.comment(issueOf(call), input(call, withBody).body), 201),
  ),
  repositoryRoute('GET /issues/comments', EITHER, (call) => {
    const { comments } = call.repository;
    const { searchParams } = call.url;
    const ordered =
      searchParams.get('sort') === 'updated'
        ? comments.toSorted((a, b) => a.updatedAt.localeCompare(b.updatedAt))
        : comments;
    return listComments(
      call,
      searchParams.has('sort') && searchParams.get('direction') === 'desc' ? ordered.toReversed() : ordered,
    );
  }),
  repositoryRoute('GET /issues/comments/{comment_id}', EITHER, (call) => asComment(call, commentOf(call))),
  repositoryRoute('PATCH /issues/comments/{comment_id}', EITHER, (call) => {
    call.bot.edit(commentOf(call), input(call, withBody).body);
    return asComment(call, commentOf(call));
  }),
  repositoryRoute('POST /issues/comments/{comment_id}/reactions', EITHER, (call) => react(call, commentOf(call))),
];
