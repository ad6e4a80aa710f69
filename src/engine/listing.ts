import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { CODE_STAMP } from '../code-stamp.js';
import type { DetectedApp } from '../detect/detection.js';
import { writeWhole } from '../kits/mirror.js';
import type { FeaturePlan } from '../plan/plan.js';
import { cacheFile, type EngineOptions } from './options.js';
import { openUpgrader } from './upgrader.js';

export interface Listing {
  app: DetectedApp;
  window: number | 'all';
  plans: FeaturePlan[];
  warnings: readonly string[];
}

async function freshListing(options: EngineOptions, app: DetectedApp): Promise<Listing> {
  const upgrader = await openUpgrader(options, app);
  return { app, window: upgrader.window, plans: await upgrader.catalog(), warnings: upgrader.warnings };
}

/** The catalog. The last one is kept, and serves again while the app's commit, the kit's tip and the settings stay. */
export async function listFeatures(options: EngineOptions, app: DetectedApp): Promise<Listing> {
  const path = cacheFile(options, 'listing');
  if (path === undefined) return freshListing(options, app);
  const { commit, settings, kits } = options;
  const inputs = [CODE_STAMP, await kits.tip(app.kit, app.variant, options), commit, app, settings];
  const key = createHash('sha1').update(JSON.stringify(inputs)).digest('hex');
  const stored: { key: string; listing: Listing } | null = await readFile(path)
    .then(deserialize)
    .catch(() => null);
  if (stored?.key === key) {
    for (const warning of stored.listing.warnings) options.onWarning?.(warning);
    return stored.listing;
  }
  const listing = await freshListing(options, app);
  // A cache that cannot be written only costs time.
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
    .then(() => writeWhole(path, serialize({ key, listing })))
    .catch(() => {});
  return listing;
}
