import { setTimeout as sleep } from 'node:timers/promises';
import { createAppAuth } from '@octokit/auth-app';
import type { Octokit } from '@octokit/rest';
import { createClient } from './client.js';
import { NoAccessError, statusOf } from './errors.js';

export interface GitHubAppOptions {
  appId: number;
  privateKey: string;
  /** The REST API's root. Default: github.com's. */
  baseUrl?: string;
  /** Leaves three seconds between an installation's new comments, issues and pull requests, as GitHub asks. */
  throttle: boolean;
}

export interface RepoRef {
  installationId: number;
  id: number;
  owner: string;
  name: string;
}

export interface Bot {
  /** Such as `upgrade-kit[bot]`. */
  login: string;
  email: string;
}

/** One repository, reached with a token that opens no other. */
export interface RepoAccess {
  octokit: Octokit;
  /** To spread into a call's parameters. */
  at: { owner: string; repo: string };
  bot: Bot;
  workflowsWritable: boolean;
  token: () => Promise<string>;
}

interface Grant {
  token: string;
  workflowsWritable: boolean;
}

// Tokens last an hour. A short reuse spares most calls and soon notices a permission that was granted since.
const TOKEN_REUSE_MS = 10 * 60_000;
const MAX_CACHED_TOKENS = 200;
const CREATION_GAP_MS = 3000;
const NOTIFYING = /\/(issues|pulls|comments|requested_reviewers)$/;

export class GitHubApp {
  /** Authenticated as the App itself, for installations and webhook deliveries. */
  readonly octokit: Octokit;
  private readonly grants = new Map<string, { until: number; grant: Promise<Grant> }>();
  private readonly nextCreation = new Map<number, number>();
  private identity: Promise<Bot> | null = null;

  constructor(private readonly options: GitHubAppOptions) {
    const auth = createAppAuth({ appId: options.appId, privateKey: options.privateKey });
    const authorization = async (): Promise<string> => `Bearer ${(await auth({ type: 'app' })).token}`;
    this.octokit = createClient({ baseUrl: options.baseUrl, authorization });
  }

  /** `mayWrite` is awaited last before each request that changes something, and stops it by rejecting. */
  async repository(ref: RepoRef, mayWrite?: () => Promise<void>): Promise<RepoAccess> {
    const [bot, { workflowsWritable }] = await Promise.all([this.bot(), this.grant(ref)]);
    const token = async (): Promise<string> => (await this.grant(ref)).token;
    const octokit = createClient({
      baseUrl: this.options.baseUrl,
      authorization: async () => `token ${await token()}`,
      beforeWrite: (method, url) => this.spaceCreations(ref.installationId, method, url).then(mayWrite),
      onUnauthorized: () => this.grants.delete(grantKey(ref)),
    });
    return { octokit, at: { owner: ref.owner, repo: ref.name }, bot, workflowsWritable, token };
  }

  private bot(): Promise<Bot> {
    this.identity ??= this.octokit.apps.getAuthenticated().then(
      ({ data }) => {
        const login = `${data?.slug}[bot]`;
        return { login, email: `${login}@users.noreply.github.com` };
      },
      (error: unknown) => {
        this.identity = null;
        throw error;
      },
    );
    return this.identity;
  }

  private grant(ref: RepoRef): Promise<Grant> {
    const key = grantKey(ref);
    const cached = this.grants.get(key);
    if (cached && cached.until > Date.now()) return cached.grant;
    this.grants.delete(key);
    const grant = this.createGrant(ref);
    grant.catch(() => this.grants.delete(key));
    this.grants.set(key, { until: Date.now() + TOKEN_REUSE_MS, grant });
    if (this.grants.size > MAX_CACHED_TOKENS) this.grants.delete(this.grants.keys().next().value ?? key);
    return grant;
  }

  private async createGrant(ref: RepoRef): Promise<Grant> {
    try {
      const { data } = await this.octokit.apps.createInstallationAccessToken({
        installation_id: ref.installationId,
        repository_ids: [ref.id],
      });
      return { token: data.token, workflowsWritable: data.permissions?.workflows === 'write' };
    } catch (error) {
      throw [403, 404, 422].includes(statusOf(error) ?? 0) ? new NoAccessError({ cause: error }) : error;
    }
  }

  private async spaceCreations(installationId: number, method: string, url: string): Promise<void> {
    if (!this.options.throttle || method !== 'POST' || !NOTIFYING.test(url)) return;
    const now = Date.now();
    for (const [id, time] of this.nextCreation) if (time <= now) this.nextCreation.delete(id);
    const turn = this.nextCreation.get(installationId) ?? now;
    this.nextCreation.set(installationId, turn + CREATION_GAP_MS);
    await sleep(turn - now);
  }
}

function grantKey(ref: RepoRef): string {
  return `${ref.installationId}/${ref.id}`;
}
