import { createHash } from 'node:crypto';
import { blobId } from '../../git/repository.js';
import type { FeaturePlan, Item } from '../../plan/plan.js';

// A key is `<what>.<version>`, and the version is a digest of the diff beside the box.
// So a tick given to one diff can never stand for another.

export const TICK_ALL = 'ALL';

/** Twelve letters from K to Z, which no search for a word or a number will match. */
export function digest(value: unknown): string {
  const bytes = createHash('sha256').update(JSON.stringify(value)).digest().subarray(0, 12);
  return String.fromCharCode(...bytes.map((byte) => 75 + (byte % 16)));
}

/** The part of a key that stays the same when the diff changes. */
export function boxName(key: string): string {
  return key.slice(0, key.lastIndexOf('.'));
}

export function itemKey(item: Item): string {
  return `${digest(item.id)}.${digest(item.fingerprint)}`;
}

export function takeKey(item: Item): string {
  const contents = item.take?.map(({ path, from, to }) => [path, from && blobId(from), to && blobId(to)]);
  return `TAKE.${digest(item.id)}.${digest(contents ?? null)}`;
}

export function isTakeKey(key: string): boolean {
  return key.startsWith('TAKE.');
}

/** One feature of a catch-up, with all its items. */
export function stepKey(plan: FeaturePlan): string {
  return `${digest(plan.feature.id)}.${digest(plan.items.map(itemKey))}`;
}

export function catchUpKey(plans: readonly FeaturePlan[]): string {
  return `CATCHUP.${digest(plans.map(stepKey))}`;
}

export function isCatchUpKey(key: string): boolean {
  return key.startsWith('CATCHUP.');
}

/** A box that asks for a feature has the feature's id as its key, and only ids are lower case. */
export function isFeatureKey(key: string): boolean {
  return /^[a-z0-9-]+$/.test(key);
}
