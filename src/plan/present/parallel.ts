import { pathOf, type Step, versionAt } from '../../kits/history.js';
import { importName, isMigration, isScript, isTest, stemOf } from '../../kits/paths.js';
import { MANIFESTS, packageNames } from '../../manifests/json.js';
import { isDependency } from '../../manifests/keys.js';
import { kitManifest } from '../draft/manifest-draft.js';
import type { Worked } from '../draft/work-out.js';

const SOURCE = /^(app|resources)\/.*\.(php|vue|svelte|[jt]sx?)$/;
const SHOWN = 3;

export interface Parallel {
  summary: string;
  equivalents: string[];
  hasNoPlace?: boolean;
}

function nameWords(path: string): string[] {
  return stemOf(path)
    .split(/[-_]|(?<=[a-z])(?=[A-Z])/)
    .map((word) => word.toLowerCase());
}

function ownFiles({ draft }: Worked, created: readonly Step[], concepts: readonly string[]): string[] {
  const { files, layout } = draft.site;
  const names = created
    .map(pathOf)
    .filter((path) => isScript(path) && nameWords(path).length > 1)
    .map(nameWords);
  const hints = [...concepts, ...names.flatMap((words) => words.slice(0, 1))];
  if (hints.length === 0) return [];
  const mayMatch = new RegExp(hints.map((hint) => hint.replace(/\W/g, '.')).join('|'), 'i');
  return [...files.tree.keys()].filter((path) => {
    if (!mayMatch.test(path) || !SOURCE.test(path) || isTest(path) || layout.fileAt(path)) return false;
    const words = nameWords(path);
    const hasSameName = (name: string[]): boolean =>
      words.length <= name.length + 1 && name.every((word) => words.includes(word));
    return (
      (isScript(path) && names.some(hasSameName)) ||
      words.some((word) => concepts.some((concept) => word.startsWith(concept)))
    );
  });
}

function ownPackages({ draft }: Worked, commit: number, concepts: readonly string[]): string[] {
  const { history, packages } = draft.site;
  return MANIFESTS.flatMap((name) => {
    const inKit = history
      .filesAt(name)
      .flatMap((file) => packageNames(kitManifest(draft.site, versionAt(file, commit))));
    return packageNames(packages.manifest(name)).filter(
      (own) => !inKit.includes(own) && own !== 'laravel/chisel' && concepts.some((concept) => own.includes(concept)),
    );
  });
}

/** The owner's files that already use a package which the feature would be the first in the kit to use. */
function ownUses({ draft }: Worked): string[] {
  const { mentions, layout } = draft.site;
  const shared = draft.manifests['package.json'].keys.filter(
    (plan) => isDependency(plan) && plan.before === undefined && plan.yours !== undefined,
  );
  const names = shared.map(({ key }) => key[1]);
  const isFeatures = (path: string): boolean =>
    layout.fileAt(path)?.steps.every(({ commit }) => commit > draft.site.era) ?? false;
  return names.flatMap((name) =>
    mentions
      .find({ language: 'script', needles: [`'${name}'`, `"${name}"`], firstOnly: true })
      .filter((path) => !isFeatures(path)),
  );
}

/** The files of the feature that start to use the ones it adds. */
function callSites({ draft, steps }: Worked, created: readonly Step[]): Step[] {
  const { site, judge } = draft;
  const paths = created.map((step) => judge.pathOf(step));
  const names = paths.map(importName);
  return [...steps.values()].flat().filter((step) => {
    if (!step.before || !step.after || isTest(pathOf(step))) return false;
    const text = site.kit.text(step.file, step.after);
    if (!names.some((name) => text?.includes(name))) return false;
    const needs = site.needsOf(judge.pathOf(step), text);
    return [...needs.values()].some(
      (need) => need.type === 'file' && need.candidates.some((path) => paths.includes(path)),
    );
  });
}

/** Whether the whole feature should wait, because the app has it in another form or has no place for it. */
export function findParallel(worked: Worked): Parallel | undefined {
  const { draft } = worked;
  const { site, judge } = draft;
  const own = [...draft.own.values()].flat();
  const commit = own[0]?.commit;
  if (commit === undefined || own.some((step) => step.commit !== commit)) return undefined;
  const created = own.filter((step) => !step.before && SOURCE.test(pathOf(step)) && !isMigration(pathOf(step)));
  const concepts = site.history.facts.changes[commit]?.concepts ?? [];
  const inTheWay = created.flatMap(({ file }) => judge.copyOf(file)?.place.path ?? site.layout.namesakeOf(file) ?? []);

  const named = [...inTheWay, ...ownFiles(worked, created, concepts), ...ownPackages(worked, commit, concepts)];
  const isWorthASearch = named.length === 0 && concepts.length > 0 && created.length > 0;
  const equivalents = [...new Set(isWorthASearch ? ownUses(worked) : named)];
  if (equivalents.length > 0) {
    const shown = equivalents.slice(0, SHOWN).join(', ') + (equivalents.length > SHOWN ? ' and more' : '');
    return {
      equivalents,
      summary: `Your app seems to have its own version of this (${shown}). Adopt upstream's beside it, and remove yours later.`,
    };
  }

  const sites = callSites(worked, created);
  const isUsedAlready = sites.some((step) => judge.verdict(step).kind === 'present');
  if (sites.length === 0 || isUsedAlready) return undefined;
  if (site.asksForUntouched) {
    return {
      equivalents,
      summary: "Adopt upstream's version. Its new files are only of use with the changes to your existing ones.",
    };
  }
  if (sites.some(({ file }) => draft.ports.has(file))) return undefined;
  return {
    equivalents,
    hasNoPlace: true,
    summary: "Add upstream's new files, although none of the places that use them can be changed for you.",
  };
}
