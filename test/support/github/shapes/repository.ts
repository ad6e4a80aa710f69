import type { HostedRepository } from '../hosted-repository.js';
import type { World } from '../world.js';
import { LONG_AGO, links, userShape } from './accounts.js';

const LINKS = [
  'archive assignees blobs branches collaborators comments commits compare contents contributors deployments',
  'downloads events forks git_commits git_refs git_tags hooks issue_comment issue_events issues keys labels',
  'languages merges milestones notifications pulls releases stargazers statuses subscribers subscription tags',
  'teams trees',
].join(' ');

const UNSIGNED = { verified: false, reason: 'unsigned', signature: null, payload: null, verified_at: null };

export const apiUrl = (world: World, repository: HostedRepository): string =>
  `${world.api}/repos/${repository.fullName}`;

export const webUrl = (world: World, repository: HostedRepository): string => `${world.url}/${repository.fullName}`;

/** All that installation events say of a repository. */
export function briefRepositoryShape({ id, name, fullName, private: hidden }: HostedRepository): object {
  return { id, node_id: `R_${id}`, name, full_name: fullName, private: hidden };
}

export function repositoryShape(world: World, repository: HostedRepository): { id: number; [field: string]: unknown } {
  const url = apiUrl(world, repository);
  const web = webUrl(world, repository);
  const counts = 'forks forks_count stargazers_count watchers watchers_count network_count subscribers_count';
  const openIssues = repository.threads.filter((thread) => thread.state === 'open').length;
  return {
    ...briefRepositoryShape(repository),
    id: repository.id,
    owner: userShape(world, repository.owner),
    default_branch: repository.defaultBranch,
    fork: repository.fork,
    archived: repository.archived,
    has_issues: repository.hasIssues,
    size: repository.size,
    visibility: repository.private ? 'private' : 'public',
    open_issues: openIssues,
    open_issues_count: openIssues,
    created_at: LONG_AGO,
    updated_at: LONG_AGO,
    pushed_at: repository.pushedAt,
    url,
    html_url: web,
    clone_url: `${web}.git`,
    git_url: `${web}.git`,
    ssh_url: `${web}.git`,
    svn_url: web,
    mirror_url: null,
    description: null,
    homepage: null,
    language: 'PHP',
    license: null,
    topics: [],
    disabled: false,
    has_projects: false,
    has_wiki: false,
    has_pages: false,
    has_downloads: false,
    has_discussions: false,
    ...Object.fromEntries(counts.split(' ').map((name) => [name, 0])),
    ...links(url, LINKS),
  };
}

export function commitShape(world: World, repository: HostedRepository, sha: string): object {
  const url = `${apiUrl(world, repository)}/commits`;
  const fields = repository.git('log', '-1', '--format=%T%x00%P%x00%an%x00%ae%x00%aI%x00%B', sha).split('\0');
  const [tree, parents = '', name, email, date, message] = fields;
  const author = { name, email, date };
  const commit = { url: `${url}/${sha}`, author, committer: author, message, comment_count: 0, verification: UNSIGNED };
  return {
    sha,
    node_id: `C_${sha}`,
    url: `${url}/${sha}`,
    html_url: `${webUrl(world, repository)}/commit/${sha}`,
    comments_url: `${url}/${sha}/comments`,
    commit: { ...commit, tree: { sha: tree, url: `${apiUrl(world, repository)}/git/trees/${tree}` } },
    author: null,
    committer: null,
    parents: (parents.match(/\w+/g) ?? []).map((parent) => ({
      sha: parent,
      url: `${url}/${parent}`,
      html_url: `${webUrl(world, repository)}/commit/${parent}`,
    })),
  };
}
