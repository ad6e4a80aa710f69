import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { buildCli } from './build.js';
import { type GitFixture, makeTempDir } from './git-fixture.js';
import { createSampleApp, createSampleKit, type SampleAppOptions } from './sample.js';

export interface FeatureDocument {
  id: string;
  title: string;
  kind: string;
  commits: string[];
  state: string;
  files?: { path: string; upstreamPath: string; status: string; reason: string | null; action: string }[];
  commit?: string | null;
  complete?: boolean;
}

export interface CliDocument {
  app: { root: string; kit: string | null; variant: string | null };
  question?: string;
  error?: { code: string; message: string };
  features: FeatureDocument[];
  left?: FeatureDocument[];
  branch?: string | null;
  verification?: { result: string; regressed: string[] };
  report?: string | null;
  warnings: string[];
}

export interface CliResult {
  code: number;
  stdout: string;
  stderr: string;
}

/** The built CLI with the sample kit as upstream, and with data, temporary files and git settings of its own. */
export class CliHarness {
  readonly dir = makeTempDir();
  readonly packageDir = join(this.dir, 'package');
  readonly entry = buildCli(this.packageDir);
  readonly kit = createSampleKit(join(this.dir, 'kits'));
  readonly env: NodeJS.ProcessEnv = {
    ...process.env,
    UPGRADE_KIT_UPSTREAM: this.kit.upstream,
    UPGRADE_KIT_DATA_DIR: join(this.dir, 'data'),
    TMPDIR: join(this.dir, 'tmp'),
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
  };

  constructor() {
    mkdirSync(join(this.dir, 'tmp'));
  }

  folder(): string {
    return mkdtempSync(join(this.dir, 'folder-'));
  }

  app(options?: SampleAppOptions): GitFixture {
    return createSampleApp(this.folder(), options);
  }

  run(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<CliResult> {
    return new Promise((resolve) => {
      execFile(
        process.execPath,
        [this.entry, ...args],
        { cwd, env: { ...this.env, ...env } },
        (error, stdout, stderr) => resolve({ code: error === null ? 0 : Number(error.code ?? -1), stdout, stderr }),
      );
    });
  }

  /** Runs with `--json`, and fails unless standard output is exactly one document. */
  async json(cwd: string, args: string[], env?: NodeJS.ProcessEnv): Promise<CliDocument & { code: number }> {
    const { code, stdout, stderr } = await this.run(cwd, [...args, '--json'], env);
    if (stdout === '') throw new Error(`The CLI printed no document: ${stderr}`);
    return { ...JSON.parse(stdout), code };
  }

  dispose(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }
}

/** Everything about a repository that a command which changes nothing must leave as it is. */
export function snapshot(app: GitFixture): string {
  return [app.git('for-each-ref'), app.git('status', '--porcelain=v2', '--branch', '--ignored')].join('\n');
}

/** The subjects of the commits that HEAD has and `main` lacks, oldest first. */
export function newSubjects(app: GitFixture): string[] {
  return app.git('log', '--reverse', '--format=%s', 'main..HEAD').split('\n').filter(Boolean);
}
