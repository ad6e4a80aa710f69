import type { Repository } from '../git/repository.js';
import { type Settings, SettingsError } from './settings.js';

export const SETTINGS_PATHS = ['.github/upgrade-kit.yml', '.github/upgrade-kit.yaml'] as const;

const MAX_SETTINGS_BYTES = 64 * 1024;

function fileError(path: string, message: string): SettingsError {
  return new SettingsError(path, [{ line: null, message }]);
}

export function twoFilesError(): SettingsError {
  return fileError(SETTINGS_PATHS[0], `${SETTINGS_PATHS[1]} exists too. Keep one of the two.`);
}

/** The settings in a file's bytes, or a SettingsError that lists every mistake. */
export async function parseSettings(bytes: Buffer, path: string = SETTINGS_PATHS[0]): Promise<Settings> {
  if (bytes.length > MAX_SETTINGS_BYTES) throw fileError(path, `the file is over ${MAX_SETTINGS_BYTES / 1024} kB.`);
  // Most repositories have no settings, and the YAML and schema libraries are slow to load.
  const { parseSettingsFile } = await import('./parse.js');
  return parseSettingsFile(bytes, path);
}

/** The settings in a commit; none when it has no settings file. */
export async function readSettings(repository: Repository, commit: string): Promise<Settings> {
  const listing = await repository.run(['ls-tree', '-z', '--full-tree', commit, '--', ...SETTINGS_PATHS]);
  const files = [...listing.toString().matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g)];
  if (files.length > 1) throw twoFilesError();
  const [, mode, oid, path] = files[0] ?? [];
  if (mode === undefined || oid === undefined || path === undefined) return {};
  if (!mode.startsWith('100')) throw fileError(path, 'this must be an ordinary file, not a link or a folder.');
  const bytes = (await repository.readBlobs([oid])).get(oid);
  if (bytes === undefined) throw fileError(path, 'git could not read the file. Run `git fsck` to see why.');
  return parseSettings(bytes, path);
}
