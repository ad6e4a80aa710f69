import type { MarkerOf, PullMarker } from '../render/markdown/marker.js';
import type { RepoAccess } from './app.js';
import { statusOf } from './errors.js';
import { type ApiPost, isOurs, type Post, toPost } from './posts.js';

export interface ListedPull extends Post {
  marker: PullMarker;
  state: 'open' | 'closed' | 'merged';
}

export interface CatalogIssue extends Post {
  marker: MarkerOf<'catalog'> | null;
  open: boolean;
}

/** What this App has opened in a repository. Pull requests come newest first. */
export interface Openings {
  pulls: ListedPull[];
  catalog: CatalogIssue | null;
}

interface ApiIssue extends ApiPost {
  number: number;
  state: string;
  pull_request?: { merged_at?: string | null };
}

async function listByUs({ octokit, at, bot }: RepoAccess): Promise<ApiIssue[]> {
  const query = { ...at, state: 'all', per_page: 100 } as const;
  try {
    return await octokit.paginate(octokit.issues.listForRepo, { ...query, creator: bot.login });
  } catch (error) {
    // Issues are disabled. Any other failure must not pass for "there are none".
    if (statusOf(error) !== 410) throw error;
    return (await octokit.paginate(octokit.pulls.list, query)).map((pull) => ({ ...pull, pull_request: pull }));
  }
}

export async function readOpenings(access: RepoAccess): Promise<Openings> {
  const ours = (await listByUs(access)).filter((data) => isOurs(access, data)).sort((a, b) => b.number - a.number);
  const pulls: ListedPull[] = [];
  const issues: CatalogIssue[] = [];
  for (const data of ours) {
    const post = toPost({ kind: data.pull_request ? 'pull' : 'issue', id: data.number }, data);
    const { marker } = post;
    const open = data.state === 'open';
    // The catalog is the only issue that we open, so one whose marker was deleted is still the catalog.
    if (!data.pull_request) issues.push({ ...post, open, marker: marker?.kind === 'catalog' ? marker : null });
    else if (marker?.kind === 'pull') {
      pulls.push({ ...post, marker, state: open ? 'open' : data.pull_request.merged_at ? 'merged' : 'closed' });
    }
  }
  return { pulls, catalog: issues.find(({ open }) => open) ?? issues[0] ?? null };
}

export async function createIssue({ octokit, at }: RepoAccess, title: string, body: string): Promise<number> {
  return (await octokit.issues.create({ ...at, title, body })).data.number;
}
