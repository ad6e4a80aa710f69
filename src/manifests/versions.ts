import { createRequire } from 'node:module';
import type { SemVer } from 'semver';

// The whole library takes many times as long to load as the functions used here.
const require = createRequire(import.meta.url);

const coerce: (version: string) => SemVer | null = require('semver/functions/coerce');

/** The lowest version that an npm or Composer constraint allows; null for `*`, a branch, a URL or an alias. */
export function lowestVersion(constraint: string): SemVer | null {
  // By far the commonest forms, which need no range parser.
  const plain = /^[\^~v]?(\d+(?:\.\d+){0,2})$/.exec(constraint)?.[1];
  if (plain !== undefined) return coerce(plain);
  const range = constraint
    .replace(/@(dev|alpha|beta|rc|stable)\b/gi, '')
    .replace(/\|+/g, '||')
    .replaceAll(',', ' ');
  if (!/^\s*[\^~>=v\s]*\d/.test(range) || /-dev\b| as /.test(range)) return null;
  try {
    const minVersion: (range: string, loose: boolean) => SemVer | null = require('semver/ranges/min-version');
    return minVersion(range, true) ?? coerce(range);
  } catch {
    return coerce(range);
  }
}

/** True only when both can be read and `one` starts lower. */
export function startsLower(one: string, other: string): boolean {
  const [first, second] = [lowestVersion(one), lowestVersion(other)];
  return first !== null && second !== null && first.compare(second) < 0;
}

/** Whether `to` is past what a caret allows `from`: a later major, or below 1.0 a later minor. */
export function breaksBetween(from: string, to: string): boolean {
  const [old, current] = [lowestVersion(from), lowestVersion(to)];
  if (old === null || current === null) return false;
  return old.major < current.major || (current.major === 0 && old.major === 0 && old.minor < current.minor);
}

function escaped(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}

/** The version that a lockfile of any of the five package managers holds for a direct dependency. */
export function lockedVersion(lockfile: string, name: string): string | undefined {
  if (!lockfile.includes(name)) return undefined;
  const literal = escaped(name);
  const forms = [
    String.raw`"name": "${literal}",\s*"version": "v?(\d[^"]*)"`,
    String.raw`"node_modules/${literal}": \{\s*"version": "(\d[^"]*)"`,
    String.raw`\n {6}'?${literal}'?:\n {8}specifier: .*\n {8}version: (\d[^\s(]*)`,
    String.raw`\n"?${literal}@.*:\n  version:? "?(\d[^\s"]*)`,
    String.raw`"${literal}": \["${literal}@(\d[^"]*)"`,
  ];
  return new RegExp(forms.join('|')).exec(lockfile)?.slice(1).find(Boolean);
}
