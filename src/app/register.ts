import type { Probot } from 'probot';
import type { JobQueue } from '../../jobs/context.js';
import { JOB_FORMAT, type Job } from '../../jobs/job.js';
import { BRANCH_PREFIX } from '../github/branch.js';
import { hasMarker } from '../render/markdown/marker.js';
import { editOf } from './edit.js';
import { parseCommands } from './parse-commands.js';

interface Delivery {
  id: string;
  payload: {
    installation?: { id: number } | null;
    repository: { id: number; full_name: string };
  };
}

type Origin = Pick<Job, 'v' | 'repo' | 'delivery'>;

const SETTINGS_FILE = /^\.github\/upgrade-kit\.ya?ml$/;

function originIn(delivery: string, installationId: number, repository: { id: number; full_name: string }): Origin {
  const [owner = '', name = ''] = repository.full_name.split('/');
  return { v: JOB_FORMAT, repo: { installationId, id: repository.id, owner, name }, delivery };
}

function originOf({ id, payload }: Delivery): Origin | null {
  return payload.installation ? originIn(id, payload.installation.id, payload.repository) : null;
}

function isBot(user: { type?: string } | null | undefined): boolean {
  return user?.type === 'Bot';
}

/** Turns webhooks into jobs. No handler calls GitHub, so each answers as soon as its job is stored. */
export function registerApp(app: Probot, queue: JobQueue): void {
  const enqueue = (job: Job): Promise<void> => queue.enqueue(job, { id: `${job.type}-${job.repo.id}-${job.delivery}` });
  const adopt = async (origin: Origin): Promise<void> => {
    await queue.scheduleWeekly({ v: origin.v, repo: origin.repo, type: 'catalog' });
    await enqueue({ ...origin, type: 'catalog' });
  };

  app.on('issue_comment.created', async (context) => {
    const { comment, issue, sender } = context.payload;
    const origin = originOf(context);
    const commands = isBot(sender) ? [] : parseCommands(comment.body);
    if (!origin || commands.length === 0) return;
    const command: Job = {
      ...origin,
      type: 'command',
      issue: issue.number,
      onPullRequest: issue.pull_request !== undefined,
      commentId: comment.id,
      createdAt: comment.created_at,
      sender: sender.login,
      commands,
    };
    await Promise.all([
      queue.enqueue({ ...origin, type: 'acknowledge', commentId: comment.id }, { id: `acknowledge-${comment.id}` }),
      queue.enqueue(command, { id: `command-${comment.id}` }),
    ]);
  });

  app.on('issue_comment.edited', async (context) => {
    const { comment, issue, sender, changes } = context.payload;
    const origin = originOf(context);
    const edit = editOf(comment, sender, changes);
    if (origin && edit)
      await enqueue({ ...origin, type: 'selection', issue: issue.number, commentId: comment.id, edit });
  });

  app.on('issues.edited', async (context) => {
    const { issue, sender, changes } = context.payload;
    const origin = originOf(context);
    const edit = editOf(issue, sender, changes);
    if (origin && edit) await enqueue({ ...origin, type: 'selection', issue: issue.number, commentId: null, edit });
  });

  app.on('issues.reopened', async (context) => {
    const { issue } = context.payload;
    const origin = originOf(context);
    if (origin && isBot(issue.user) && hasMarker(issue.body)) await enqueue({ ...origin, type: 'catalog' });
  });

  app.on(['pull_request.edited', 'pull_request.synchronize', 'pull_request.reopened'], async (context) => {
    const { payload } = context;
    const { pull_request: pull, sender } = payload;
    const origin = originOf(context);
    if (!origin || !pull.head.ref.startsWith(BRANCH_PREFIX) || !isBot(pull.user)) return;
    if (sender?.login === pull.user?.login) return;
    const edit = payload.action === 'edited' ? editOf(pull, sender, payload.changes) : null;
    await enqueue({ ...origin, type: 'pull', number: pull.number, edit });
  });

  app.on(['pull_request.closed', 'pull_request.reopened'], async (context) => {
    const origin = originOf(context);
    if (!origin || !context.payload.pull_request.head.ref.startsWith(BRANCH_PREFIX)) return;
    await enqueue({ ...origin, type: 'catalog', onlyExisting: true });
  });

  app.on('push', async (context) => {
    const { ref, deleted, created, commits, repository } = context.payload;
    const origin = originOf(context);
    const branch = ref.replace(/^refs\/heads\//, '');
    if (!origin || deleted || branch === ref || branch.startsWith(BRANCH_PREFIX)) return;
    const paths = commits.flatMap(({ added = [], modified = [], removed = [] }) => [...added, ...modified, ...removed]);
    const onDefault = branch === repository.default_branch;
    const newSettings = onDefault && paths.some((path) => SETTINGS_FILE.test(path));
    if (!created) await enqueue({ ...origin, type: 'base-moved', branch: newSettings ? null : branch });
    // The first push fills a repository that was empty when the App was installed.
    if (newSettings || (onDefault && created)) await enqueue({ ...origin, type: 'catalog' });
  });

  app.on('check_run.completed', async (context) => {
    const { check_run: run, repository } = context.payload;
    const origin = originOf(context);
    const branch = run.check_suite.head_branch;
    // A base other than the default branch is looked at by the verdict's own timer.
    if (!origin || (branch && !branch.startsWith(BRANCH_PREFIX) && branch !== repository.default_branch)) return;
    await enqueue({ ...origin, type: 'verdict', commit: run.head_sha });
  });

  app.on('status', async (context) => {
    const origin = originOf(context);
    if (!origin || context.payload.state === 'pending') return;
    await enqueue({ ...origin, type: 'verdict', commit: context.payload.sha });
  });

  app.on('repository.edited', async (context) => {
    const origin = originOf(context);
    if (!origin || !context.payload.changes.default_branch) return;
    await enqueue({ ...origin, type: 'base-moved', branch: null });
    await enqueue({ ...origin, type: 'catalog' });
  });

  app.on(['repository.renamed', 'repository.transferred', 'repository.unarchived'], async (context) => {
    const origin = originOf(context);
    if (origin) await adopt(origin);
  });

  app.on('repository.deleted', ({ payload }) => queue.unscheduleRepository(payload.repository.id));

  app.on('installation.created', async ({ id, payload }) => {
    const repositories = payload.repositories ?? [];
    await Promise.all(repositories.map((repository) => adopt(originIn(id, payload.installation.id, repository))));
  });

  app.on('installation.deleted', ({ payload }) => queue.unscheduleInstallation(payload.installation.id));

  app.on('installation_repositories.added', async ({ id, payload }) => {
    const repositories = payload.repositories_added;
    await Promise.all(repositories.map((repository) => adopt(originIn(id, payload.installation.id, repository))));
  });

  app.on('installation_repositories.removed', async ({ payload }) => {
    await Promise.all(payload.repositories_removed.map((repository) => queue.unscheduleRepository(repository.id)));
  });
}
