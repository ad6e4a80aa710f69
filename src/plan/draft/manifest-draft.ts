import type { PackageNeed } from '../../imports/need.js';
import { type Step, type Version, versionAt } from '../../kits/history.js';
import { installedManifest } from '../../kits/installer/manifest.js';
import {
  isObject,
  type Json,
  type JsonObject,
  keyDifferences,
  type ManifestName,
  parseManifest,
  requirementOf,
  sameJson,
  valueAt,
} from '../../manifests/json.js';
import { isDependency, type KeyEvidence, type KeyPlan, planKeys } from '../../manifests/keys.js';
import { startsLower } from '../../manifests/versions.js';
import { remember } from '../../memo.js';
import type { Site } from '../app/site.js';

const parsed = new WeakMap<Site, Map<string, JsonObject | null>>();

/** One version of a kit's manifest, as this app's installer would have left it. */
export function kitManifest(site: Site, version: Version | null): JsonObject | null {
  if (!version) return null;
  return remember(
    remember(parsed, site, () => new Map()),
    version.oid,
    () => {
      const manifest = parseManifest(site.history.text(version.oid));
      const declined = [...site.profile.declined].flatMap((tag) => site.history.facts.chisel[tag]?.packages ?? []);
      return manifest && installedManifest(manifest, declined);
    },
  );
}

function applied(manifest: JsonObject, plans: readonly KeyPlan[]): JsonObject {
  if (!plans.some(({ outcome }) => outcome === 'write')) return manifest;
  const result = structuredClone(manifest);
  for (const { key, value } of plans.filter(({ outcome }) => outcome === 'write')) {
    let parent = result;
    for (const name of key.slice(0, -1)) {
      const inner = parent[name];
      parent[name] = isObject(inner) ? inner : {};
      parent = parent[name];
    }
    if (value === undefined) delete parent[key.at(-1) ?? ''];
    else parent[key.at(-1) ?? ''] = value;
  }
  return result;
}

/** A Composer script can call another with `@name`, which the app may not have. */
function withScriptsChecked(plan: KeyPlan, scripts: Json | undefined): KeyPlan {
  const commands = plan.outcome === 'write' && plan.key[0] === 'scripts' ? [plan.value].flat() : [];
  const called = commands.flatMap((command) => /^@([\w:-]+)$/.exec(`${command}`)?.[1] ?? []);
  const missing = called.find((name) => valueAt(scripts, [name]) === undefined);
  return missing
    ? { ...plan, outcome: 'conflict', note: `It calls the script ${missing}, which you do not have.` }
    : plan;
}

/** A package that the app started with and no longer has only comes back for code that imports it. */
function withRemovalKept({ files, firstTree, packages }: Site, name: ManifestName, plan: KeyPlan): KeyPlan {
  if (!isDependency(plan) || plan.outcome !== 'write' || plan.yours !== undefined) return plan;
  const packageName = plan.key[1] ?? '';
  const atFirst = parseManifest(files.textOf(firstTree.get(name)));
  return requirementOf(atFirst, packageName) && !packages.requires(name, packageName)
    ? { ...plan, outcome: 'stands', note: 'You removed this package.' }
    : plan;
}

/** The keys that a plan changes in one of the app's manifests. Never changed in place. */
export class ManifestDraft {
  constructor(
    private readonly site: Site,
    readonly name: ManifestName,
    readonly keys: readonly KeyPlan[] = [],
    /** Null when the app has no such manifest, or it is not JSON. */
    readonly result: JsonObject | null = site.packages.manifest(name),
  ) {}

  get writes(): KeyPlan[] {
    return this.keys.filter(({ outcome }) => outcome === 'write');
  }

  withStep(step: Step): ManifestDraft {
    const { site } = this;
    const [before, after] = [kitManifest(site, step.before), kitManifest(site, step.after)];
    if (!this.result || !after) return this;
    const inKit: KeyEvidence = (key, value) => {
      const holders = step.file.steps.filter((other) =>
        sameJson(valueAt(kitManifest(site, other.after) ?? {}, key), value),
      );
      return {
        earlier: holders.some(({ commit }) => commit < step.commit),
        later: holders.some(({ commit }) => commit > step.commit),
      };
    };
    const differences = keyDifferences(before ?? {}, after).filter(
      ({ key }) => !(site.profile.usesPest && key[1] === 'phpunit/phpunit'),
    );
    const plans = planKeys(differences, this.result, inKit).map((plan) => withRemovalKept(site, this.name, plan));
    const scripts = applied(this.result, plans).scripts;
    return this.with(plans.map((plan) => withScriptsChecked(plan, scripts)));
  }

  /** Adds or raises a package as the kit had it at that commit. Null when the kit did not name it. */
  withPackage({ name, minimum }: PackageNeed, commit: number, neededBy: string): ManifestDraft | null {
    const [file] = this.site.history.filesAt(this.name);
    const inKit = file && requirementOf(kitManifest(this.site, versionAt(file, commit)), name);
    if (!inKit || !this.result) return null;
    const isRaise = requirementOf(this.result, name) !== undefined;
    const after =
      minimum !== undefined && (isRaise || startsLower(inKit.constraint, minimum)) ? `^${minimum}` : inKit.constraint;
    const evidence: KeyEvidence = () => ({ earlier: false, later: false });
    const plans = planKeys([{ key: [inKit.section, name], before: undefined, after }], this.result, evidence);
    return this.with(plans.map((plan) => ({ ...plan, note: plan.note ?? `${neededBy} needs it.` })));
  }

  /** Leaves a key as the owner has it after all. */
  keeping(plan: KeyPlan, note: string): ManifestDraft {
    const keys = this.keys.map((other): KeyPlan => (other === plan ? { ...plan, outcome: 'stands', note } : other));
    return new ManifestDraft(this.site, this.name).with(keys);
  }

  private with(plans: readonly KeyPlan[]): ManifestDraft {
    const keys = new Map(this.keys.map((plan) => [plan.key.join('\0'), plan]));
    for (const plan of plans) {
      const earlier = keys.get(plan.key.join('\0'));
      if (earlier?.outcome === 'write' && plan.outcome !== 'write') continue;
      const whole = earlier ? { ...plan, before: earlier.before, yours: earlier.yours } : plan;
      const isNoChange = whole.outcome === 'write' && sameJson(whole.value, whole.yours);
      keys.set(plan.key.join('\0'), isNoChange ? { ...whole, outcome: 'present' } : whole);
    }
    return new ManifestDraft(this.site, this.name, [...keys.values()], this.result && applied(this.result, plans));
  }
}
