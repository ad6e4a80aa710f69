import { routeNamesOf } from '../imports/resolve.js';
import { type KitHistory, pathOf, type Step } from '../kits/history.js';
import { fortifyRouteFeature } from '../kits/installer/fortify.js';

/** The routes that a step takes out of the kit's own sign-in routes, for Fortify to serve. */
export function droppedFortifyRoutes(history: KitHistory, step: Step): string[] {
  if (pathOf(step) !== 'routes/auth.php') return [];
  const [before, after] = [step.before, step.after].map((version) =>
    routeNamesOf(history.text(version?.oid ?? '') ?? ''),
  );
  return [...(before ?? [])].filter((name) => !after?.has(name) && fortifyRouteFeature(name) !== undefined);
}
