/** The part of Octokit that is used here; Probot's and @octokit/rest's both fit. */
export interface Requester {
  request(route: string, parameters: Record<string, unknown>): Promise<{ data: unknown }>;
}

export interface RepositoryRef {
  octokit: Requester;
  owner: string;
  repo: string;
}

export type CiState = 'passed' | 'failed' | 'running' | 'cancelled' | 'skipped';

/** One check run or commit status. */
export interface CiCheck {
  name: string;
  /** What tells it from another check of the same name: its workflow, or else its app. */
  origin: { key: string; label: string };
  state: CiState;
  url: string | null;
  /** What the check says of itself. */
  text: string;
  /** For GitHub Actions: the job whose log can be read. */
  jobId: number | null;
}

interface CheckRun {
  id: number;
  name: string;
  status: string;
  conclusion: string | null;
  html_url?: string | null;
  details_url?: string | null;
  output?: { title?: string | null; summary?: string | null; text?: string | null };
  app?: { slug?: string } | null;
  check_suite?: { id: number } | null;
}

interface CommitStatus {
  context: string;
  state: string;
  description?: string | null;
  target_url?: string | null;
}

interface WorkflowRun {
  id: number;
  name?: string | null;
  event: string;
  status: string | null;
  workflow_id: number;
  check_suite_id?: number;
}

const PAGE_SIZE = 100;
const ACTIONS = 'github-actions';

/** Dependabot, schedules and deployments also leave check runs on a commit, and say nothing about its code. */
const CI_EVENTS = new Set(['push', 'pull_request', 'pull_request_target', 'merge_group']);

const STATES: Record<string, CiState> = {
  success: 'passed',
  failure: 'failed',
  error: 'failed',
  timed_out: 'failed',
  startup_failure: 'failed',
  pending: 'running',
  action_required: 'running',
  skipped: 'skipped',
  neutral: 'skipped',
};

async function readPages<T>(ref: RepositoryRef, path: string, field: string, query: object): Promise<T[]> {
  const { octokit, owner, repo } = ref;
  const all: T[] = [];
  for (let page = 1; ; page += 1) {
    const parameters = { owner, repo, ...query, per_page: PAGE_SIZE, page };
    const { data } = await octokit.request(`GET /repos/{owner}/{repo}/${path}`, parameters);
    const items = (data as Record<string, T[] | undefined>)[field] ?? [];
    all.push(...items);
    if (items.length === 0 || all.length >= (data as { total_count: number }).total_count) return all;
  }
}

/** Actions may be off, not granted to the App, or its log expired. A rate limit is also a 403, and is passed on. */
async function ifReadable<T>(reading: Promise<T>): Promise<T | null> {
  try {
    return await reading;
  } catch (error) {
    const { status, message } = error as { status?: number; message: string };
    if (status === 404 || status === 410 || (status === 403 && !/rate limit/i.test(message))) return null;
    throw error;
  }
}

function fromRun(run: CheckRun, workflow: WorkflowRun | undefined): CiCheck {
  const app = run.app?.slug ?? 'app';
  const { title, summary, text } = run.output ?? {};
  return {
    name: run.name,
    origin: { key: workflow ? `${app}/${workflow.workflow_id}` : app, label: workflow?.name ?? app },
    state: run.status === 'completed' ? (STATES[run.conclusion ?? ''] ?? 'cancelled') : 'running',
    url: run.html_url ?? run.details_url ?? null,
    text: [title, summary, text].filter(Boolean).join('\n'),
    jobId: app === ACTIONS ? run.id : null,
  };
}

function fromStatus({ context, state, target_url, description }: CommitStatus): CiCheck {
  const origin = { key: 'status', label: 'status' };
  const known = STATES[state] ?? 'running';
  return { name: context, origin, state: known, url: target_url ?? null, text: description ?? '', jobId: null };
}

/** A workflow that ran again for the same event, as when a pull request is reopened, counts by its last run. */
function isSuperseded(run: WorkflowRun, all: readonly WorkflowRun[]): boolean {
  return all.some((other) => other.workflow_id === run.workflow_id && other.event === run.event && other.id > run.id);
}

/** The latest result of every check on a commit, and whether a workflow may still add more. */
export async function readCi(ref: RepositoryRef, commit: string): Promise<{ checks: CiCheck[]; busy: boolean }> {
  const runs = await readPages<CheckRun>(ref, 'commits/{ref}/check-runs', 'check_runs', {
    ref: commit,
    filter: 'latest',
  });
  const statuses = await readPages<CommitStatus>(ref, 'commits/{ref}/status', 'statuses', { ref: commit });
  const workflows = runs.some((run) => run.app?.slug === ACTIONS)
    ? ((await ifReadable(readPages<WorkflowRun>(ref, 'actions/runs', 'workflow_runs', { head_sha: commit }))) ?? [])
    : [];
  const counts = (workflow: WorkflowRun): boolean =>
    CI_EVENTS.has(workflow.event) && !isSuperseded(workflow, workflows);
  const checks = runs.flatMap((run) => {
    const workflow = workflows.find(({ check_suite_id }) => check_suite_id && check_suite_id === run.check_suite?.id);
    return workflow && !counts(workflow) ? [] : [fromRun(run, workflow)];
  });
  const busy = workflows.some((workflow) => counts(workflow) && workflow.status !== 'completed');
  return { checks: [...checks, ...statuses.map(fromStatus)], busy };
}

const MAX_LOG_CHARACTERS = 1024 * 1024;

/** The end of an Actions job's log, or null where it cannot be read. The link to the check is shown either way. */
export async function readJobLog({ octokit, owner, repo }: RepositoryRef, jobId: number): Promise<string | null> {
  // Streamed, because a log can be larger than the worker's memory.
  const parameters = { owner, repo, job_id: jobId, request: { parseSuccessResponseBody: false } };
  try {
    const { data } = await octokit.request('GET /repos/{owner}/{repo}/actions/jobs/{job_id}/logs', parameters);
    let tail = '';
    for await (const text of (data as ReadableStream<Uint8Array>).pipeThrough(new TextDecoderStream())) {
      tail = (tail + text).slice(-MAX_LOG_CHARACTERS);
    }
    return tail;
  } catch {
    return null;
  }
}
