import { ApiError, invalid } from './api-error.js';
import type { HostedRepository } from './hosted-repository.js';
import {
  type Account,
  type Comment,
  type Issue,
  isComment,
  isPull,
  type Post,
  type Pull,
  timestamp,
} from './records.js';
import { NO_COMMIT, pushShape } from './shapes/push.js';
import { commentShape, issueShape, pullShape } from './shapes/threads.js';
import type { World } from './world.js';

const MAX_BODY = 65_536;
const MAX_TITLE = 256;

function checkBody(body: string): void {
  if ([...body].length > MAX_BODY)
    throw invalid('Issue', `body is too long (maximum is ${MAX_BODY} characters)`, 'body');
}

function checkTitle(title: string): void {
  if (title.trim() === '') throw invalid('Issue', 'title cannot be blank', 'title');
  if (title.length > MAX_TITLE)
    throw invalid('Issue', `title is too long (maximum is ${MAX_TITLE} characters)`, 'title');
}

/** What one account, a person or the App, does in a repository: GitHub's rules, and the webhooks that follow. */
export class Actor {
  constructor(
    protected readonly world: World,
    protected readonly repository: HostedRepository,
    readonly account: Account,
  ) {}

  openIssue(title = 'Upgrades', body = '', labels: string[] = []): Issue {
    if (!this.repository.hasIssues) throw new ApiError(410, 'Issues are disabled for this repo');
    return this.open({ ...this.newThread(title, body), labels });
  }

  openPull(input: { head: string; base?: string; title?: string; body?: string; draft?: boolean }): Pull {
    const { repository } = this;
    const { head, base = repository.defaultBranch, title = head, body = '', draft = false } = input;
    const [headSha, baseSha] = [this.existingTip(head, 'head'), this.existingTip(base, 'base')];
    this.refuseDuplicate(head, base);
    if (repository.contains(baseSha, headSha)) throw invalid('PullRequest', `No commits between ${base} and ${head}`);
    if (repository.tryGit('merge-base', baseSha, headSha) === null) {
      throw invalid('PullRequest', `The ${head} branch has no history in common with ${base}`);
    }
    if (draft && !repository.allowsDrafts) {
      throw invalid('PullRequest', 'Draft pull requests are not supported in this repository.');
    }
    const unmerged = { merged: false, mergeCommit: null, reviewers: [], teamReviewers: [] };
    const pull: Pull = { ...this.newThread(title, body), ...unmerged, head, base, headSha, baseSha, draft };
    repository.git('update-ref', `refs/pull/${pull.number}/head`, headSha);
    return this.open(pull);
  }

  comment(issue: Issue, body: string): Comment {
    if (body.trim() === '') throw invalid('IssueComment', 'Body cannot be blank', 'body');
    if (issue.locked) throw new ApiError(403, 'Unable to create comment because issue is locked.');
    const comment: Comment = { ...this.newPost(body), issue };
    this.repository.comments.push(comment);
    issue.updatedAt = comment.createdAt;
    this.announce(comment, 'created');
    return comment;
  }

  deleteComment(comment: Comment): void {
    this.repository.comments.splice(this.repository.comments.indexOf(comment), 1);
    this.announce(comment, 'deleted');
  }

  edit(post: Post, body: string): void {
    checkBody(body);
    if (body === post.body) return;
    const changes = { body: { from: post.body } };
    post.body = body;
    this.announce(post, 'edited', { changes });
  }

  retitle(issue: Issue, title: string): void {
    checkTitle(title);
    if (title === issue.title) return;
    const changes = { title: { from: issue.title } };
    issue.title = title;
    this.announce(issue, 'edited', { changes });
  }

  retarget(pull: Pull, base: string): void {
    if (base === pull.base) return;
    const changes = { base: { ref: { from: pull.base }, sha: { from: pull.baseSha } } };
    Object.assign(pull, { baseSha: this.existingTip(base, 'base'), base });
    this.announce(pull, 'edited', { changes });
  }

  close(issue: Issue, reason = 'completed'): void {
    if (issue.state === 'closed') return;
    const stateReason = isPull(issue) ? null : reason;
    Object.assign(issue, { state: 'closed', stateReason, closedAt: timestamp(), closedBy: this.account });
    this.announce(issue, 'closed');
  }

