import { z } from 'zod';
import { Actor } from '../actor.js';
import { ApiError, found } from '../api-error.js';
import { authenticateToken, grants, reaches } from '../auth.js';
import type { Pull } from '../records.js';
import {
  type Answer,
  type Call,
  input,
  paged,
  type RepositoryCall,
  type Route,
  repositoryRoute,
  route,
} from '../route.js';
import { listedPullShape, pullShape } from '../shapes/threads.js';
import { selectThreads, threadUpdate, updateThread } from './issues.js';

const PULLS = ['pull_requests'];

const newPull = z.object({
  title: z.string(),
  head: z.string(),
  base: z.string(),
  body: z.string().optional(),
  draft: z.boolean().optional(),
});

const reviewRequest = z.object({
  reviewers: z.array(z.string()).default([]),
  team_reviewers: z.array(z.string()).default([]),
});

const graphqlRequest = z.object({ query: z.string(), variables: z.record(z.string(), z.unknown()).default({}) });

function pullOf({ repository, params }: RepositoryCall): Pull {
  return found(repository.pulls.find(({ number }) => number === Number(params.pull_number)));
}

function listPulls(call: RepositoryCall): Answer {
  const { world, repository, url } = call;
  const [head, base] = [url.searchParams.get('head'), url.searchParams.get('base')];
  // GitHub ignores a `head` that lacks its `owner:`.
  const pulls = selectThreads(call, repository.pulls)
    .filter((pull) => !head?.includes(':') || head === `${repository.owner.login}:${pull.head}`)
    .filter((pull) => base === null || base === pull.base);
  return paged(call, pulls, (pull) => listedPullShape(world, repository, pull));
}

function requestReviews(call: RepositoryCall): Answer {
  const { world, repository } = call;
  const pull = pullOf(call);
  const { reviewers, team_reviewers: teams } = input(call, reviewRequest);
  if (!reviewers.every((login) => repository.roles.has(login))) {
    throw new ApiError(422, 'Reviews may only be requested from collaborators.');
  }
  pull.reviewers = [...new Set([...pull.reviewers, ...reviewers.map((login) => world.account(login))])];
  pull.teamReviewers = [...new Set([...pull.teamReviewers, ...teams])];
  return { status: 201, json: listedPullShape(world, repository, pull) };
}

/** Only the two draft mutations. GraphQL reports its errors with a 200. */
function graphql(call: Call): Answer {
  const { world } = call;
  const token = authenticateToken(world, call.authorization);
  const { query, variables } = input(call, graphqlRequest);
  const refuse = (type: string, message: string): Answer => ({ json: { data: null, errors: [{ type, message }] } });
  const mutation =
    /\b(convertPullRequestToDraft|markPullRequestReadyForReview)\s*\(\s*input:\s*\{\s*pullRequestId:\s*\$(\w+)/;
  const [, name, variable = ''] = mutation.exec(query) ?? [];
  if (name === undefined) return refuse('UNKNOWN', 'The stand-in does not know this query.');
  const isWanted = (pull: Pull): boolean => `PR_${pull.id}` === variables[variable];
  const repository = world.repositories.find((one) => reaches(token, one) && one.pulls.some(isWanted));
  const pull = repository?.pulls.find(isWanted);
  if (!repository || !pull) return refuse('NOT_FOUND', 'Could not resolve to a node with that global id.');
  if (!grants(token.permissions, 'pull_requests', 'write'))
    return refuse('FORBIDDEN', 'Resource not accessible by integration');
  const draft = name === 'convertPullRequestToDraft';
  if (draft && !repository.allowsDrafts)
    return refuse('UNPROCESSABLE', 'Draft pull requests are not supported in this repository.');
  new Actor(world, repository, world.bot).setDraft(pull, draft);
  return {
    json: { data: { [name]: { clientMutationId: null, pullRequest: { id: variables[variable], isDraft: draft } } } },
  };
}

export const pullRoutes: Route[] = [
  repositoryRoute('GET /pulls', PULLS, listPulls),
  repositoryRoute('POST /pulls', PULLS, (call) => {
    const fields = input(call, newPull);
    const pull = call.bot.openPull({ ...fields, head: fields.head.replace(`${call.repository.owner.login}:`, '') });
    return { status: 201, json: pullShape(call.world, call.repository, pull) };
  }),
  repositoryRoute('GET /pulls/{pull_number}', PULLS, (call) => {
    const pull = pullOf(call);
    return { json: pullShape(call.world, call.repository, pull) };
  }),
  repositoryRoute('PATCH /pulls/{pull_number}', PULLS, (call) => {
    const pull = pullOf(call);
    const update = input(call, threadUpdate.omit({ labels: true }).extend({ base: z.string().optional() }));
    updateThread(call, pull, update);
    if (update.base !== undefined) call.bot.retarget(pull, update.base);
    return { json: pullShape(call.world, call.repository, pull) };
  }),
  repositoryRoute('POST /pulls/{pull_number}/requested_reviewers', PULLS, requestReviews),
  route('POST /graphql', graphql),
];
