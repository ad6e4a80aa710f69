export type Level = 'read' | 'write';
export type Permissions = Record<string, Level>;
export type Role = 'admin' | 'maintain' | 'write' | 'triage' | 'read';

export interface Account {
  id: number;
  login: string;
  type: 'User' | 'Bot' | 'Organization';
}

export interface Installation {
  id: number;
  account: Account;
  permissions: Permissions;
  state: 'active' | 'suspended' | 'deleted';
}

export interface Reaction {
  id: number;
  content: string;
  user: Account;
}

/** Anything with a body: an issue, a pull request or a comment. */
export interface Post {
  id: number;
  user: Account;
  body: string;
  reactions: Reaction[];
  createdAt: string;
  updatedAt: string;
}

export interface Issue extends Post {
  number: number;
  title: string;
  state: 'open' | 'closed';
  stateReason: string | null;
  closedAt: string | null;
  closedBy: Account | null;
  labels: string[];
  locked: boolean;
}

export interface Pull extends Issue {
  head: string;
  base: string;
  headSha: string;
  baseSha: string;
  draft: boolean;
  merged: boolean;
  mergeCommit: string | null;
  reviewers: Account[];
  teamReviewers: string[];
}

export interface Comment extends Post {
  issue: Issue;
}

export type Conclusion = 'success' | 'failure' | 'neutral' | 'cancelled' | 'skipped' | 'timed_out' | 'action_required';

export interface CheckSuite {
  id: number;
  sha: string;
  workflow: string;
}

export interface CheckRun {
  id: number;
  suite: CheckSuite;
  name: string;
  status: 'queued' | 'in_progress' | 'completed';
  conclusion: Conclusion | null;
  summary: string | null;
  log: string | null;
  startedAt: string;
}

export interface CommitStatus {
  id: number;
  sha: string;
  context: string;
  state: 'success' | 'failure' | 'error' | 'pending';
  description: string | null;
  createdAt: string;
}

export interface BranchRule {
  pattern: RegExp;
  forbids: 'creation' | 'update' | 'force-push';
}

export const isPull = (post: Post): post is Pull => 'head' in post;
export const isComment = (post: Post): post is Comment => 'issue' in post;

/** GitHub's timestamps have whole seconds, so two edits can share one. */
export const timestamp = (date: Date = new Date()): string => date.toISOString().replace(/\.\d+Z$/, 'Z');
