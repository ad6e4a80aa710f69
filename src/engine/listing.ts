import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { CODE_STAMP } from '../code-stamp.js';
import type { DetectedApp } from '../detect/detection.js';
import { writeWhole } from '../kits/mirror.js';
import type { FeaturePlan } from '../plan/plan.js';
import { cacheFile, type EngineOptions } from './options.js';

export interface Listing {
  app: DetectedApp;
  window: number | 'all';
  plans: FeaturePlan[];
  warnings: readonly string[];
}

async function keyOf(options: EngineOptions, app: DetectedApp): Promise<string> {
  const { commit, settings, kits } = options;
  const inputs = [CODE_STAMP, await kits.tip(app.kit, app.variant, options), commit, app, settings];
  return createHash('sha1').update(JSON.stringify(inputs)).digest('hex');
}

/** The last catalog, while the app's commit, the kit's tip and the settings stay. It needs no detection and no planner. */
export async function keptListing(options: EngineOptions): Promise<Listing | undefined> {
  const path = cacheFile(options, 'listing');
  if (path === undefined) return undefined;
  try {
    const { key, listing }: { key: string; listing: Listing } = deserialize(await readFile(path));
    if (key !== (await keyOf(options, listing.app))) return undefined;
    for (const warning of listing.warnings) options.onWarning?.(warning);
    return listing;
  } catch {
    // Any fault that matters is met again, and named, when the catalog is worked out afresh.
    return undefined;
  }
}

/** Works out the catalog, and keeps it for the next run. */
export async function listFeatures(options: EngineOptions, app: DetectedApp): Promise<Listing> {
  const { openUpgrader } = await import('./upgrader.js');
  const key = await keyOf(options, app);
  const upgrader = await openUpgrader(options, app);
  const listing = { app, window: upgrader.window, plans: await upgrader.catalog(), warnings: upgrader.warnings };
  const path = cacheFile(options, 'listing');
  if (path === undefined) return listing;
  // A cache that cannot be written only costs time.
  await mkdir(dirname(path), { recursive: true, mode: 0o700 })
    .then(() => writeWhole(path, serialize({ key, listing })))
    .catch(() => {});
  return listing;
}
