import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { readResult } from '../sandbox/read-result.js';
import type { Runner, RunResult } from '../sandbox/runner.js';
import type { CommitFiles, JsonObject } from './commit-files.js';
import { phpToResolveFor, withoutPlatformOverride } from './composer-platform.js';
import { changedComposerPackages, outdatesComposerLock } from './dependency-changes.js';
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

const SERVER_FLAGS = "--no-plugins '--ignore-platform-req=ext-*' '--ignore-platform-req=lib-*'";
const RETRY = 'the packages that the changed ones depend on were allowed to move too';

// Variables rather than flags, because a Composer too old to know one ignores it.
const COMPOSER_ENV = { COMPOSER_NO_INTERACTION: '1', COMPOSER_NO_AUDIT: '1' };

class ComposerRegeneration implements Regeneration {
  readonly manifest: string;
  readonly lockfile: string | null;
  readonly command: string;
  readonly settled = null;
  private readonly line: string;

  constructor(
    private readonly files: CommitFiles,
    private readonly root: string,
    private readonly json: JsonObject,
    private readonly packages: readonly string[],
  ) {
    const lockfile = posix.join(root, 'composer.lock');
    this.manifest = posix.join(root, 'composer.json');
    this.lockfile = files.has(lockfile) ? lockfile : null;
    this.line = `composer update ${packages.join(' ') || '--lock'}`;
    const widened = packages.length > 0 ? `${this.line} --with-all-dependencies` : this.line;
    this.command = inFolder(root, this.lockfile ? widened : 'composer update');
  }

  needs(path: string): boolean {
    if (path.endsWith('.zip')) return /"artifact"|\.zip"/.test(JSON.stringify(this.json.repositories ?? null));
    return path === this.lockfile || ['composer.json', 'auth.json'].includes(posix.basename(path));
  }

  async run(runner: Runner, options: RunOptions): Promise<Regenerated> {
    const onDisk = (name: string): boolean => !runner.sandboxed && existsSync(join(runner.dir, this.root, name));
    const installed = onDisk('vendor');
    const { lockfile } = this;
    if (!lockfile && !(installed && runner.has('composer'))) return noLockfile(this, false);
    if (!runner.has('composer')) return notRun(this, 'Composer is not installed here');

    const php = runner.sandboxed && lockfile ? phpToResolveFor(this.json, await this.files.json(lockfile)) : null;
    if (php) {
      await writeFile(join(runner.scratch.outside, 'config.json'), JSON.stringify({ config: { platform: { php } } }));
    }
    const env = { ...COMPOSER_ENV, ...(php && { COMPOSER_HOME: runner.scratch.inside }) };
    const composer = (line: string, more = {}): Promise<RunResult> => {
      const limits = { registries: true, timeLimitMs: INSTALL_TIME_LIMIT_MS };
      return runner.run({ line, cwd: this.root, env: { ...env, ...more }, ...limits, ...options });
    };
    if (lockfile && /^false$/m.test((await composer('composer config lock --no-plugins')).output)) {
      return notRun(this, 'Composer is set to write no lockfile. Remove "lock": false from its configuration first');
    }

    // An app's update scripts publish assets and can rerun the kit's installer, so they are off for the owner too.
    const flags = `--no-scripts --no-progress${installed ? '' : ' --no-install'} ${runner.sandboxed ? SERVER_FLAGS : ''}`;
    let line = lockfile || onDisk('composer.lock') ? this.line : 'composer update';
    let result = await composer(`${line} ${flags}`);
    const retry = worthRetrying(result) && line === this.line && this.packages.length > 0 ? RETRY : null;
    if (retry) {
      line = `${line} --with-all-dependencies`;
      result = await composer(`${line} ${flags}`, { COMPOSER_MINIMAL_CHANGES: '1' });
    }
    if (!result.ok) return failed(this, 'Composer', result, retry);
    // Laravel discovers the new packages in this step. If it fails, the checks that follow say so.
    if (installed) await composer('composer dump-autoload');
    if (!lockfile) return noLockfile(this, true);

    const written = await readResult(runner.dir, lockfile);
    if (!written) return without(this, 'failed', `Composer ran, but left no ${lockfile}.`);
    const content = php ? Buffer.from(withoutPlatformOverride(written.toString())) : written;
    return succeeded(this, this.files, { path: lockfile, content, line, retry });
  }
}

/** Null when the change from `base` to `head` leaves composer.lock valid. */
export async function composerRegeneration(
  base: CommitFiles,
  head: CommitFiles,
  root: string,
): Promise<Regeneration | null> {
  const manifest = posix.join(root, 'composer.json');
  if (!head.has(manifest) || base.tree.get(manifest)?.oid === head.tree.get(manifest)?.oid) return null;
  const [before, after] = [await base.json(manifest), await head.json(manifest)];
  if (!outdatesComposerLock(before, after)) return null;
  return new ComposerRegeneration(head, root, after, changedComposerPackages(before, after));
}
