import semver from 'semver';
import { asObject, type JsonObject } from './commit-files.js';

function lowestPhp(requirements: unknown): semver.SemVer[] {
  const constraint = asObject(requirements).php;
  if (typeof constraint !== 'string') return [];
  const range = semver.validRange(constraint.replace(/\|+/g, '||').replaceAll(',', ' '));
  const lowest = range === null ? null : semver.minVersion(range);
  return lowest && lowest.major > 0 ? [lowest] : [];
}

/**
 * The server's PHP is not the app's. Resolving for the oldest release line on which the present lockfile installs
 * gives a lockfile that installs wherever that one did. Null when the app sets its own platform, or names no PHP.
 */
export function phpToResolveFor(manifest: JsonObject, lock: JsonObject): string | null {
  if (asObject(manifest.config).platform !== undefined) return null;
  const locked = [lock.packages, lock['packages-dev']].flat().map((entry) => asObject(entry).require);
  const [floor] = semver.rsort([manifest.require, ...locked].flatMap(lowestPhp));
  return floor ? `${floor.major}.${floor.minor}.99` : null;
}

/** Composer records that choice in the lockfile, where it would override the owner's real PHP. */
export function withoutPlatformOverride(lock: string): string {
  return lock.replace(/,\s*"platform-overrides": \{[^{}]*\}/, '');
}
