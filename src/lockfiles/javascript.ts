import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readResult } from '../sandbox/read-result.js';
import { type Runner, type RunResult, shellQuote } from '../sandbox/runner.js';
import { withoutNodeModules } from './clean-slate.js';
import type { CommitFiles } from './commit-files.js';
import { outdatesJsLock } from './dependency-changes.js';
import { disarmYarn } from './disarm-yarn.js';
import { jsEnv, jsInstallLine, jsTool } from './js-commands.js';
import { formatVersion, withNameOf } from './js-lock-text.js';
import { findJsProject, type JsProject } from './js-project.js';
import type { JsManager } from './lockfile-update.js';
import {
  failed,
  INSTALL_TIME_LIMIT_MS,
  inFolder,
  noLockfile,
  notRun,
  type Regenerated,
  type Regeneration,
  type RunOptions,
  succeeded,
  without,
  worthRetrying,
} from './regeneration.js';

const READ_TO_RESOLVE =
  /(^|\/)(package\.json|\.npmrc|\.yarnrc|\.yarnrc\.yml|pnpm-workspace\.yaml|bunfig\.toml)$|\.(patch|tgz)$/;
const RETRY = 'run once more without node_modules and the lockfile, which can move other packages within their ranges';

class JsRegeneration implements Regeneration {
  readonly lockfile: string | null;
  readonly command: string;
  readonly settled: Regenerated | null = null;

  constructor(
    private readonly files: CommitFiles,
    readonly manifest: string,
    private readonly project: JsProject,
  ) {
    const { doubt, dir, manager } = project;
    this.lockfile = doubt ? null : project.lockfile;
    this.command = inFolder(dir, `${manager} install`);
    if (doubt) {
      const remedy = `Which package manager do you use? Name it as "packageManager" in ${posix.join(dir, 'package.json')}, and delete the lockfiles of the others.`;
      this.settled = without(this, 'question', `${doubt.reason} ${remedy}`, { choices: doubt.choices, command: null });
    }
  }

  needs(path: string): boolean {
    return path === this.lockfile || READ_TO_RESOLVE.test(path);
  }

  async run(runner: Runner, options: RunOptions): Promise<Regenerated> {
    const { project, lockfile } = this;
    const dir = join(runner.dir, project.dir);
    const onDisk = (name: string): boolean => !runner.sandboxed && existsSync(join(dir, name));
    const installed = onDisk('node_modules') || onDisk('.pnp.cjs');
    const tool = jsTool(project, runner);
    if (!lockfile && !(installed && runner.has(tool))) return noLockfile(this, false);
    if (!runner.has(tool)) return notRun(this, `${tool} is not installed here`);
    if (runner.sandboxed) {
      if (project.manager === 'pnpm' && this.files.has(posix.join(project.dir, '.pnpmfile.cjs'))) {
        return notRun(this, 'it depends on .pnpmfile.cjs, and this server runs no plugins');
      }
      await disarmYarn(this.files, runner.dir);
    }

    const line = jsInstallLine(project, runner, installed ? 'packages' : 'lockfile');
    const run = (text: string): Promise<RunResult> => {
      const limits = { registries: true, timeLimitMs: INSTALL_TIME_LIMIT_MS };
      return runner.run({ line: text, cwd: project.dir, env: jsEnv(project, runner), ...limits, ...options });
    };
    let result = await run(line);
    const retry = worthRetrying(result) ? RETRY : null;
    if (retry) {
      const again = (): Promise<RunResult> => run(`${this.forgetLine(runner)}${line}`);
      result = onDisk('node_modules') ? await withoutNodeModules(dir, again) : await again();
    }
    if (!result.ok) return failed(this, project.manager, result, retry);
    return lockfile ? this.collect(runner, lockfile, retry) : noLockfile(this, true);
  }

  /** The command itself removes the lockfile, so that no path which a sandbox could have redirected is written here. */
  private forgetLine(runner: Runner): string {
    if (!this.lockfile) return '';
    const name = shellQuote(posix.basename(this.lockfile));
    // To Yarn 2 and later the lockfile marks the project's top, so it is emptied instead.
    const forget = `node -e "fs.${this.project.berry ? 'truncateSync' : 'unlinkSync'}(process.argv[1])" ${name} && `;
    return runner.sandboxed ? `rm -rf node_modules && ${forget}` : forget;
  }

  private async collect(runner: Runner, lockfile: string, retry: string | null): Promise<Regenerated> {
    const { manager } = this.project;
    const original = (await this.files.read(lockfile)) ?? Buffer.alloc(0);
    const written = await readResult(runner.dir, lockfile);
    const retried = retry !== null;
    if (!written) return without(this, 'failed', `${manager} ran, but left no ${lockfile}.`, { retried });
    const [was, is] = [formatVersion(original), formatVersion(written)];
    // Every npm since version 7 reads all of its formats.
    if (runner.sandboxed && manager !== 'npm' && was !== null && was !== is) {
      const message = `${lockfile} was left as it was: this server's ${manager} would change its format from version ${was} to ${is}, which yours may not read.`;
      return without(this, 'failed', message, { retried });
    }
    const content = withNameOf(original, lockfile, written);
    return succeeded(this, this.files, { path: lockfile, content, line: `${manager} install`, retry });
  }
}

/** Null when the change from `base` to `head` leaves the JavaScript lockfile valid. */
export async function jsRegeneration(
  base: CommitFiles,
  head: CommitFiles,
  root: string,
  chosen?: JsManager,
): Promise<Regeneration | null> {
  const manifest = posix.join(root, 'package.json');
  if (!head.has(manifest) || base.tree.get(manifest)?.oid === head.tree.get(manifest)?.oid) return null;
  if (!outdatesJsLock(await base.json(manifest), await head.json(manifest))) return null;
  return new JsRegeneration(head, manifest, await findJsProject(head, root, chosen));
}
