import { join } from 'node:path';
import type { DetectedApp } from '../../src/detect/detection.js';
import type { EngineOptions } from '../../src/engine/options.js';
import { detectApp, openUpgrader, type Upgrader } from '../../src/engine/upgrader.js';
import { Clone } from '../../src/git/remote.js';
import type { Repository } from '../../src/git/repository.js';
import type { Identity } from '../../src/git/write-commit.js';
import type { RepoAccess } from '../../src/github/app.js';
import type { RepositoryInfo } from '../../src/github/repository.js';
import { readSettings } from '../../src/settings/read.js';
import type { Settings } from '../../src/settings/settings.js';
import type { JobContext } from '../context.js';
import { refusal, UndecidedAppError } from './refusal.js';

export type Window = number | 'all';

/** A repository's clone, with its settings and the engine that plans on it. */
export class Workspace {
  readonly repository: Repository;
  /** What did not stop the work and that the owner should know, such as a kit that could not be refreshed. */
  readonly warnings = new Set<string>();
  private readonly upgraders = new Map<string, Promise<Upgrader>>();
  private detected: { app: DetectedApp; evidence: string[] } | undefined;

  private constructor(
    private readonly context: JobContext,
    private readonly access: RepoAccess,
    readonly clone: Clone,
    readonly settings: Settings,
    /** Where pull requests go: the `base` setting, or else today's default branch. */
    readonly target: string,
  ) {
    this.repository = clone.repository;
  }

  static async open(context: JobContext, access: RepoAccess, info: RepositoryInfo): Promise<Workspace> {
    const [megabytes, limit] = [Math.ceil(info.kilobytes / 1024), context.config.maxRepositoryMegabytes];
    if (megabytes > limit) {
      const size = `This repository takes ${megabytes} MB, and this server's limit is ${limit} MB.`;
      throw refusal('repository-too-large', `${size} The \`upgrade-kit\` command line has no such limit.`);
    }
    const remote = { url: info.cloneUrl, token: access.token, signal: context.signal };
    const clone = await Clone.create(remote, join(context.workDir, 'clone'));
    const head = clone.branches.get(info.defaultBranch);
    if (head === undefined)
      throw refusal('empty-repository', 'This repository is empty. Push your app, then ask again.');
    const settings = await readSettings(clone.repository, head);
    if (settings.base !== undefined && !clone.branches.has(settings.base)) {
      const cause = `The \`base\` setting names the branch \`${settings.base}\`, which does not exist.`;
      throw refusal('no-base-branch', `${cause} Correct \`.github/upgrade-kit.yml\`.`);
    }
    return new Workspace(context, access, clone, settings, settings.base ?? info.defaultBranch);
  }

  tip(branch: string = this.target): string {
    const commit = this.clone.branches.get(branch);
    if (commit === undefined) throw refusal('no-branch', `The branch \`${branch}\` no longer exists.`);
    return commit;
  }

  get email(): string {
    return this.access.bot.email;
  }

  identity(date: string): Identity {
    return { name: this.access.bot.login, email: this.email, date: new Date(date) };
  }

  /** The app on today's base. Throws an UndecidedAppError when it is no kit's, or the evidence is mixed. */
  async detect(): Promise<{ app: DetectedApp; evidence: string[] }> {
    if (this.detected) return this.detected;
    const detection = await detectApp(this.options(this.tip()));
    if (detection.outcome !== 'decided') throw new UndecidedAppError(detection);
    this.detected = detection;
    return detection;
  }

  /** Plans on today's base. */
  async upgrader(window?: Window): Promise<Upgrader> {
    return this.upgraderAt(this.tip(), (await this.detect()).app, window);
  }

  upgraderAt(commit: string, app: DetectedApp, window = this.settings.window): Promise<Upgrader> {
    const key = JSON.stringify([commit, app.root, app.kit, app.variant, window]);
    const upgrader = this.upgraders.get(key) ?? openUpgrader(this.options(commit, window), app);
    this.upgraders.set(key, upgrader);
    return upgrader;
  }

  private options(commit: string, window = this.settings.window): EngineOptions {
    return {
      repository: this.repository,
      commit,
      kits: this.context.kits,
      settings: { ...this.settings, window },
      workflowsWritable: this.access.workflowsWritable,
      onWarning: (message) => {
        this.context.log.warn(message);
        this.warnings.add(message);
      },
    };
  }
}
