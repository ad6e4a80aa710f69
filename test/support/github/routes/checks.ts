import { ApiError, found } from '../api-error.js';
import type { CheckSuite, CommitStatus } from '../records.js';
import { type Answer, paged, type RepositoryCall, type Route, repositoryRoute, route } from '../route.js';
import { checkRunShape, latestRuns, statusShape, workflowRunShape } from '../shapes/checks.js';
import { apiUrl, repositoryShape } from '../shapes/repository.js';

function shaOf({ repository, params }: RepositoryCall): string {
  const sha = repository.resolve(params.ref ?? '');
  if (sha === null) throw new ApiError(422, `No commit found for SHA: ${params.ref}`);
  return sha;
}

function suitesAt({ repository }: RepositoryCall, sha: string | null): CheckSuite[] {
  return [...new Set(repository.checkRuns.map((run) => run.suite))].filter(
    (suite) => sha === null || suite.sha === sha,
  );
}

function statusesAt(call: RepositoryCall, sha: string): CommitStatus[] {
  return call.repository.statuses.filter((status) => status.sha === sha);
}

function listCheckRuns(call: RepositoryCall): Answer {
  const { world, repository } = call;
  const sha = shaOf(call);
  const all = repository.checkRuns.filter((run) => run.suite.sha === sha);
  const runs = call.url.searchParams.get('filter') === 'all' ? all : latestRuns(all);
  return paged(
    call,
    runs.toReversed(),
    (run) => checkRunShape(world, repository, run),
    (page) => ({ check_runs: page }),
  );
}

function combinedStatus(call: RepositoryCall): Answer {
  const { world, repository } = call;
  const sha = shaOf(call);
  const latest = [...new Map(statusesAt(call, sha).map((status) => [status.context, status])).values()];
  const failed = latest.some(({ state }) => state === 'failure' || state === 'error');
  const passed = latest.length > 0 && latest.every(({ state }) => state === 'success');
  const url = `${apiUrl(world, repository)}/commits/${sha}`;
  const summary = {
    state: failed ? 'failure' : passed ? 'success' : 'pending',
    sha,
    repository: repositoryShape(world, repository),
    commit_url: url,
    url: `${url}/status`,
  };
  return paged(
    call,
    latest,
    (status) => statusShape(world, repository, status),
    (statuses) => ({ ...summary, statuses }),
  );
}

export const checkRoutes: Route[] = [
  repositoryRoute('GET /commits/{ref}/check-runs', ['checks'], listCheckRuns),
  repositoryRoute('GET /commits/{ref}/status', ['statuses'], combinedStatus),
  repositoryRoute('GET /actions/runs', ['actions'], (call) => {
    const suites = suitesAt(call, call.url.searchParams.get('head_sha')).reverse();
    const shape = (suite: CheckSuite): object => workflowRunShape(call.world, call.repository, suite);
    return paged(call, suites, shape, (page) => ({ workflow_runs: page }));
  }),
  repositoryRoute('GET /actions/jobs/{job_id}/logs', ['actions'], ({ world, repository, params }) => {
    const run = found(repository.checkRuns.find(({ id, log }) => id === Number(params.job_id) && log !== null));
    return { status: 302, headers: { location: `${world.url}/storage/logs/${run.id}` } };
  }),
  route('GET /storage/logs/{job_id}', ({ world, params }) => {
    const runs = world.repositories.flatMap((repository) => repository.checkRuns);
    return { text: found(runs.find(({ id }) => id === Number(params.job_id))?.log) };
  }),
];
