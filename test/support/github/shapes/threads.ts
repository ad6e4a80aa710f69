import type { HostedRepository } from '../hosted-repository.js';
import { type Comment, type Issue, isPull, type Post, type Pull, type Reaction } from '../records.js';
import type { World } from '../world.js';
import { appShape, LONG_AGO, links, userShape } from './accounts.js';
import { apiUrl, repositoryShape, webUrl } from './repository.js';

export const REACTIONS = ['+1', '-1', 'laugh', 'confused', 'heart', 'hooray', 'rocket', 'eyes'] as const;

function postFields(world: World, post: Post): object {
  return {
    id: post.id,
    user: userShape(world, post.user),
    body: post.body,
    // GitHub misreports members here too, so nothing may rely on it.
    author_association: 'NONE',
    created_at: post.createdAt,
    updated_at: post.updatedAt,
  };
}

function commentableFields(world: World, post: Post, url: string): object {
  const counts = REACTIONS.map((content) => [content, post.reactions.filter((one) => one.content === content).length]);
  return {
    performed_via_github_app: post.user === world.bot ? appShape(world) : null,
    reactions: { url: `${url}/reactions`, total_count: post.reactions.length, ...Object.fromEntries(counts) },
  };
}

function threadUrl(world: World, repository: HostedRepository, issue: Issue): string {
  return `${webUrl(world, repository)}/${isPull(issue) ? 'pull' : 'issues'}/${issue.number}`;
}

export function labelShapes(world: World, repository: HostedRepository, issue: Issue): object[] {
  return issue.labels.map((name, index) => ({
    id: index + 1,
    node_id: `LA_${name}`,
    url: `${apiUrl(world, repository)}/labels/${encodeURIComponent(name)}`,
    name,
    color: 'ededed',
    default: false,
    description: '',
    archived_at: null,
    archived_by: null,
  }));
}

function threadFields(world: World, repository: HostedRepository, issue: Issue): object {
  return {
    ...postFields(world, issue),
    body: issue.body === '' ? null : issue.body,
    node_id: `${isPull(issue) ? 'PR' : 'I'}_${issue.id}`,
    number: issue.number,
    title: issue.title,
    state: issue.state,
    locked: issue.locked,
    active_lock_reason: null,
    labels: labelShapes(world, repository, issue),
    assignee: null,
    assignees: [],
    milestone: null,
    closed_at: issue.closedAt,
    html_url: threadUrl(world, repository, issue),
  };
}

export function issueShape(world: World, repository: HostedRepository, issue: Issue): object {
  const url = `${apiUrl(world, repository)}/issues/${issue.number}`;
  const web = threadUrl(world, repository, issue);
  const pullLinks = {
    url: url.replace('/issues/', '/pulls/'),
    html_url: web,
    diff_url: `${web}.diff`,
    patch_url: `${web}.patch`,
  };
  return {
    ...threadFields(world, repository, issue),
    ...commentableFields(world, issue, url),
    ...links(url, 'labels comments events'),
    url,
    repository_url: apiUrl(world, repository),
    comments: repository.commentsOn(issue).length,
    state_reason: issue.stateReason,
    closed_by: issue.closedBy && userShape(world, issue.closedBy),
    ...(isPull(issue) && {
      draft: issue.draft,
      pull_request: { ...pullLinks, merged_at: issue.merged ? issue.closedAt : null },
    }),
  };
}

export function commentShape(world: World, repository: HostedRepository, comment: Comment): object {
  const url = `${apiUrl(world, repository)}/issues/comments/${comment.id}`;
  return {
    ...postFields(world, comment),
    ...commentableFields(world, comment, url),
    node_id: `IC_${comment.id}`,
    url,
    html_url: `${threadUrl(world, repository, comment.issue)}#issuecomment-${comment.id}`,
    issue_url: `${apiUrl(world, repository)}/issues/${comment.issue.number}`,
  };
}

export function reactionShape(world: World, { id, content, user }: Reaction): object {
  return { id, node_id: `RE_${id}`, content, user: userShape(world, user), created_at: LONG_AGO };
}

/** As in a listing, which has neither `merged` nor `mergeable`. */
export function listedPullShape(world: World, repository: HostedRepository, pull: Pull): object {
  const url = `${apiUrl(world, repository)}/pulls/${pull.number}`;
  const web = threadUrl(world, repository, pull);
  const side = (ref: string, sha: string): object => ({
    label: `${repository.owner.login}:${ref}`,
    ref,
    sha,
    user: userShape(world, repository.owner),
    repo: repositoryShape(world, repository),
  });
  const related = 'comments commits statuses html issue review_comments review_comment self'.split(' ');
  return {
    ...threadFields(world, repository, pull),
    ...links(url, 'issue commits review_comments review_comment comments statuses'),
    url,
    diff_url: `${web}.diff`,
    patch_url: `${web}.patch`,
    head: side(pull.head, pull.headSha),
    base: side(pull.base, pull.baseSha),
    draft: pull.draft,
    merged_at: pull.merged ? pull.closedAt : null,
    merge_commit_sha: pull.mergeCommit,
    auto_merge: null,
    requested_reviewers: pull.reviewers.map((reviewer) => userShape(world, reviewer)),
    requested_teams: [],
    _links: Object.fromEntries(related.map((name) => [name, { href: url }])),
  };
}

export function pullShape(world: World, repository: HostedRepository, pull: Pull): object {
  const stat = repository.git('diff', '--shortstat', `${pull.baseSha}...${pull.headSha}`);
  const count = (unit: string): number => Number(new RegExp(`(\\d+) ${unit}`).exec(stat)?.[1] ?? 0);
  return {
    ...listedPullShape(world, repository, pull),
    merged: pull.merged,
    merged_by: pull.merged && pull.closedBy ? userShape(world, pull.closedBy) : null,
    // As when GitHub has not worked it out yet. The App does not rely on it.
    mergeable: null,
    mergeable_state: 'unknown',
    maintainer_can_modify: false,
    comments: repository.commentsOn(pull).length,
    review_comments: 0,
    commits: Number(repository.git('rev-list', '--count', `${pull.baseSha}..${pull.headSha}`)),
    changed_files: count('file'),
    additions: count('insertion'),
    deletions: count('deletion'),
  };
}
