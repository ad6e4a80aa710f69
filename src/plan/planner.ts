import type { Feature } from '../catalog/feature.js';
import type { Site } from './app/site.js';
import { choresNeedingHands } from './chores.js';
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

  /** For the catalog, work that cannot change a feature's state is left out, such as finding the hunks that fit. */
  async plan(features: readonly Feature[], options: { forCatalog: boolean }): Promise<FeaturePlan[]> {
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

  /** A revert is only news to an app that has the change which it takes back. */
  isCancelled(feature: Feature): boolean {
    const { catalog, era } = this.site;
    const undone = catalog.revertedBy(feature)?.commit;
    if (!undone) return false;
    const isBornBetween = undone.index <= era && era < (catalog.changesOf(feature)[0]?.commit.index ?? 0);
    return !isBornBetween && !undone.steps.some((step) => this.judge.copyOf(step.file)?.matches.includes(step));
  }

  private planOne(feature: Feature, options: { forCatalog: boolean }): FeaturePlan {
    const { catalog } = this.site;
    const changes = catalog.changesOf(feature);
    if (feature.kind === 'major')
      return majorPlan(
        this.site,
        feature,
        changes.flatMap(({ bumps }) => bumps),
      );
    const commits = changes.map(({ commit }) => commit);
    const outline =
      commits.length > 1 && options.forCatalog ? choresNeedingHands(this.judge, commits, feature) : undefined;
    if (outline) return outline;
    const plan = featurePlan(workOut(this.judge, commits, { withAlternatives: !options.forCatalog }), feature);
    const undoing = catalog.changes[changes[0]?.undoneBy ?? -1]?.feature;
    if (!undoing || plan.answer !== null) return plan;
    return { ...plan, warnings: [`Upstream took this change back later, in "${undoing.title}".`, ...plan.warnings] };
  }
}