  reopen(issue: Issue): void {
    if (issue.state === 'open') return;
    if (isPull(issue)) {
      const tip = this.repository.branches.get(issue.head);
      if (issue.merged || tip === undefined || !this.repository.contains(tip, issue.headSha)) {
        const message = `state cannot be changed. The ${issue.head} branch was merged, deleted or force-pushed.`;
        throw invalid('PullRequest', message, 'state');
      }
      this.refuseDuplicate(issue.head, issue.base);
      issue.headSha = tip;
    }
    Object.assign(issue, { state: 'open', stateReason: 'reopened', closedAt: null, closedBy: null });
    this.announce(issue, 'reopened');
  }

  setDraft(pull: Pull, draft: boolean): void {
    if (pull.draft === draft) return;
    pull.draft = draft;
    this.announce(pull, draft ? 'converted_to_draft' : 'ready_for_review');
  }

  /** To be called after git has moved branches: sends `push`, and brings the open pull requests along. */
  pushed(): void {
    const { repository } = this;
    const old = repository.branches;
    repository.branches = repository.readBranches();
    for (const branch of new Set([...old.keys(), ...repository.branches.keys()])) {
      const [before = NO_COMMIT, after = NO_COMMIT] = [old.get(branch), repository.branches.get(branch)];
      if (before === after) continue;
      repository.pushedAt = timestamp();
      const push = pushShape(this.world, repository, this.account, { branch, before, after });
      this.world.emit(repository, this.account, 'push', push);
      for (const pull of repository.pulls) {
        if (pull.state === 'open' && [pull.head, pull.base].includes(branch)) this.follow(pull);
      }
    }
  }

  private follow(pull: Pull): void {
    const { repository } = this;
    const [head, base] = [repository.branches.get(pull.head), repository.branches.get(pull.base)];
    // GitHub also closes a pull request that a push leaves with no commits of its own.
    if (head === undefined || base === undefined || repository.contains(base, head)) {
      if (head === pull.headSha && base !== undefined) Object.assign(pull, { merged: true, mergeCommit: base });
      this.close(pull);
    } else if (head !== pull.headSha) {
      const before = pull.headSha;
      Object.assign(pull, { headSha: head, baseSha: base });
      repository.git('update-ref', `refs/pull/${pull.number}/head`, head);
      this.announce(pull, 'synchronize', { before, after: head });
    }
  }

  private announce(post: Post, action: string, extra: object = {}): void {
    const { world, repository } = this;
    post.updatedAt = timestamp();
    const emit = (event: string, subject: object): void =>
      world.emit(repository, this.account, event, { action, ...subject, ...extra });
    if (isComment(post)) {
      const issue = issueShape(world, repository, post.issue);
      emit('issue_comment', { issue, comment: commentShape(world, repository, post) });
    } else if (isPull(post)) {
      emit('pull_request', { number: post.number, pull_request: pullShape(world, repository, post) });
    } else emit('issues', { issue: issueShape(world, repository, post as Issue) });
  }

  private open<T extends Issue>(thread: T): T {
    this.repository.threads.push(thread);
    this.announce(thread, 'opened');
    return thread;
  }

  private newPost(body: string): Post {
    checkBody(body);
    const now = timestamp();
    return { id: this.world.nextId(), user: this.account, body, reactions: [], createdAt: now, updatedAt: now };
  }

  private newThread(title: string, body: string): Issue {
    checkTitle(title);
    const open = { state: 'open', stateReason: null, closedAt: null, closedBy: null, locked: false } as const;
    return { ...this.newPost(body), ...open, number: this.repository.threads.length + 1, title, labels: [] };
  }

  private existingTip(branch: string, field: string): string {
    const sha = this.repository.branches.get(branch);
    if (sha !== undefined) return sha;
    throw new ApiError(422, 'Validation Failed', [{ resource: 'PullRequest', field, code: 'invalid' }]);
  }

  private refuseDuplicate(head: string, base: string): void {
    if (!this.repository.pulls.some((pull) => pull.state === 'open' && pull.head === head && pull.base === base))
      return;
    throw invalid('PullRequest', `A pull request already exists for ${this.repository.owner.login}:${head}.`);
  }
}
