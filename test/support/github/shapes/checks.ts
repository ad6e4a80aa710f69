import type { HostedRepository } from '../hosted-repository.js';
import type { CheckRun, CheckSuite, CommitStatus } from '../records.js';
import type { World } from '../world.js';
import { appShape, LONG_AGO, links, userShape } from './accounts.js';
import { apiUrl, repositoryShape, webUrl } from './repository.js';

function actionsApp(world: World): object {
  return { ...appShape(world), id: 15368, slug: 'github-actions', name: 'GitHub Actions' };
}

function pullsAt(world: World, repository: HostedRepository, sha: string): object[] {
  const repo = { id: repository.id, name: repository.name, url: apiUrl(world, repository) };
  return repository.pulls
    .filter((pull) => pull.state === 'open' && pull.headSha === sha)
    .map(({ id, number, head, base, baseSha }) => ({
      id,
      number,
      url: `${repo.url}/pulls/${number}`,
      head: { ref: head, sha, repo },
      base: { ref: base, sha: baseSha, repo },
    }));
}

/** The newest run of each name in each suite: a re-run hides the one before. */
export function latestRuns(runs: CheckRun[]): CheckRun[] {
  return [...new Map(runs.map((run) => [`${run.suite.id} ${run.name}`, run])).values()];
}

function suiteFields(world: World, repository: HostedRepository, suite: CheckSuite): object {
  const runs = latestRuns(repository.checkRuns.filter((run) => run.suite === suite));
  const done = runs.every((run) => run.status === 'completed');
  const author = { name: 'Test', email: 'test@example.com' };
  const tree = repository.tryGit('rev-parse', `${suite.sha}^{tree}`) ?? suite.sha;
  return {
    id: suite.id,
    node_id: `CS_${suite.id}`,
    head_sha: suite.sha,
    head_branch: [...repository.branches].find(([, sha]) => sha === suite.sha)?.[0] ?? null,
    head_commit: { id: suite.sha, tree_id: tree, message: '', timestamp: LONG_AGO, author, committer: author },
    status: done ? 'completed' : 'in_progress',
    conclusion: done ? (runs.find((run) => run.conclusion !== 'success')?.conclusion ?? 'success') : null,
    pull_requests: pullsAt(world, repository, suite.sha),
    created_at: LONG_AGO,
    updated_at: LONG_AGO,
  };
}

export function checkSuiteShape(world: World, repository: HostedRepository, suite: CheckSuite): object {
  const url = `${apiUrl(world, repository)}/check-suites/${suite.id}`;
  return {
    ...suiteFields(world, repository, suite),
    url,
    check_runs_url: `${url}/check-runs`,
    latest_check_runs_count: latestRuns(repository.checkRuns.filter((run) => run.suite === suite)).length,
    before: null,
    after: suite.sha,
    app: actionsApp(world),
  };
}

/** Each suite is one run of a workflow, and shares its id. */
export function workflowRunShape(world: World, repository: HostedRepository, suite: CheckSuite): object {
  const url = `${apiUrl(world, repository)}/actions/runs/${suite.id}`;
  const first = repository.checkRuns.find((run) => run.suite.workflow === suite.workflow);
  return {
    ...suiteFields(world, repository, suite),
    ...links(url, 'jobs logs check_suite artifacts cancel rerun workflow'),
    url,
    html_url: `${webUrl(world, repository)}/actions/runs/${suite.id}`,
    name: suite.workflow,
    display_title: suite.workflow,
    path: `.github/workflows/${suite.workflow}.yml`,
    workflow_id: first?.id,
    check_suite_id: suite.id,
    run_number: 1,
    event: 'push',
    repository: repositoryShape(world, repository),
    head_repository: repositoryShape(world, repository),
  };
}

export function checkRunShape(world: World, repository: HostedRepository, run: CheckRun): object {
  const url = `${apiUrl(world, repository)}/check-runs/${run.id}`;
  const web = `${webUrl(world, repository)}/actions/runs/${run.suite.id}/job/${run.id}`;
  return {
    id: run.id,
    node_id: `CR_${run.id}`,
    external_id: '',
    name: run.name,
    head_sha: run.suite.sha,
    status: run.status,
    conclusion: run.conclusion,
    started_at: run.startedAt,
    completed_at: run.status === 'completed' ? run.startedAt : null,
    url,
    html_url: web,
    details_url: web,
    output: {
      title: null,
      summary: run.summary,
      text: null,
      annotations_count: 0,
      annotations_url: `${url}/annotations`,
    },
    check_suite: { id: run.suite.id },
    app: actionsApp(world),
    pull_requests: pullsAt(world, repository, run.suite.sha),
  };
}

export function statusShape(world: World, repository: HostedRepository, status: CommitStatus): object {
  return {
    id: status.id,
    node_id: `SC_${status.id}`,
    context: status.context,
    state: status.state,
    description: status.description,
    target_url: `${world.url}/ci/${status.id}`,
    url: `${apiUrl(world, repository)}/statuses/${status.sha}`,
    avatar_url: null,
    creator: userShape(world, world.account('ci[bot]')),
    created_at: status.createdAt,
    updated_at: status.createdAt,
  };
}
