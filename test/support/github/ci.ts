import type { HostedRepository } from './hosted-repository.js';
import { type CheckRun, type CommitStatus, type Conclusion, timestamp } from './records.js';
import { checkRunShape, checkSuiteShape, statusShape } from './shapes/checks.js';
import { commitShape } from './shapes/repository.js';
import type { World } from './world.js';

export interface CheckRunDetails {
  /** Runs of one workflow share a suite; names may repeat across workflows. */
  workflow?: string;
  summary?: string;
  log?: string;
}

/** A repository's own CI, as it reports to GitHub. */
export class Ci {
  constructor(
    private readonly world: World,
    private readonly repository: HostedRepository,
  ) {}

  /** Advances the unfinished run of this name, or else starts another, as a re-run does. */
  checkRun(
    sha: string,
    name: string,
    state: Conclusion | 'queued' | 'in_progress',
    details: CheckRunDetails = {},
  ): CheckRun {
    const { world, repository } = this;
    const { workflow = 'tests', summary = null, log = null } = details;
    const siblings = repository.checkRuns.filter(({ suite }) => suite.sha === sha && suite.workflow === workflow);
    const suite = siblings[0]?.suite ?? { id: world.nextId(), sha, workflow };
    const unfinished = state === 'queued' || state === 'in_progress';
    const progress: Pick<CheckRun, 'status' | 'conclusion'> = unfinished
      ? { status: state, conclusion: null }
      : { status: 'completed', conclusion: state };
    const started = siblings.find((run) => run.name === name && run.status !== 'completed');
    const fields = { ...progress, suite, name, summary, log };
    const run = Object.assign(started ?? { id: world.nextId(), startedAt: timestamp() }, fields);
    if (!started) repository.checkRuns.push(run);

    const suiteShape = checkSuiteShape(world, repository, suite);
    const checkRun = { ...checkRunShape(world, repository, run), check_suite: suiteShape };
    if (!started) this.emit('check_run', { action: 'created', check_run: checkRun });
    if (!unfinished) this.emit('check_run', { action: 'completed', check_run: checkRun });
    if ([...siblings, run].every(({ status }) => status === 'completed')) {
      this.emit('check_suite', { action: 'completed', check_suite: suiteShape });
    }
    return run;
  }

  status(sha: string, context: string, state: CommitStatus['state'], description: string | null = null): CommitStatus {
    const { world, repository } = this;
    const status = { id: world.nextId(), sha, context, state, description, createdAt: timestamp() };
    repository.statuses.push(status);
    const branches = [...repository.branches]
      .filter(([, tip]) => tip === sha)
      .map(([name]) => ({ name, commit: { sha, url: null }, protected: false }));
    const commit = commitShape(world, repository, sha);
    this.emit('status', {
      ...statusShape(world, repository, status),
      sha,
      name: repository.fullName,
      commit,
      branches,
    });
    return status;
  }

  private emit(event: string, payload: object): void {
    this.world.emit(this.repository, this.world.account('github-actions[bot]'), event, payload);
  }
}
