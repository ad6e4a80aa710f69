import { Catalog } from '../catalog/catalog.js';
import type { Feature, NameMatch } from '../catalog/feature.js';
import { detect } from '../detect/detect.js';
import type { DetectedApp, Detection } from '../detect/detection.js';
import type { Repository } from '../git/repository.js';
import { DEFAULT_WINDOW } from '../limits.js';
import { type Site, surveySite } from '../plan/app/site.js';
import { Merger } from '../plan/merger.js';
import type { FeaturePlan } from '../plan/plan.js';
import { Planner } from '../plan/planner.js';
import { AppFiles } from './app-files.js';
import { cacheFile, type EngineOptions } from './options.js';

/** What detection read of a repository, so that planning does not read it again. */
const detected = new WeakMap<Repository, AppFiles>();

export async function detectApp(options: EngineOptions): Promise<Detection> {
  const { detection, files } = await detect(options);
  if (files) detected.set(options.repository, files);
  return detection;
}

async function filesOf({ repository, commit }: EngineOptions, root: string): Promise<AppFiles> {
  const known = detected.get(repository);
  if (known?.root !== root) return new AppFiles(repository, commit, root, await repository.readTree(commit));
  return known.commit === commit ? known : known.at(commit);
}

export async function openUpgrader(options: EngineOptions, app: DetectedApp): Promise<Upgrader> {
  const merges = cacheFile(options, 'json');
  const [merger, history, files] = await Promise.all([
    merges ? Merger.open(merges) : new Merger(),
    options.kits.history(app.kit, app.variant, options),
    filesOf(options, app.root),
  ]);
  const catalog = new Catalog(history, options.settings.window ?? DEFAULT_WINDOW);
  options.onProgress?.('Comparing your app with the kit');
  const upgrader = new Upgrader(options, await surveySite({ app, history, catalog, files, merger }, options));
  for (const warning of upgrader.warnings) options.onWarning?.(warning);
  return upgrader;
}

/** The engine, opened on one commit of one app. Both front ends plan through it. */
export class Upgrader {
  readonly app: DetectedApp;
  readonly commit: string;
  readonly kitTip: string;
  readonly window: number | 'all';
  private readonly planner: Planner;

  constructor(
    private readonly options: EngineOptions,
    private readonly site: Site,
  ) {
    this.app = site.app;
    this.commit = site.files.commit;
    this.kitTip = site.history.tip;
    this.window = options.settings.window ?? DEFAULT_WINDOW;
    this.planner = new Planner(site);
  }

  /** The window's features that the settings do not ignore, in the catalog's order. */
  get features(): Feature[] {
    const matches = (this.options.settings.ignore ?? []).map((name) => this.find(name));
    const ignored = matches.flatMap((match) => (match.outcome === 'found' ? [match.feature] : []));
    return this.site.catalog.features.filter(
      (feature) => !ignored.includes(feature) && !this.planner.isCancelled(feature),
    );
  }

  /** About names in the settings that fit no one feature. */
  get warnings(): string[] {
    return (this.options.settings.ignore ?? []).flatMap((name) => {
      const { outcome } = this.find(name);
      const problem = outcome === 'unknown' ? 'no feature' : 'several features';
      return outcome === 'found'
        ? []
        : [`The ignore setting has "${name}", which names ${problem}. Use an id from the list.`];
    });
  }

  async catalog(): Promise<FeaturePlan[]> {
    const plans = await this.planner.plan(this.features, { forCatalog: true });
    await this.site.merger.save();
    return plans;
  }

  find(name: string): NameMatch {
    return this.site.catalog.find(name);
  }

  async plan(feature: Feature): Promise<FeaturePlan> {
    const [plan] = await this.planner.plan([feature], { forCatalog: false });
    return plan as FeaturePlan;
  }

  /** Oldest first, so that each finds what it builds on. */
  inOrder(features: readonly Feature[]): Feature[] {
    const place = (feature: Feature): number => this.site.catalog.changesOf(feature).at(-1)?.commit.index ?? 0;
    return features.toSorted((a, b) => place(a) - place(b));
  }

  /** The same app at a later commit, such as one that a feature has just made. */
  async at(commit: string): Promise<Upgrader> {
    if (commit === this.commit) return this;
    const options = { ...this.options, commit };
    return new Upgrader(options, await surveySite({ ...this.site, files: await this.site.files.at(commit) }, options));
  }
}
