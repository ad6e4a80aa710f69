import type { Repository } from '../git/repository.js';
import { type Identity, writeCommit } from '../git/write-commit.js';
import { kitRepository } from '../kits/kit.js';
import type { FeaturePlan, Item, Resolution } from '../plan/plan.js';
import { commitText } from '../render/escape.js';

export interface FeatureCommit {
  repository: Repository;
  parent: string;
  plan: FeaturePlan;
  resolution: Resolution;
  identity: Identity;
}

/** The earlier kit changes of which something is written. A yes alone is not enough: it may wait for another. */
export function earlierChangesIn(items: readonly Item[], resolution: Resolution): Item['brings'] {
  const written = new Set(resolution.writes.map(({ path }) => path));
  return items.filter(({ edits }) => edits.some(({ path }) => written.has(path))).flatMap(({ brings }) => brings);
}

export function commitMessage({ app, feature, items }: FeaturePlan, resolution: Resolution): string {
  const list = (paths: readonly string[]): string => paths.map(commitText).join(', ') || 'none';
  const source = (sha: string): string => `${kitRepository(app.kit)}@${sha}`;
  const earlier = earlierChangesIn(items, resolution);
  return [
    `starter-kit-upgrade: ${commitText(feature.title)}`,
    '',
    ...feature.commits.map((sha) => `Upstream: ${source(sha)}`),
    `Files added: ${list(resolution.added)}`,
    `Files updated (took upstream): ${list(resolution.tookUpstream)}`,
    `Files updated (manual merge): ${list(resolution.merged)}`,
    `Files kept as-is: ${list(resolution.kept)}`,
    ...(resolution.deleted.length > 0 ? [`Files deleted: ${list(resolution.deleted)}`] : []),
    ...(earlier.length > 0
      ? [`With parts of earlier changes: ${earlier.map(({ commit }) => commit.slice(0, 12)).join(', ')}`]
      : []),
  ].join('\n');
}

/** Stores the feature's one commit and returns its id. With nothing to write, the commit is empty. */
export function commitFeature({ repository, parent, plan, resolution, identity }: FeatureCommit): Promise<string> {
  return writeCommit(repository, {
    parent,
    message: commitMessage(plan, resolution),
    writes: resolution.writes,
    identity,
  });
}
