import type { Feature } from '../catalog/feature.js';
import type { Site } from './app/site.js';
import { workOut } from './draft/work-out.js';
import { Judge } from './judge.js';
import type { FeaturePlan } from './plan.js';
import { featurePlan, majorPlan } from './present/feature-plan.js';

/** Plans features against one commit of an app. */
export class Planner {
  private readonly judge: Judge;

  constructor(readonly site: Site) {
    this.judge = new Judge(site);
  }

  /** Without `withPartials`, a file that does not merge whole is not searched for hunks that fit; no state changes. */
  async plan(features: readonly Feature[], options: { withPartials: boolean }): Promise<FeaturePlan[]> {
    const { mentions } = this.site;
    const plans = new Map<Feature, FeaturePlan>();
    for (let open = features; open.length > 0; open = open.filter((feature) => !plans.has(feature))) {
      for (const feature of open) {
        const { misses } = mentions;
        const plan = this.planOne(feature, options);
        if (mentions.misses === misses) plans.set(feature, plan);
        // A worker has locks to renew and webhooks to answer meanwhile.
        await new Promise(setImmediate);
      }
      await mentions.readSource();
    }
    return features.flatMap((feature) => plans.get(feature) ?? []);
  }

  private planOne(feature: Feature, options: { withPartials: boolean }): FeaturePlan {
    const { catalog } = this.site;
    const changes = catalog.changesOf(feature);
    if (feature.kind === 'major')
      return majorPlan(
        this.site,
        feature,
        changes.flatMap(({ bumps }) => bumps),
      );
    const plan = featurePlan(
      workOut(
        this.judge,
        changes.map(({ commit }) => commit),
        options,
      ),
      feature,
    );
    const undoing = catalog.changes[changes[0]?.undoneBy ?? -1]?.feature;
    if (!undoing || plan.answer !== null) return plan;
    return { ...plan, warnings: [`Upstream took this change back later, in "${undoing.title}".`, ...plan.warnings] };
  }
}
