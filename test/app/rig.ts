import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { JobConfig } from '../../jobs/config.js';
import { type FixtureFiles, makeTempDir } from '../support/git-fixture.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import type { Person } from '../support/github/person.js';
import type { Comment, Issue, Post, Pull } from '../support/github/records.js';
import type { NewRepository } from '../support/github/stand-in.js';
import { createSampleApp, createSampleKit, type SampleKit } from '../support/sample.js';
import { type ServiceOptions, startService, type TestService } from '../support/service.js';

export const APP_TS = 'resources/js/app.ts';
export const LOGIN = 'resources/js/pages/auth/Login.vue';
export const DASHBOARD = 'resources/js/pages/Dashboard.vue';
export const SETTINGS = '.github/upgrade-kit.yml';

/** The sample app on the stand-in, with its owner at the keyboard. Each step ends when the App has come to rest. */
export class Scene {
  readonly owner: Person;
  private thread: Issue | undefined;

  constructor(
    private readonly service: TestService,
    readonly repository: HostedRepository,
  ) {
    this.owner = service.github.person(repository);
  }

  get issue(): Issue {
    this.thread ??= this.owner.openIssue();
    return this.thread;
  }

  get catalogs(): Issue[] {
    return this.repository.issues.filter(({ user }) => user.type === 'Bot');
  }

  /** Gives a command, and returns its reply. */
  async say(command: string, on: Issue = this.issue): Promise<Comment> {
    const before = this.replies(on).length;
    this.owner.comment(on, `/upgrade-kit ${command}`);
    await this.service.settle();
    const replies = this.replies(on).slice(before);
    expect(replies.length).toBeGreaterThan(0);
    return replies[0] as Comment;
  }

  /** Asks for a feature, and returns its new pull request. */
  async open(name: string): Promise<Pull> {
    expect((await this.say(name)).body).toContain('Opened #');
    return this.repository.pulls.at(-1) as Pull;
  }

  tick(post: Post, text: string): Promise<void> {
    this.owner.tick(post, text);
    return this.service.settle();
  }

  untick(post: Post, text: string): Promise<void> {
    this.owner.untick(post, text);
    return this.service.settle();
  }

  async push(branch: string, files: FixtureFiles): Promise<string> {
    const sha = this.owner.push(branch, files);
    await this.service.settle();
    return sha;
  }

  /** Pushes one replacement in one file. */
  rewrite(branch: string, path: string, from: string, to: string): Promise<string> {
    const text = this.file(branch, path);
    expect(text).toContain(from);
    return this.push(branch, { [path]: text.replace(from, to) });
  }

  replies(on: Issue = this.issue): Comment[] {
    return this.repository.commentsOn(on).filter(({ user }) => user.type === 'Bot');
  }

  file(revision: string, path: string): string {
    return this.repository.bytes('show', `${revision}:${path}`).toString();
  }

  changed(pull: Pull): string[] {
    return this.repository.git('diff', '--name-only', `${pull.base}...${pull.head}`).split('\n').filter(Boolean);
  }

  /** The subjects of a pull request's commits, oldest first. */
  subjects(pull: Pull): string[] {
    return this.repository.git('log', '--reverse', '--format=%s', `${pull.base}..${pull.head}`).split('\n');
  }
}

export interface Rig {
  dir: string;
  kit: SampleKit;
  service: TestService;
  scene(options?: NewRepository & { files?: FixtureFiles }): Scene;
}

/** One service for a test file, and a repository of its own for each test. */
export function useRig(
  options: (dir: string, kit: SampleKit) => Promise<Partial<ServiceOptions>> = async () => ({}),
): Rig {
  const rig = {} as Rig;
  let limits: JobConfig;
  beforeAll(async () => {
    const dir = makeTempDir();
    const kit = createSampleKit(join(dir, 'kits'));
    const service = await startService({ upstream: kit.upstream, ...(await options(dir, kit)) });
    const plain = createSampleApp(join(dir, 'app')).dir;
    let apps = 0;
    const scene: Rig['scene'] = ({ files, ...traits } = {}) => {
      const from = files ? createSampleApp(join(dir, `app-${apps++}`), { overrides: files }).dir : plain;
      return new Scene(service, service.github.createRepository({ from, ...traits }));
    };
    Object.assign(rig, { dir, kit, service, scene });
    limits = { ...service.jobs };
  });
  afterEach(() => {
    const { github, logs } = rig.service;
    Object.assign(rig.service.jobs, limits);
    github.faults.clear();
    github.hooks.arrange = (events) => events;
    const failures = logs.splice(0).filter(({ outcome }) => outcome === 'failed');
    expect(failures).toEqual([]);
  });
  afterAll(async () => {
    await rig.service.stop();
    rmSync(rig.dir, { recursive: true, force: true });
  });
  return rig;
}

/** The box whose line holds the text: true when it is ticked. */
export function isTicked({ body }: Post, text: string): boolean {
  const line = body.split(/\r?\n/).find((one) => /^- \[[ x]\] /.test(one) && one.includes(text));
  if (line === undefined) throw new Error(`No box holds "${text}" in:\n${body}`);
  return line.startsWith('- [x]');
}
