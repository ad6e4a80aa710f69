import { camelCase } from '../../imports/need.js';
import { FOUNDATIONS } from '../../manifests/frameworks.js';
import { type ManifestName, requirementOf, valueAt } from '../../manifests/json.js';
import { isDependency } from '../../manifests/keys.js';
import type { Search } from '../app/mentions.js';
import { textOf } from '../port.js';
import type { Draft } from './draft.js';

/** Ziggy's route() is global: no import shows who uses it. */
export const ZIGGY_CALLS: Search = {
  language: 'script',
  needles: [" route('", '"route(', '{route(', "(route('"],
  firstOnly: true,
};

function searchFor(manifest: ManifestName, name: string): Search {
  if (name === 'tightenco/ziggy' || name === 'ziggy-js') return ZIGGY_CALLS;
  if (manifest === 'package.json') {
    return { language: 'script', needles: [`'${name}'`, `"${name}"`, `'${name}/`, `"${name}/`], firstOnly: true };
  }
  return { language: 'php', needles: [`\\${camelCase(name.replace(/.*\//, '-'))}\\`], firstOnly: true };
}

/**
 * Keeps each package that upstream removed and the app still uses. Returns a sentence when that is one which the app
 * is built on: the feature then replaces it, and cannot come in part.
 */
export function keepUsedPackages(draft: Draft, name: ManifestName): string | undefined {
  const { site, judge } = draft;
  const removals = draft.manifests[name].writes.filter(
    (plan) => isDependency(plan) && !requirementOf(draft.manifests[name].result, plan.key[1] ?? ''),
  );
  const scripts = JSON.stringify(
    Object.values(draft.manifests).map(({ result }) => valueAt(result ?? {}, ['scripts'])),
  );
  let replaced: string | undefined;
  for (const plan of removals) {
    const packageName = plan.key[1] ?? '';
    const search = searchFor(name, packageName);
    const users = site.mentions.find(search).map((path) => ({ path, port: draft.portAt(path) }));
    // A file that needs a tick of its own would hold up the manifest, and with it every other file.
    const stays = users.find(({ port }) => {
      const isAutomatic = port && (FOUNDATIONS[packageName] || judge.copyOf(port.file)?.isUntouched);
      return !isAutomatic || search.needles.some((needle) => textOf(port)?.includes(needle));
    });
    const user = stays?.path ?? (scripts.includes(`${packageName} `) ? 'A script' : undefined);
    if (user === undefined) {
      for (const { port } of users) if (port) draft.wait(name, port.file);
      continue;
    }
    draft.manifests[name] = draft.manifests[name].keeping(plan, `${user} uses it, so it stays.`);
    const foundation = FOUNDATIONS[packageName];
    if (foundation)
      replaced = `It replaces ${foundation}, which ${user} still uses. That move has to be made by hand, for the whole app at once.`;
  }
  return replaced;
}
