import type { Feature } from '../../catalog/feature.js';
import type { DetectedApp } from '../../detect/detection.js';
import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan, FeatureState, Item } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';

export const STATE_NAMES: Record<FeatureState, string> = {
  automatic: 'automatic',
  'needs-ticks': 'needs your yes',
  'needs-hand': 'needs merging by hand',
  blocked: 'blocked',
  present: 'already present',
  'not-applicable': 'does not apply',
};

/** The state, and for a blocked feature what blocks it. */
export function stateText({ state, blockedBy, feature }: FeaturePlan): string {
  if (state !== 'blocked' || blockedBy.length === 0) return STATE_NAMES[state];
  return feature.kind === 'major' ? 'a framework upgrade' : `needs ${blockedBy.map(({ name }) => name).join(' and ')}`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function appName({ kit, variant, root }: DetectedApp): string {
  return `${kitRepository(kit)}, branch ${variant}${root === '.' ? '' : `, in ${terminalLine(root)}`}`;
}

export function shortCommit({ commits }: Feature): string {
  return commits.length === 1 ? (commits[0] ?? '').slice(0, 7) : count(commits.length, 'commit');
}

/** The file count with the marks that deserve a second look. */
export function sizeAndMarks({ files, touchesManifest, large, warnings }: FeaturePlan): string {
  const marks = [touchesManifest && 'lockfile', large && 'LARGE', warnings.length > 0 && 'warning'];
  return [count(files.length, 'file'), ...marks.filter(Boolean)].join(', ');
}

export function itemName(item: Item): string {
  if (item.path !== null) return terminalLine(item.path);
  return item.kind === 'adopt' ? "Adopt the kit's version" : 'Earlier kit changes';
}

/** The items with these ids, each once, as the object of "waits for". */
export function itemNames(plan: FeaturePlan, ids: readonly string[]): string {
  const phrase = ({ kind, path }: Item): string =>
    terminalLine(path ?? (kind === 'adopt' ? "your yes to the kit's version" : 'the earlier kit changes'));
  return [...new Set(plan.items.filter(({ id }) => ids.includes(id)).map(phrase))].join(', ');
}
