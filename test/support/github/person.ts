import type { FixtureFiles } from '../git-fixture.js';
import { Actor } from './actor.js';
import type { Installation, Post, Pull } from './records.js';
import { briefRepositoryShape } from './shapes/repository.js';

const OPEN_BOX = /^(\s*[-*] )\[ \]/;
const TICKED_BOX = /^(\s*[-*] )\[[xX]\]/;
const FENCE = /^\s*(`{3,}|~{3,})/;

/** The index of the first box that holds the text. What looks like a box inside a code fence cannot be clicked. */
export function findBox(lines: string[], text: string, box: RegExp = OPEN_BOX): number {
  let fence: string | null = null;
  return lines.findIndex((line) => {
    const mark = FENCE.exec(line)?.[1];
    if (fence === null && mark !== undefined) fence = mark;
    else if (fence !== null && mark === line.trim() && mark.startsWith(fence)) fence = null;
    return fence === null && box.test(line) && line.includes(text);
  });
}

/** What a person does in the browser or with git. */
export class Person extends Actor {
  /** Ticks the first open box whose line holds the text. A browser sends the whole body back with CRLF. */
  tick(post: Post, text: string): void {
    this.setBox(post, text, OPEN_BOX, 'x');
  }

  untick(post: Post, text: string): void {
    this.setBox(post, text, TICKED_BOX, ' ');
  }

  /** Commits on a branch, which starts from the default branch if it is new. Returns the commit's id. */
  push(branch: string, files: FixtureFiles, message = 'Change the app'): string {
    const { branches, defaultBranch } = this.repository;
    const sha = this.repository.withCheckout(branches.get(branch) ?? branches.get(defaultBranch), (checkout) => {
      const commit = checkout.commit(message, files);
      checkout.git('push', '--quiet', 'origin', `HEAD:refs/heads/${branch}`);
      return commit;
    });
    this.pushed();
    return sha;
  }

  /** Creates a branch, or force-pushes it. */
  moveBranch(branch: string, sha: string): void {
    this.repository.git('update-ref', `refs/heads/${branch}`, sha);
    this.pushed();
  }

  deleteBranch(branch: string): void {
    this.repository.git('update-ref', '-d', `refs/heads/${branch}`);
    this.pushed();
  }

  merge(pull: Pull, method: 'merge' | 'squash' = 'merge'): string {
    const { repository } = this;
    const base = repository.tip(pull.base);
    const tree = repository.mergedTree(base, pull.headSha);
    if (pull.state !== 'open' || pull.draft || tree === null) {
      throw new Error(`Pull request ${pull.number} cannot be merged: it is closed, a draft or in conflict.`);
    }
    const parents = method === 'merge' ? ['-p', base, '-p', pull.headSha] : ['-p', base];
    const identity = ['-c', `user.name=${this.account.login}`, '-c', 'user.email=test@example.com'];
    const sha = repository.git(...identity, 'commit-tree', tree, ...parents, '-m', `${pull.title} (#${pull.number})`);
    Object.assign(pull, { merged: true, mergeCommit: sha, baseSha: base });
    this.close(pull);
    this.moveBranch(pull.base, sha);
    return sha;
  }

  setDefaultBranch(branch: string): void {
    const { repository } = this;
    const changes = { default_branch: { from: repository.defaultBranch } };
    if (!repository.branches.has(branch)) this.moveBranch(branch, repository.tip());
    repository.git('symbolic-ref', 'HEAD', `refs/heads/${branch}`);
    repository.defaultBranch = branch;
    this.world.emit(repository, this.account, 'repository', { action: 'edited', changes });
  }

  rename(name: string): void {
    const changes = { repository: { name: { from: this.repository.name } } };
    this.repository.name = name;
    this.world.emit(this.repository, this.account, 'repository', { action: 'renamed', changes });
  }

  setArchived(archived: boolean): void {
    this.repository.archived = archived;
    this.world.emit(this.repository, this.account, 'repository', { action: archived ? 'archived' : 'unarchived' });
  }

  uninstall(): void {
    this.changeInstallation('deleted', 'deleted');
  }

  suspend(): void {
    this.changeInstallation('suspended', 'suspend');
  }

  unsuspend(): void {
    this.changeInstallation('active', 'unsuspend');
  }

  /** Takes this one repository out of the installation. */
  deselectRepository(): void {
    this.world.emitInstallation(this.installation(), 'installation_repositories', {
      action: 'removed',
      repository_selection: 'selected',
      repositories_added: [],
      repositories_removed: [briefRepositoryShape(this.repository)],
      requester: null,
    });
    this.repository.installation = null;
  }

  private changeInstallation(state: Installation['state'], action: string): void {
    const installation = this.installation();
    installation.state = state;
    const members = this.world.repositories.filter((repository) => repository.installation === installation);
    this.world.emitInstallation(installation, 'installation', {
      action,
      repositories: members.map(briefRepositoryShape),
    });
  }

  private installation(): Installation {
    if (!this.repository.installation) throw new Error(`The App is not installed on ${this.repository.fullName}`);
    return this.repository.installation;
  }

  private setBox(post: Post, text: string, box: RegExp, mark: string): void {
    const lines = post.body.split(/\r?\n/);
    const index = findBox(lines, text, box);
    if (index < 0) throw new Error(`No such box holds "${text}" in:\n${post.body}`);
    this.edit(post, lines.map((line, at) => (at === index ? line.replace(box, `$1[${mark}]`) : line)).join('\r\n'));
  }
}
