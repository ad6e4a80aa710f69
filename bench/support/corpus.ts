import type { Detection } from '../../src/detect/detection.js';
import type { EngineOptions } from '../../src/engine/options.js';
import { detectApp } from '../../src/engine/upgrader.js';
import type { KitCache } from '../../src/kits/cache.js';
import { type CorpusApp, repoPath } from './real-inputs.js';
import { borrowing } from './scratch-repository.js';

export interface OpenedApp {
  options: EngineOptions;
  detection: Detection;
}

/** The app at its pinned commit, with no settings, in a repository that may be written. */
export async function openCorpusApp(app: CorpusApp, kits: KitCache, window?: 'all'): Promise<OpenedApp> {
  const options = { repository: await borrowing(repoPath(app.repo)), commit: app.head, kits, settings: { window } };
  return { options, detection: await detectApp(options) };
}

export function percent(part: number, whole: number): string {
  return `${part} of ${whole} (${((100 * part) / Math.max(1, whole)).toFixed(1)}%)`;
}
