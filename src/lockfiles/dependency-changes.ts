import { isDeepStrictEqual } from 'node:util';
import { asObject, type JsonObject } from './commit-files.js';

/** The keys of which composer.lock keeps a hash, with `config.platform`. */
const COMPOSER_KEYS = [
  ...['name', 'version', 'require', 'require-dev', 'conflict', 'replace', 'provide'],
  ...['minimum-stability', 'prefer-stable', 'repositories', 'extra'],
];

const JS_KEYS = [
  ...['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies', 'peerDependenciesMeta'],
  ...['overrides', 'resolutions', 'pnpm', 'workspaces', 'engines'],
];

/** Composer's own rule, which also keeps a name from being read as an option or by the shell. */
const PACKAGE_NAME = /^[a-z0-9][\w.-]*\/[a-z0-9][\w.-]*$/i;

const differIn = (keys: readonly string[], before: JsonObject, after: JsonObject): boolean =>
  keys.some((key) => !isDeepStrictEqual(before[key], after[key]));

export function outdatesComposerLock(before: JsonObject, after: JsonObject): boolean {
  return (
    differIn(COMPOSER_KEYS, before, after) || differIn(['platform'], asObject(before.config), asObject(after.config))
  );
}

export function outdatesJsLock(before: JsonObject, after: JsonObject): boolean {
  return differIn(JS_KEYS, before, after);
}

/** The packages that were added, removed, moved or given another constraint. PHP and its extensions are not packages. */
export function changedComposerPackages(before: JsonObject, after: JsonObject): string[] {
  const changed = ['require', 'require-dev'].flatMap((section) => {
    const [was, is] = [asObject(before[section]), asObject(after[section])];
    return Object.keys({ ...was, ...is }).filter((name) => was[name] !== is[name]);
  });
  return [...new Set(changed)].filter((name) => PACKAGE_NAME.test(name)).sort();
}
