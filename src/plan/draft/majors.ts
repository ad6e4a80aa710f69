import { versionNeeds } from '../../imports/versioned-apis.js';
import { pathOf, type Step } from '../../kits/history.js';
import { isManifest } from '../../kits/paths.js';
import { declaredMajor, FRAMEWORKS, type FrameworkMajor } from '../../manifests/frameworks.js';
import { keyDifferences } from '../../manifests/json.js';
import { isDependency } from '../../manifests/keys.js';
import { startsLower } from '../../manifests/versions.js';
import type { Site } from '../app/site.js';
import { kitManifest } from './manifest-draft.js';

/** Livewire 3 does not look into these folders. */
const LIVEWIRE_4_VIEWS = /^resources\/views\/(pages|layouts)\//;

function raisedFrameworks(site: Site, step: Step): FrameworkMajor[] {
  const differences = keyDifferences(kitManifest(site, step.before), kitManifest(site, step.after));
  return differences.filter(isDependency).flatMap(({ key, before, after }) => {
    const isRaised = typeof before === 'string' && typeof after === 'string' && startsLower(before, after);
    return (isRaised && site.packages.missingMajor(key[1] ?? '', after)) || [];
  });
}

/** The kit slipped back to an older major, the app was installed just then, and this commit makes up for it. */
function isRestored(site: Site, commit: number, { framework, major }: FrameworkMajor): boolean {
  const { commits, facts } = site.history;
  const bump = facts.changes.findIndex(({ bumps }) =>
    bumps.some((one) => one.framework === framework && one.major === major),
  );
  const crosses = (step: Step): boolean =>
    FRAMEWORKS.some(
      (entry) => entry.name === framework && (declaredMajor(entry, kitManifest(site, step.before)) ?? major) < major,
    );
  return (
    bump >= 0 &&
    bump <= site.era &&
    (commits[commit]?.steps ?? []).some((step) => isManifest(pathOf(step)) && crosses(step))
  );
}

export function majorsNeededBy(site: Site, step: Step): FrameworkMajor[] {
  return majorsWrittenFor(site, step).filter((major) => !isRestored(site, step.commit, major));
}

/** The framework majors that the step's own code is written for, of those that the app is not on. */
function majorsWrittenFor(site: Site, step: Step): FrameworkMajor[] {
  const [before = '', after = ''] = [step.before, step.after].map(
    (version) => (version && site.kit.text(step.file, version)) ?? '',
  );
  const known = versionNeeds(before).map(({ label }) => label);
  const needs = versionNeeds(after).filter(({ label }) => !known.includes(label));
  const majors = needs.flatMap(({ name, minimum }) => site.packages.missingMajor(name, minimum) ?? []);
  if (isManifest(pathOf(step))) return [...majors, ...raisedFrameworks(site, step)];
  const isNewView = site.app.kit === 'livewire' && !step.before && LIVEWIRE_4_VIEWS.test(pathOf(step));
  const livewire = isNewView ? site.packages.missingMajor('livewire/livewire', '4.0.0') : undefined;
  return livewire ? [...majors, livewire] : majors;
}
