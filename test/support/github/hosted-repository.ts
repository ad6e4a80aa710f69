import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { devNull } from 'node:os';
import { GitFixture } from '../git-fixture.js';
import {
  type Account,
  type BranchRule,
  type CheckRun,
  type Comment,
  type CommitStatus,
  type Installation,
  type Issue,
  isPull,
  type Pull,
  type Role,
  timestamp,
} from './records.js';

/** The host's git ignores the settings of whoever runs the tests. */
export function hostGitEnv(): NodeJS.ProcessEnv {
  const { PATH, SystemRoot } = process.env;
  return { PATH, SystemRoot, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1', LC_ALL: 'C' };
}

/** One repository on the stand-in: a real bare git repository, and what GitHub keeps beside it. */
export class HostedRepository {
  defaultBranch = 'main';
  private = true;
  fork = false;
  archived = false;
  hasIssues = true;
  allowsDrafts = true;
  /** In kilobytes. */
  size = 0;
  pushedAt = timestamp();
  installation: Installation | null = null;
  branches = new Map<string, string>();
  readonly roles = new Map<string, Role>();
  readonly rules: BranchRule[] = [];
  /** Issues and pull requests, which share their numbers. */
  readonly threads: Issue[] = [];
  readonly comments: Comment[] = [];
  readonly checkRuns: CheckRun[] = [];
  readonly statuses: CommitStatus[] = [];
  private readonly merges = new Map<string, string | null>();

  constructor(
    readonly id: number,
    readonly owner: Account,
    public name: string,
    readonly dir: string,
  ) {}

  get fullName(): string {
    return `${this.owner.login}/${this.name}`;
  }

  get issues(): Issue[] {
    return this.threads.filter((thread) => !isPull(thread));
  }

  get pulls(): Pull[] {
    return this.threads.filter(isPull);
  }

  commentsOn(issue: Issue): Comment[] {
    return this.comments.filter((comment) => comment.issue === issue);
  }

  git(...args: string[]): string {
    return this.bytes(...args)
      .toString()
      .trim();
  }

  bytes(...args: string[]): Buffer {
    const options = { cwd: this.dir, env: hostGitEnv(), stdio: 'pipe', maxBuffer: 1 << 28 } as const;
    return execFileSync('git', ['-c', 'core.quotepath=false', ...args], options);
  }

  tryGit(...args: string[]): string | null {
    const result = spawnSync('git', args, { cwd: this.dir, env: hostGitEnv(), encoding: 'utf8' });
    return result.status === 0 ? result.stdout.trim() : null;
  }

  tip(branch: string = this.defaultBranch): string {
    const sha = this.branches.get(branch);
    if (sha === undefined) throw new Error(`${this.fullName} has no branch ${branch}`);
    return sha;
  }

  /** The commit that a branch name or a commit id names. */
  resolve(ref: string): string | null {
    const branch = this.branches.get(ref.replace(/^(refs\/)?heads\//, ''));
    return branch ?? this.tryGit('rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`);
  }

  readBranches(): Map<string, string> {
    const lines = this.git('for-each-ref', '--format=%(refname:lstrip=2) %(objectname)', 'refs/heads').split('\n');
    return new Map(lines.filter(Boolean).map((line) => line.split(' ') as [string, string]));
  }

  contains(descendant: string, ancestor: string): boolean {
    return this.tryGit('merge-base', '--is-ancestor', ancestor, descendant) !== null;
  }

  /** Runs `work` in a throwaway checkout of a commit, or of nothing, whose `origin` is this repository. */
  withCheckout<T>(sha: string | undefined, work: (checkout: GitFixture) => T): T {
    const dir = mkdtempSync(`${this.dir}-checkout-`);
    try {
      this.git('clone', '--quiet', '--shared', '--no-checkout', '.', dir);
      const checkout = new GitFixture(dir);
      if (sha !== undefined) checkout.git('checkout', '--quiet', '--detach', sha);
      return work(checkout);
    } finally {
      rmSync(dir, { recursive: true, force: true });
    }
  }

  /** The tree that merging gives, or null on a conflict. */
  mergedTree(base: string, head: string): string | null {
    const key = `${base} ${head}`;
    if (!this.merges.has(key)) this.merges.set(key, this.merge(base, head));
    return this.merges.get(key) ?? null;
  }

  private merge(base: string, head: string): string | null {
    if (this.contains(head, base)) return this.git('rev-parse', `${head}^{tree}`);
    return this.withCheckout(base, (checkout) => {
      try {
        checkout.git('merge', '--quiet', '--no-edit', head);
      } catch {
        return null;
      }
      checkout.git('push', '--quiet', '--force', 'origin', 'HEAD:refs/pull/test-merge');
      return checkout.git('rev-parse', 'HEAD^{tree}');
    });
  }
}
