import type { RepoAccess } from '../../src/github/app.js';
import { type RepositoryInfo, readRepository } from '../../src/github/repository.js';
import type { JobContext } from '../context.js';
import type { Job } from '../job.js';
import { Workspace } from './workspace.js';

/** One attempt at a job in one repository. What costs a request or a clone is done at its first use, and once. */
export interface Session extends JobContext {
  access: RepoAccess;
  /** To spread into a job that follows from this one. */
  origin: Pick<Job, 'v' | 'repo' | 'delivery'>;
  info(): Promise<RepositoryInfo>;
  workspace(): Promise<Workspace>;
}

export function once<T>(make: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => {
    result ??= make();
    return result;
  };
}

export async function openSession({ v, repo, delivery }: Job, context: JobContext): Promise<Session> {
  const access = await context.github.repository(repo);
  const info = once(() => readRepository(access, repo.id));
  const workspace = once(async () => Workspace.open(context, access, await info()));
  return { ...context, access, origin: { v, repo, delivery }, info, workspace };
}
