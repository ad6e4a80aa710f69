import type { Feature } from '../../src/catalog/feature.js';
import type { ListedPull } from '../../src/github/issues.js';
import { CATCH_UP } from '../../src/render/markdown/pull-body.js';

const PRECEDENCE: ListedPull['state'][] = ['open', 'merged', 'closed'];

function concerns({ marker, state }: ListedPull, feature: Feature): boolean {
  // Closing a catch-up declines none of its features.
  if (marker.id === CATCH_UP && state === 'closed') return false;
  return marker.features.some(({ id, commits }) => {
    if (marker.id === CATCH_UP && marker.commits[id] === undefined) return false;
    // The Maintenance entry keeps its id while the kit adds commits to it, and those are on offer again.
    return (state === 'open' && id === feature.id) || feature.commits.every((commit) => commits.includes(commit));
  });
}

/** The pull request that decides whether a feature is on offer, if it ever had one. */
export function pullFor(pulls: readonly ListedPull[], feature: Feature): ListedPull | null {
  const related = pulls.filter((pull) => concerns(pull, feature));
  return PRECEDENCE.flatMap((state) => related.filter((pull) => pull.state === state))[0] ?? null;
}
