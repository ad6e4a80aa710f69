import type { RepoAccess } from './app.js';
import { NoAccessError, statusOf } from './errors.js';

export interface RepositoryInfo {
  defaultBranch: string;
  cloneUrl: string;
  htmlUrl: string;
  kilobytes: number;
  fork: boolean;
  archived: boolean;
  hasIssues: boolean;
}

export async function readRepository({ octokit, at }: RepoAccess, id: number): Promise<RepositoryInfo> {
  const { data } = await octokit.repos.get(at).catch((error: unknown) => {
    throw statusOf(error) === 404 ? new NoAccessError({ cause: error }) : error;
  });
  // After a rename, another repository can take the old name.
  if (data.id !== id) throw new NoAccessError();
  return {
    defaultBranch: data.default_branch,
    cloneUrl: data.clone_url,
    htmlUrl: data.html_url,
    kilobytes: data.size,
    fork: data.fork,
    archived: data.archived,
    hasIssues: data.has_issues,
  };
}

/** The newest commit of whichever branch is the default now, and the address to clone; null for an empty repository. */
export async function defaultBranchHead({ octokit, at }: RepoAccess): Promise<{ sha: string; url: string } | null> {
  try {
    const [commit] = (await octokit.repos.listCommits({ ...at, per_page: 1 })).data;
    return commit ? { sha: commit.sha, url: commit.html_url.replace(/\/commit\/\w+$/, '.git') } : null;
  } catch (error) {
    if (statusOf(error) === 409) return null;
    throw error;
  }
}

export async function canWrite({ octokit, at }: RepoAccess, username: string): Promise<boolean> {
  try {
    const { data } = await octokit.repos.getCollaboratorPermissionLevel({ ...at, username });
    return ['admin', 'maintain', 'write'].includes(data.permission);
  } catch (error) {
    if (statusOf(error) === 404) return false;
    throw error;
  }
}
