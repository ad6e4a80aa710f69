import type { PullMarker } from '../render/markdown/marker.js';
import type { RepoAccess } from './app.js';
import { BRANCH_PREFIX } from './branch.js';
import { RetryLaterError, statusOf, UNSTATED_LIMIT_WAIT_MS } from './errors.js';
import { type ApiPost, isOurs, type Post, toPost } from './posts.js';

export interface Pull extends Post {
  nodeId: string;
  open: boolean;
  draft: boolean;
  branch: string;
  head: string;
  baseBranch: string;
}

/** One whose marker can be read. */
export interface MarkedPull extends Pull {
  marker: PullMarker;
}

export function isMarked(pull: Pull): pull is MarkedPull {
  return pull.marker?.kind === 'pull' && pull.branch.startsWith(BRANCH_PREFIX);
}

export interface NewPull {
  title: string;
  body: string;
  branch: string;
  baseBranch: string;
  draft: boolean;
}

interface ApiPull extends ApiPost {
  number: number;
  node_id: string;
  state: string;
  draft?: boolean;
  head: { ref: string; sha: string };
  base: { ref: string };
}

function toPull(data: ApiPull): Pull {
  return {
    ...toPost({ kind: 'pull', id: data.number }, data),
    nodeId: data.node_id,
    open: data.state === 'open',
    draft: data.draft ?? false,
    branch: data.head.ref,
    head: data.head.sha,
    baseBranch: data.base.ref,
  };
}

/** GitHub gives every refusal of a pull request the status 422, and the cause only in words. */
function refusedFor(error: unknown, cause: RegExp): boolean {
  return statusOf(error) === 422 && error instanceof Error && cause.test(error.message);
}

/** Null when someone else opened it. */
export async function readPull(access: RepoAccess, number: number): Promise<Pull | null> {
  const { data } = await access.octokit.pulls.get({ ...access.at, pull_number: number });
  return isOurs(access, data) ? toPull(data) : null;
}

export async function ourOpenPulls(access: RepoAccess, filter: { base?: string; head?: string } = {}): Promise<Pull[]> {
  const { octokit, at } = access;
  const pulls = await octokit.paginate(octokit.pulls.list, { ...at, ...filter, state: 'open', per_page: 100 });
  return pulls.filter((data) => isOurs(access, data)).map(toPull);
}

/** Look for it first: an earlier attempt may have opened it. */
export async function createPull(access: RepoAccess, pull: NewPull): Promise<Pull | 'no-commits'> {
  const { title, body, branch, baseBranch, draft } = pull;
  try {
    const { data } = await access.octokit.pulls.create({
      ...access.at,
      title,
      body,
      head: branch,
      base: baseBranch,
      draft,
    });
    return toPull(data);
  } catch (error) {
    if (refusedFor(error, /no commits between/i)) return 'no-commits';
    if (draft && refusedFor(error, /draft/i)) return createPull(access, { ...pull, draft: false });
    throw error;
  }
}

/** Null when GitHub will not reopen it, as after its branch was deleted or rewritten. */
export async function reopenPull({ octokit, at }: RepoAccess, number: number): Promise<Pull | null> {
  try {
    return toPull((await octokit.pulls.update({ ...at, pull_number: number, state: 'open' })).data);
  } catch (error) {
    if (statusOf(error) === 422) return null;
    throw error;
  }
}

export async function retargetPull({ octokit, at }: RepoAccess, number: number, base: string): Promise<void> {
  await octokit.pulls.update({ ...at, pull_number: number, base });
}

/** Leaves it as it is when GitHub refuses, as on a plan without drafts. */
export async function setDraft({ octokit }: RepoAccess, pull: Pull, draft: boolean): Promise<void> {
  if (pull.draft === draft) return;
  const mutation = draft ? 'convertPullRequestToDraft' : 'markPullRequestReadyForReview';
  const query = `mutation ($id: ID!) { ${mutation}(input: { pullRequestId: $id }) { pullRequest { isDraft } } }`;
  try {
    await octokit.graphql(query, { id: pull.nodeId });
  } catch (error) {
    if (!(error instanceof Error) || error.name !== 'GraphqlResponseError') throw error;
    // GraphQL reports its rate limit with the status 200.
    if (/rate limit/i.test(error.message)) throw new RetryLaterError(UNSTATED_LIMIT_WAIT_MS);
  }
}

/** Adds labels and asks for reviews. Returns a sentence for each that GitHub refused. */
export async function decoratePull(
  { octokit, at }: RepoAccess,
  number: number,
  { labels = [], reviewers = [] }: { labels?: readonly string[]; reviewers?: readonly string[] },
): Promise<string[]> {
  const problems: string[] = [];
  const attempt = async (setting: string, request: Promise<unknown>): Promise<void> => {
    await request.catch((error: unknown) => {
      if (![403, 404, 422].includes(statusOf(error) ?? 0)) throw error;
      problems.push(
        `GitHub refused the \`${setting}\` setting: ${(error as Error).message.replace(/ - https?:.*/, '')}`,
      );
    });
  };
  if (labels.length > 0) {
    await attempt('labels', octokit.issues.addLabels({ ...at, issue_number: number, labels: [...labels] }));
  }
  if (reviewers.length > 0) {
    const people = reviewers.filter((name) => !name.includes('/'));
    const teams = reviewers.flatMap((name) => name.split('/').slice(1));
    const request = { ...at, pull_number: number, reviewers: people, team_reviewers: teams };
    await attempt('reviewers', octokit.pulls.requestReviewers(request));
  }
  return problems;
}
