import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UpgradeKitError } from '../errors.js';
import { Repository } from './repository.js';
import { GitError, tryGit } from './run.js';
import type { Identity } from './write-commit.js';

/** Where a folder lies in its repository. */
export interface Location {
  /** The top of the checkout, or the git folder when there is no checkout. */
  top: string;
  /** The folder from the top, with a closing slash; empty at the top. */
  prefix: string;
  hasCheckout: boolean;
  gitDir: string;
}

export async function locate(folder: string): Promise<Location> {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UpgradeKitError('usage', 'no-folder', `${folder} is not a folder. Give -C the folder of your app.`);
  }
  const cwd = realpathSync(folder);
  const query = ['rev-parse', '--is-inside-work-tree', '--absolute-git-dir', '--show-prefix', '--show-cdup'];
  const result = await tryGit(query, { cwd });
  if (result.stderr.includes('not a git repository')) {
    const advice = 'Run this inside your app or give -C its folder. For a new app, run `git init` and commit it first.';
    throw new UpgradeKitError('refused', 'not-a-repository', `${cwd} is not in a git repository. ${advice}`);
  }
  if (result.code !== 0) throw new GitError('rev-parse', result);
  const [inside, gitDir = '', prefix = '', up = ''] = result.stdout.toString().split('\n');
  if (inside !== 'true') return { top: gitDir, prefix: '', hasCheckout: false, gitDir };
  return { top: resolve(cwd, up), prefix, hasCheckout: true, gitDir };
}

/** What git leaves in its folder while each operation is unfinished. */
const UNFINISHED = {
  MERGE_HEAD: 'merge',
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
  BISECT_LOG: 'bisect',
};

/** The owner's checkout: its state, and the one way in which we change it. */
export class Worktree {
  private readonly repository: Repository;

  constructor(private readonly location: Location) {
    this.repository = new Repository(location.top);
  }

  /** Changed and untracked paths. The flags overrule settings that would hide some. */
  async changes(): Promise<string[]> {
    const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=normal'];
    return (await this.fields(['status', ...flags], '\0')).map((entry) => entry.slice(3));
  }

  unfinishedOperation(): string | null {
    return Object.entries(UNFINISHED).find(([name]) => existsSync(join(this.location.gitDir, name)))?.[1] ?? null;
  }

  /** Null on a detached HEAD. */
  async branch(): Promise<string | null> {
    return (await this.fields(['branch', '--show-current'], '\n'))[0] ?? null;
  }

  /** Every local branch, with its commit. */
  async branches(): Promise<Map<string, string>> {
    const lines = await this.fields(['for-each-ref', '--format=%(objectname) %(refname:strip=2)', 'refs/heads'], '\n');
    return new Map(lines.map((line) => [line.slice(line.indexOf(' ') + 1), line.slice(0, line.indexOf(' '))]));
  }

  /** The latest commits on the first-parent line of `commit`, newest first. */
  async recentCommits(commit: string, count: number): Promise<{ id: string; subject: string }[]> {
    const query = ['log', '-z', '--first-parent', '--no-show-signature', '--format=%H %s', `-${count}`, commit, '--'];
    const lines = await this.fields(query, '\0');
    return lines.map((line) => ({ id: line.slice(0, line.indexOf(' ')), subject: line.slice(line.indexOf(' ') + 1) }));
  }

  /** What was checked out before `branch` first was, as far as the reflog remembers. */
  async leftFor(branch: string): Promise<string | null> {
    const moves = await this.fields(
      ['log', '--walk-reflogs', '--no-show-signature', '--format=%gs', 'HEAD', '--'],
      '\n',
    );
    return (
      moves.findLast((move) => move.endsWith(` to ${branch}`))?.match(/^checkout: moving from (\S+) to /)?.[1] ?? null
    );
  }

  /** Who git would commit as; null when it has not been told. */
  async identity(): Promise<Identity | null> {
    const result = await this.repository.tryRun(['var', 'GIT_AUTHOR_IDENT']);
    const [, name, email] = /^(.+) <(.*)> \d+/.exec(result.stdout.toString()) ?? [];
    return name === undefined || email === undefined ? null : { name, email };
  }

  /** The shell command of the editor that git would open. */
  async editor(): Promise<string | null> {
    const result = await this.repository.tryRun(['var', 'GIT_EDITOR']);
    return result.stdout.toString().trim() || null;
  }

  /** Files that git does not track, ignored ones too, and that moving from one commit to the other would replace. */
  async obstacles(from: string, to: string): Promise<string[]> {
    const changed = (filter: string): Promise<string[]> =>
      this.fields(['diff-tree', '-r', '-z', '--name-only', '--no-renames', `--diff-filter=${filter}`, from, to], '\0');
    const [added, deleted] = await Promise.all([changed('A'), changed('D')]);
    // On a file system that ignores case, a file renamed by case alone would seem to be in its own way.
    const leaving = new Set(deleted.map((path) => path.toLowerCase()));
    const found = added.flatMap((path) => this.obstacleOn(path) ?? []);
    return [...new Set(found)].filter((path) => !leaving.has(path.toLowerCase()));
  }

  /** Makes a new branch at `commit` without leaving the current one. */
  async createBranch(branch: string, commit: string): Promise<void> {
    await this.repository.run(['branch', '--no-track', branch, commit]);
  }

  /** Moves to a new branch at `commit`. git refuses, and changes nothing, if that would lose a file's content. */
  async switchToNew(branch: string, commit: string): Promise<void> {
    await this.move(['switch', '--quiet', '--no-overwrite-ignore', '--no-track', '--create', branch, commit]);
  }

  /** Moves the current branch forward to `commit`, with the same care. */
  async advance(commit: string): Promise<void> {
    const flags = ['--quiet', '--ff-only', '--no-overwrite-ignore', '--no-autostash', '--no-verify-signatures'];
    await this.move(['merge', ...flags, commit]);
  }

  /** Does some work with an earlier commit checked out, and comes back to `branch` however that ends. */
  async visit<Result>(commit: string, branch: string, work: () => Promise<Result>): Promise<Result> {
    await this.move(['switch', '--quiet', '--no-overwrite-ignore', '--detach', commit]);
    try {
      return await work();
    } finally {
      await this.move(['switch', '--quiet', '--no-overwrite-ignore', branch]);
    }
  }

  /** Whatever is at the path, or a file or link where one of its folders has to be. */
  private obstacleOn(path: string): string | null {
    const parts = path.split('/');
    for (let depth = 1; depth <= parts.length; depth += 1) {
      const place = parts.slice(0, depth).join('/');
      const entry = lstatSync(join(this.location.top, place), { throwIfNoEntry: false });
      if (entry === undefined) break;
      if (place === path || !entry.isDirectory()) return place;
    }
    return null;
  }

  private async move(args: string[]): Promise<void> {
    // In a process group of its own, Ctrl-C cannot stop git with half of the files written.
    await this.repository.run(args, { detached: process.platform !== 'win32' });
  }

  private async fields(args: string[], separator: string): Promise<string[]> {
    return (await this.repository.run(args)).toString().split(separator).filter(Boolean);
  }
}
