import { posix } from 'node:path';
import type { Tree } from '../git/repository.js';
import { folderOf } from '../kits/paths.js';

/** The folders that hold a Laravel app, the top one alone if it is among them. */
export function appFolders(tree: Tree): string[] {
  const manifests = [...tree.keys()].filter((path) => path === 'composer.json' || path.endsWith('/composer.json'));
  const folders = manifests
    .filter((path) => !/(^|\/)(vendor|node_modules|fixtures|stubs)\//i.test(path))
    .map((path) => folderOf(path) || '.');
  const apps = folders.filter((folder) => tree.has(posix.join(folder, 'artisan')));
  const found = apps.length > 0 ? apps : folders;
  return found.includes('.') ? ['.'] : found;
}

/** `./apps/web/` and `apps\web` are `apps/web`. */
export function normalizeRoot(root: string): string {
  return posix.normalize(root.replaceAll('\\', '/')).replace(/^\/+|\/+$/g, '') || '.';
}
