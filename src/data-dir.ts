import { resolve } from 'node:path';
import envPaths from 'env-paths';

/** The folder for the kit cache, work folders and the embedded queue. */
export function dataDir(env: NodeJS.ProcessEnv = process.env): string {
  return resolve(env.UPGRADE_KIT_DATA_DIR || envPaths('upgrade-kit', { suffix: '' }).data);
}
