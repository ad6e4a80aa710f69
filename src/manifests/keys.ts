import { mergeLines } from '../merge/lines.js';
import type { ManifestKeyChange } from '../plan/plan.js';
import { frameworkOf } from './frameworks.js';
import {
  DEPENDENCY_SECTIONS,
  type Json,
  type JsonObject,
  type KeyDifference,
  requirementOf,
  sameJson,
  valueAt,
} from './json.js';
import { breaksBetween, lowestVersion, startsLower } from './versions.js';

/** What becomes of one key that upstream changed. */
export interface KeyPlan extends KeyDifference {
  yours: Json | undefined;
  /** `stands`: the owner's value stays and nothing is left to do. `conflict`: both changed it. */
  outcome: 'write' | 'present' | 'stands' | 'conflict';
  /** For `write`; undefined removes the key. */
  value?: Json;
  note?: string;
}

/** Whether the kit had this value at this key before the change, and whether it has it after. */
export type KeyEvidence = (key: readonly string[], value: Json | undefined) => { earlier: boolean; later: boolean };

type Outcome = Pick<KeyPlan, 'outcome' | 'value' | 'note'>;

export function isDependency({ key }: KeyDifference): boolean {
  return key.length === 2 && DEPENDENCY_SECTIONS.includes(key[0] ?? '');
}

function major(constraint: Json | undefined): number {
  return (typeof constraint === 'string' ? lowestVersion(constraint)?.major : undefined) ?? 0;
}

function planVersion({ key, before, after }: KeyDifference, yours: string): Outcome {
  if (typeof after !== 'string') return { outcome: 'write' };
  if (lowestVersion(yours) === null && yours !== before)
    return { outcome: 'stands', note: 'You chose this version yourself.' };
  if (startsLower(after, yours)) {
    const isLowered = typeof before === 'string' && startsLower(after, before);
    return isLowered
      ? { outcome: 'stands', note: 'Upstream lowered it; a version is never lowered.' }
      : { outcome: 'present' };
  }
  if (!startsLower(yours, after)) return yours === before ? { outcome: 'write', value: after } : { outcome: 'present' };
  const name = key[1] ?? '';
  const skipsAMajor = major(yours) < major(before ?? after) || (name === 'php' && yours !== before);
  if (skipsAMajor || (frameworkOf(name) && major(yours) < major(after) && yours !== before)) {
    return { outcome: 'stands', note: 'Yours is on an older major version, which this change does not move.' };
  }
  if (typeof before === 'string' && breaksBetween(yours, before))
    return {
      outcome: 'conflict',
      note: `Upstream started from ${before}. Any 0.x release since your ${yours} may break your code.`,
    };
  return { outcome: 'write', value: after };
}

function planDependency(difference: KeyDifference, manifest: JsonObject): KeyPlan {
  const { key, before, after } = difference;
  const name = key[1] ?? '';
  // The owner may keep a package in another section than the kit does.
  const own = valueAt(manifest, key) === undefined ? requirementOf(manifest, name) : undefined;
  const ownKey = own && after !== undefined ? [own.section, name] : key;
  const yours = valueAt(manifest, ownKey);
  const plan = { ...difference, key: ownKey, yours };
  if (typeof yours === 'string') return { ...plan, ...planVersion(difference, yours) };
  if (after === undefined) return { ...plan, outcome: 'present' };
  return before === undefined
    ? { ...plan, outcome: 'write', value: after }
    : { ...plan, outcome: 'stands', note: 'You do not use this package.' };
}

