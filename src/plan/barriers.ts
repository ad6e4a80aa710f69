import { pathOf } from '../kits/history.js';
import { FOUNDATIONS } from '../manifests/frameworks.js';
import { packageNames } from '../manifests/json.js';
import type { Site } from './app/site.js';
import { kitManifest } from './draft/manifest-draft.js';

export function isMajor({ history }: Site, commit: number): boolean {
  return history.facts.changes[commit]?.kind === 'major';
}

/** What the commit moved the kit onto, such as Fortify or Wayfinder, when the app has not made that move. */
export function lackedFoundation(site: Site, commit: number): string | undefined {
  const step = site.history.commits[commit]?.steps.find((one) => pathOf(one) === 'composer.json');
  if (!step) return undefined;
  const before = packageNames(kitManifest(site, step.before));
  const adopted = packageNames(kitManifest(site, step.after)).filter((name) => !before.includes(name));
  return adopted.flatMap((name) => (site.packages.requires('composer.json', name) ? [] : (FOUNDATIONS[name] ?? [])))[0];
}
