import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UpgradeKitError } from '../errors.js';
import { Repository } from '../git/repository.js';
import { type Location, locate } from '../git/worktree.js';
import { parseSettings, readSettings, SETTINGS_PATHS, twoFilesError } from '../settings/read.js';
import type { Settings } from '../settings/settings.js';
import type { CommonOptions } from './options.js';

/** The repository that `-C` names, its current commit, and the settings with the flags laid over them. */
export interface Workspace {
  location: Location;
  repository: Repository;
  commit: string;
  settings: Settings;
}

/** The file on disk counts, so that a setting can be tried before it is committed. */
function loadSettings({ top, hasCheckout }: Location, repository: Repository, commit: string): Promise<Settings> {
  const onDisk = hasCheckout ? SETTINGS_PATHS.filter((path) => existsSync(join(top, path))) : [];
  const [path] = onDisk;
  if (path === undefined || !lstatSync(join(top, path)).isFile()) return readSettings(repository, commit);
  if (onDisk.length > 1) throw twoFilesError();
  return parseSettings(readFileSync(join(top, path)), path);
}

/** The app that the folder is in, when that is not the repository's top. It tells the apps of a monorepo apart. */
async function enclosingApp(location: Location, repository: Repository, commit: string): Promise<string | undefined> {
  for (let folder = posix.dirname(`${location.prefix}_`); folder !== '.'; folder = posix.dirname(folder)) {
    if (!existsSync(join(location.top, folder, 'artisan'))) continue;
    if ((await repository.tryRun(['cat-file', '-e', `${commit}:${folder}/artisan`])).code === 0) return folder;
    const message = `The app in ${folder} is not committed to the repository at ${location.top}. Commit it first.`;
    throw new UpgradeKitError('refused', 'app-not-committed', message);
  }
  return undefined;
}

function withFlags(file: Settings, root: string | undefined, options: CommonOptions): Settings {
  const aboutAnotherApp = root !== undefined && file.root !== undefined && file.root !== root;
  const { kit, variant } = aboutAnotherApp ? ({} as Settings) : file;
  const settings: Settings = {
    ...file,
    root: root ?? file.root,
    kit: options.kit ?? kit,
    variant: options.variant ?? variant,
    window: options.window ?? file.window,
    untouched: options.strict ? 'ask' : file.untouched,
  };
  if (settings.variant === 'components' && settings.kit !== undefined && settings.kit !== 'livewire') {
    throw new UpgradeKitError(
      'usage',
      'usage',
      `Only the livewire kit has the variant components, not ${settings.kit}.`,
    );
  }
  return settings;
}

export async function openWorkspace(options: CommonOptions): Promise<Workspace> {
  const location = await locate(options.dir);
  const repository = new Repository(location.top);
  const commit = await repository.resolve('HEAD');
  if (commit === null) {
    const advice = location.hasCheckout
      ? 'Commit your app first: git add --all && git commit'
      : 'Push your app to it, or point HEAD at a branch: git symbolic-ref HEAD refs/heads/<branch>';
    throw new UpgradeKitError('refused', 'empty-repository', `The current branch has no commits yet. ${advice}`);
  }
  const [file, root] = await Promise.all([
    loadSettings(location, repository, commit),
    enclosingApp(location, repository, commit),
  ]);
  return { location, repository, commit, settings: withFlags(file, root, options) };
}
