import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Repository } from '../git/repository.js';
import type { KitCache } from '../kits/cache.js';
import type { Kit, Variant } from '../kits/kit.js';

/** The settings that change what the engine decides. */
export interface EngineSettings {
  kit?: Kit;
  variant?: Variant;
  root?: string;
  window?: number | 'all';
  /** Feature names to leave out of the catalog and of catch-up. */
  ignore?: readonly string[];
  /** Globs of files that are never changed. */
  protect?: readonly string[];
  untouched?: 'apply' | 'ask';
}

export interface EngineOptions {
  repository: Repository;
  /** The full id of the app's commit to plan against. */
  commit: string;
  kits: KitCache;
  settings: EngineSettings;
  /** False when the front end may not push workflow files: they are then listed and skipped. */
  workflowsWritable?: boolean;
  /** Where to keep merges and the catalog for the next run. They hold the owner's code, so a server leaves this unset. */
  mergeCacheDir?: string;
  /** Called before each step that can take long. */
  onProgress?: (message: string) => void;
  /** Called for what does not stop the work, such as a kit that could not be refreshed. */
  onWarning?: (message: string) => void;
}

/** Where results about this repository are kept, if anywhere. */
export function cacheFile({ mergeCacheDir, repository }: EngineOptions, ending: string): string | undefined {
  return mergeCacheDir && join(mergeCacheDir, `${createHash('sha1').update(repository.dir).digest('hex')}.${ending}`);
}