/** Upstream changed one quoted command, such as one of those that concurrently runs, and the owner's is still the kit's. */
function swapQuoted(before: string, after: string, yours: string): string | null {
  const [old = [], current = [], own = []] = [before, after, yours].map((text) => text.split(/("[^"]*")/));
  const changed = old.flatMap((part, index) => (part === current[index] ? [] : [index]));
  const [at = 0] = changed;
  if (old.length !== current.length || changed.length !== 1 || at % 2 === 0) return null;
  const matches = own.filter((part) => part === old[at] || part === current[at]);
  return matches.length === 1 ? own.map((part) => (part === old[at] ? current[at] : part)).join('') : null;
}

/** A command that both sides changed, in different words. */
function mergeWords(before: string, after: string, yours: string): string | null {
  const [base = '', theirs = '', ours = ''] = [before, after, yours].map((text) => `${text.replaceAll(' ', '\n')}\n`);
  const merged = mergeLines({ base, theirs, ours }, 'apart').text?.replace(/\n$/, '').replaceAll('\n', ' ');
  return merged ?? swapQuoted(before, after, yours);
}

/** Lists of one length in which upstream rewrote a command that the owner had changed. */
function mergeOneEntry(before: Json[], after: Json[], yours: Json[]): Json[] | null {
  const changed = before.flatMap((entry, index) => (sameJson(entry, after[index]) ? [] : [index]));
  const [at = 0] = changed;
  if (changed.length !== 1 || after.length !== before.length || yours.length !== before.length) return null;
  const [old, current, own] = [before[at], after[at], yours[at]];
  const merged =
    typeof old === 'string' && typeof current === 'string' && typeof own === 'string'
      ? mergeWords(old, current, own)
      : null;
  return merged === null ? null : yours.with(at, merged);
}

/** A list such as a script's commands: upstream's removals and additions, each beside its neighbour. */
function mergeList(before: Json[], after: Json[], yours: Json[]): Json[] | null {
  const has = (list: Json[], entry: Json | undefined): boolean => list.some((other) => sameJson(other, entry));
  const added = after.filter((entry) => !has(before, entry) && !has(yours, entry));
  const removed = before.filter((entry) => !has(after, entry));
  if (added.length > 0 && removed.some((entry) => !has(yours, entry))) return mergeOneEntry(before, after, yours);
  const result = yours.filter((entry) => !has(removed, entry));
  for (const entry of added) {
    const leading = after.slice(0, after.indexOf(entry));
    const previous = leading.findLast((other) => has(result, other));
    if (leading.length > 0 && previous === undefined) return null;
    result.splice(result.findIndex((other) => sameJson(other, previous)) + 1, 0, entry);
  }
  return result;
}

function planSetting({ key, before, after }: KeyDifference, yours: Json | undefined, evidence: KeyEvidence): Outcome {
  if (sameJson(yours, after)) return { outcome: 'present' };
  if (sameJson(yours, before)) return { outcome: 'write', value: after };
  if (yours === undefined) return { outcome: 'stands', note: 'You do not have this key.' };
  if (evidence(key, yours).later) return { outcome: 'present' };
  const list =
    Array.isArray(before) && Array.isArray(after) && Array.isArray(yours) ? mergeList(before, after, yours) : null;
  if (list) return sameJson(list, yours) ? { outcome: 'present' } : { outcome: 'write', value: list };
  if (evidence(key, yours).earlier) return { outcome: 'write', value: after };
  const words = [before, after, yours].every((value) => typeof value === 'string')
    ? mergeWords(`${before}`, `${after}`, `${yours}`)
    : null;
  if (words !== null) return words === yours ? { outcome: 'present' } : { outcome: 'write', value: words };
  if (after === undefined || /^(name|description|keywords|license|homepage|version)$/.test(key[0] ?? '')) {
    return { outcome: 'stands', note: 'You changed it, so it stays.' };
  }
  return { outcome: 'conflict', note: 'You changed it too.' };
}

export function planKeys(
  differences: readonly KeyDifference[],
  manifest: JsonObject,
  evidence: KeyEvidence,
): KeyPlan[] {
  return differences.flatMap((difference): KeyPlan[] => {
    const { key, after } = difference;
    const yours = valueAt(manifest, key);
    if (!isDependency(difference)) return [{ ...difference, yours, ...planSetting(difference, yours, evidence) }];
    const twin = differences.find((other) => other !== difference && isDependency(other) && other.key[1] === key[1]);
    if (!twin || (after === undefined) === (twin.after === undefined)) return [planDependency(difference, manifest)];
    // Upstream moved the package to another section. It moves with the owner's version, unless that is lower.
    const [gone, come] = after === undefined ? [difference, twin] : [twin, difference];
    const own = valueAt(manifest, gone.key);
    if (typeof own !== 'string')
      return after === undefined ? [] : [planDependency({ ...come, before: gone.before }, manifest)];
    const raised = planVersion({ ...come, before: gone.before }, own).value ?? own;
    return [{ ...difference, yours, outcome: 'write', value: after === undefined ? undefined : raised }];
  });
}

export function shownKey({ key, before, after, yours, outcome, note }: KeyPlan): ManifestKeyChange {
  const json = (value: Json | undefined): string | null => (value === undefined ? null : JSON.stringify(value));
  const shown = { upstreamBefore: json(before), upstreamAfter: json(after), yours: json(yours) };
  return {
    key,
    ...shown,
    applied: outcome === 'write',
    note: note ?? (outcome === 'present' ? 'You have this already.' : null),
  };
}
