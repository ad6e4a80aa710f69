export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export type ManifestName = 'composer.json' | 'package.json';
export const MANIFESTS: readonly ManifestName[] = ['composer.json', 'package.json'];

export const DEPENDENCY_SECTIONS: readonly string[] = [
  'require',
  'require-dev',
  'dependencies',
  'devDependencies',
  'optionalDependencies',
];

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Null when the text is missing or is not a JSON object. */
export function parseManifest(text: string | null | undefined): JsonObject | null {
  try {
    const value: Json = JSON.parse(text ?? '');
    return isObject(value) ? value : null;
  } catch {
    return null;
  }
}

export function valueAt(value: Json | undefined, key: readonly string[]): Json | undefined {
  return key.reduce((inner, part) => (isObject(inner) && Object.hasOwn(inner, part) ? inner[part] : undefined), value);
}

export function sameJson(one: Json | undefined, other: Json | undefined): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

export interface Requirement {
  section: string;
  constraint: string;
}

export function requirementOf(manifest: JsonObject | null, name: string): Requirement | undefined {
  for (const section of DEPENDENCY_SECTIONS) {
    const constraint = valueAt(manifest, [section, name]);
    if (typeof constraint === 'string') return { section, constraint };
  }
  return undefined;
}

export function packageNames(manifest: JsonObject | null): string[] {
  const sections = DEPENDENCY_SECTIONS.map((section) => manifest?.[section]);
  return sections.filter(isObject).flatMap(Object.keys);
}

export interface KeyDifference {
  key: string[];
  before: Json | undefined;
  after: Json | undefined;
}

/** The innermost keys whose values differ. A list is one value. */
export function keyDifferences(before: Json | undefined, after: Json | undefined, key: string[] = []): KeyDifference[] {
  const [old, current] = [before ?? {}, after ?? {}];
  if (!isObject(old) || !isObject(current)) return sameJson(before, after) ? [] : [{ key, before, after }];
  const names = new Set([...Object.keys(current), ...Object.keys(old)]);
  return [...names].flatMap((name) => keyDifferences(valueAt(old, [name]), valueAt(current, [name]), [...key, name]));
}
