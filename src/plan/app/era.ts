import type { Tree } from '../../git/repository.js';
import type { KitHistory, Version } from '../../kits/history.js';
import { isManifest } from '../../kits/paths.js';

/** The first commit counts unless it shows much less of the kit than today's files do. */
const ENOUGH_OF_TODAY = 0.6;

export interface Fit {
  /** The oldest of the kit commits that the files match best. */
  commit: number;
  matches: number;
}

export function bestFit(history: KitHistory, matches: (version: Version) => boolean): Fit {
  const best: Fit = { commit: 0, matches: 0 };
  const counts = (version: Version | null): number =>
    Number(version !== null && !isManifest(version.path) && matches(version));
  let total = 0;
  for (const { index, steps } of history.commits) {
    for (const { before, after } of steps) total += counts(after) - counts(before);
    if (total > best.matches) Object.assign(best, { commit: index, matches: total });
  }
  return best;
}

export function fitOfTree(history: KitHistory, tree: Tree): Fit {
  const blobs = new Set([...tree.values()].map(({ oid }) => oid));
  // A file that was renamed without a change says nothing unless its path agrees too.
  const isElsewhere = (version: Version): boolean =>
    !tree.has(version.path) && history.filesAt(version.path).some(({ paths }) => paths.some((path) => tree.has(path)));
  return bestFit(history, (version) => blobs.has(version.oid) && !isElsewhere(version));
}

/**
 * A kit commit that the app has surely seen. It only settles what a file cannot show by itself, such as whether a
 * missing file was removed or never arrived. Today's files come second: each merged feature makes them look newer.
 */
export function estimateEra(atFirst: Fit, today: Fit): number {
  return atFirst.matches >= today.matches * ENOUGH_OF_TODAY ? atFirst.commit : today.commit;
}
