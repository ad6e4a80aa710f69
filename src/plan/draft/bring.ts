import { type KitFile, pathOf, type Step } from '../../kits/history.js';
import { isManifest } from '../../kits/paths.js';
import type { ManifestName } from '../../manifests/json.js';
import { isMajor, lackedFoundation } from '../barriers.js';
import { type Port, port } from '../port.js';
import { supplyAmbientTypes } from './ambient.js';
import { checkAssumptions } from './assumptions.js';
import { type Draft, firstObstacle, type Obstacle, writtenFor } from './draft.js';
import { keepMoveWhole } from './fortify-moves.js';
import { awaitHandovers } from './handovers.js';
import { predecessors } from './predecessors.js';
import { awaitReplacements } from './replacements.js';
import { checkRequiredFields } from './required-fields.js';
import { protectRoutes } from './routes.js';
import { protectSilentUsers } from './silent-users.js';
import { supplyDeclarations, supplyNeeds } from './supply.js';
import { awaitTooling } from './tooling.js';
import { protectUsers } from './users.js';

/** Sees to it that the app works with this port in it: brings what it needs, and makes it wait where it must. */
export function settle(draft: Draft, candidate: Port): Obstacle | null {
  if (draft.checked.has(candidate)) return null;
  draft.checked.add(candidate);
  return (
    supplyNeeds(draft, candidate) ??
    supplyDeclarations(draft, candidate) ??
    supplyAmbientTypes(draft, candidate) ??
    checkAssumptions(draft, candidate) ??
    checkRequiredFields(draft, candidate) ??
    keepMoveWhole(draft, candidate) ??
    protectRoutes(draft, candidate) ??
    awaitHandovers(draft, candidate) ??
    awaitReplacements(draft, candidate) ??
    awaitTooling(draft, candidate) ??
    protectSilentUsers(draft, candidate) ??
    protectUsers(draft, candidate)
  );
}

function titleOf(draft: Draft, commit: number): string {
  return `"${draft.site.catalog.changes[commit]?.feature.title}"`;
}

function pastMajor(draft: Draft, commit: number): Obstacle {
  const { history, packages } = draft.site;
  const major = history.facts.changes[commit]?.bumps.find(
    (bump) => (packages.majorOf(bump.framework) ?? bump.major) < bump.major,
  );
  return {
    note: `It builds on what the kit changed for ${titleOf(draft, commit)}, which is never brought along.`,
    major,
  };
}

/** A commit that moved the kit onto Fortify, Wayfinder or the like is as heavy as a major, for an app that has not moved. */
function pastSwap({ site }: Draft, commit: number): Obstacle | null {
  const foundation = lackedFoundation(site, commit);
  return foundation ? writtenFor(foundation) : null;
}

function add(draft: Draft, file: KitFile, steps: readonly Step[]): Port | null {
  const ported = port(draft.judge, [...(draft.ports.get(file)?.wanted ?? []), ...steps]);
  if (ported) draft.ports.set(file, ported);
  return ported;
}

/** Whether the draft will have the step: written, or left to the owner as part of the feature. */
export function covers(draft: Draft, step: Step): boolean {
  const ported = draft.ports.get(step.file);
  const isCreatedLater = ported?.from === null && ported.steps.some(({ commit }) => commit >= step.commit);
  return isCreatedLater || (ported?.steps.includes(step) ?? false) || (draft.isOwn(step) && draft.hands.has(step.file));
}

/** Brings one file's part of a kit commit. A file that the app lacks comes as the kit had it at `asOf`. */
export function bringStep(draft: Draft, step: Step, asOf: number): Obstacle | null {
  if (covers(draft, step)) return null;
  const { judge, site } = draft;
  const path = judge.pathOf(step);
  const verdict = judge.verdict(step);
  if (verdict.kind === 'skip')
    return {
      note:
        verdict.reason === 'removed'
          ? `It needs ${path}, which you removed or declined.`
          : `It needs ${path}, which cannot be written.`,
    };
  if (verdict.kind === 'present')
    return { note: `It needs ${path} as the kit has it, and you have changed that file.` };
  const isNew = judge.copyOf(step.file) === null;
  const creation = isNew
    ? step.file.steps.findLast(({ before, commit }) => !before && commit <= step.commit)
    : undefined;
  const major = [step, creation].find((one) => one && isMajor(site, one.commit));
  if (major) return pastMajor(draft, major.commit);
  const swap = pathOf(step).startsWith('resources/') ? null : pastSwap(draft, (creation ?? step).commit);
  if (swap) return swap;
  const namesake = isNew ? site.layout.namesakeOf(step.file) : undefined;
  if (namesake) return { note: `It needs ${path}, and you have a file of that name at ${namesake}.` };

  const latest = isNew ? step.file.steps.findLast(({ commit, after }) => commit <= asOf && after) : undefined;
  const ported = draft.hands.has(step.file) ? null : add(draft, step.file, [creation ?? step, step, latest ?? step]);
  if (!ported)
    return {
      note: `It needs the change that ${titleOf(draft, step.commit)} made to ${path}, which does not fit your version.`,
    };
  return settle(draft, ported);
}

/** Brings all of an earlier commit that the app lacks, with the packages that it adds. */
export function bringCommit(draft: Draft, commit: number): Obstacle | null {
  const { judge, site } = draft;
  const steps = site.history.commits[commit]?.steps ?? [];
  if (isMajor(site, commit)) return pastMajor(draft, commit);
  const swap = pastSwap(draft, commit);
  if (swap) return swap;
  const files: KitFile[] = [];
  const misfit = firstObstacle(steps, (step) => {
    if (isManifest(pathOf(step))) {
      const name = pathOf(step) as ManifestName;
      if (!draft.broughtManifests.includes(step)) draft.manifests[name] = draft.manifests[name].withStep(step);
      draft.broughtManifests.push(step);
      return null;
    }
    const verdict = judge.verdict(step);
    const { kind } = verdict;
    // What it deleted can stay, and is not this feature's to ask about.
    if (!step.after || (kind !== 'missing' && kind !== 'builds-on') || covers(draft, step)) return null;
    const isAbsent = !judge.copyOf(step.file);
    // With that code in an older file, the commit would arrive without one of its parts.
    const isInOlderFile = verdict.kind === 'builds-on' && isAbsent;
    if (isInOlderFile && predecessors(draft, step.file, verdict.commit).length === 0) return null;
    const isFree = !isInOlderFile && !draft.hands.has(step.file) && !(isAbsent && site.layout.namesakeOf(step.file));
    if (isFree && add(draft, step.file, [step])) {
      files.push(step.file);
      return null;
    }
    return {
      note: `It builds on ${titleOf(draft, commit)}, whose change to ${judge.pathOf(step)} does not fit your version.`,
    };
  });
  return (
    misfit ??
    firstObstacle(
      files.flatMap((file) => draft.ports.get(file) ?? []),
      (ported) => settle(draft, ported),
    )
  );
}
