import { lstat, rm, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { isMap, parseDocument } from 'yaml';
import { isSafePath } from '../git/write-commit.js';
import { readResult } from '../sandbox/read-result.js';
import type { CommitFiles } from './commit-files.js';

/** Yarn has no switch that turns plugins off, so they are taken out of the sandbox's copy of its settings. */
export async function disarmYarn(files: CommitFiles, exportDir: string): Promise<void> {
  for (const path of files.tree.keys()) {
    if (posix.basename(path) !== '.yarnrc.yml' || !isSafePath(path)) continue;
    const file = join(exportDir, path);
    if (!(await lstat(file).catch(() => null))) continue;
    const settings = parseDocument((await readResult(exportDir, path))?.toString() ?? '', { schema: 'failsafe' });
    const usable = settings.errors.length === 0 && isMap(settings.contents);
    if (usable) settings.delete('plugins');
    await rm(file, { recursive: true });
    await writeFile(file, usable ? settings.toString() : '', { flag: 'wx' });
  }
}
