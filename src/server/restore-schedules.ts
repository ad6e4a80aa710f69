import { JOB_FORMAT } from '../../jobs/job.js';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import type { GitHubApp } from '../github/app.js';
import { createClient } from '../github/client.js';
import { statusOf } from '../github/errors.js';

/** The id of the last installation that was gone through, or `done`. */
const PROGRESS = 'schedules-restored';

async function restoreInstallation(
  github: GitHubApp,
  apiUrl: string,
  queue: BullJobQueue,
  installationId: number,
): Promise<number> {
  const { data } = await github.octokit.apps.createInstallationAccessToken({
    installation_id: installationId,
    permissions: { metadata: 'read' },
  });
  const octokit = createClient({ baseUrl: apiUrl, authorization: async () => `token ${data.token}` });
  const repositories = await octokit.paginate(octokit.apps.listReposAccessibleToInstallation, { per_page: 100 });
  let restored = 0;
  for (const { id, name, owner } of repositories) {
    if (await queue.weeklyJob(id)) continue;
    await queue.scheduleWeekly({
      v: JOB_FORMAT,
      type: 'catalog',
      repo: { installationId, id, name, owner: owner.login },
    });
    restored += 1;
  }
  return restored;
}

/**
 * The weekly schedules are all that lives only in the queue. Once for each new or emptied queue, gives every
 * repository that the App is installed on its schedule back. Returns how many lacked one.
 */
export async function restoreSchedules(github: GitHubApp, apiUrl: string, queue: BullJobQueue): Promise<number> {
  const { ledger } = queue.backend;
  const progress = await ledger.read(PROGRESS);
  if (progress === 'done') return 0;
  const { octokit } = github;
  const ids = await octokit.paginate(octokit.apps.listInstallations, { per_page: 100 }, (page) =>
    page.data.filter((installation) => !installation.suspended_at).map(({ id }) => id),
  );
  let restored = 0;
  for (const id of ids.filter((one) => one > Number(progress)).sort((a, b) => a - b)) {
    restored += await restoreInstallation(github, apiUrl, queue, id).catch((error: unknown) => {
      // It was removed or suspended since the listing, or its IP allow list shuts us out.
      if (statusOf(error) === 403 || statusOf(error) === 404) return 0;
      throw error;
    });
    await ledger.write(PROGRESS, String(id));
  }
  await ledger.write(PROGRESS, 'done');
  return restored;
}
