import type { Feature } from '../catalog/feature.js';
import type { Upgrader } from '../engine/upgrader.js';
import type { Repository } from '../git/repository.js';
import type { Identity } from '../git/write-commit.js';
import type { Decisions, FeaturePlan, Resolution } from '../plan/plan.js';
import { acceptClean, resolvePlan } from '../plan/resolve.js';
import { commitFeature } from './commit-feature.js';

export interface CatchUpOptions {
  upgrader: Upgrader;
  repository: Repository;
  identity: Identity;
  /** By default, a yes to all that loses none of the owner's text. */
  decide?: (plan: FeaturePlan) => Decisions;
  /** Features to pass over, such as those whose pull request the owner closed. */
  skip?: (feature: Feature) => boolean;
}

export interface CatchUpStep {
  plan: FeaturePlan;
  resolution: Resolution;
  commit: string;
}

export interface CatchUp {
  head: string;
  steps: CatchUpStep[];
  /** What the app lacks and could not come in whole. */
  left: FeaturePlan[];
}

/** Commits every feature and fix that can come in whole, oldest first, each planned on top of the ones before. */
export async function catchUp(options: CatchUpOptions): Promise<CatchUp> {
  const { repository, identity, decide = acceptClean, skip } = options;
  let { upgrader } = options;
  const steps: CatchUpStep[] = [];
  const left: FeaturePlan[] = [];
  for (const feature of upgrader.inOrder(upgrader.features.filter(({ kind }) => kind !== 'maintenance'))) {
    if (skip?.(feature)) continue;
    const plan = await upgrader.plan(feature);
    const isDeadCode = plan.state === 'needs-ticks' && plan.hasNoPlace;
    if (plan.state === 'present' || plan.state === 'not-applicable' || isDeadCode) continue;
    const isWhole = (plan.state === 'automatic' || plan.state === 'needs-ticks') && !plan.equivalents?.length;
    const resolution = resolvePlan(plan, isWhole ? decide(plan) : {});
    if (!isWhole || !resolution.complete) {
      left.push(plan);
      continue;
    }
    const commit = await commitFeature({ repository, parent: upgrader.commit, plan, resolution, identity });
    steps.push({ plan, resolution, commit });
    upgrader = await upgrader.at(commit);
  }
  return { head: upgrader.commit, steps, left };
}
