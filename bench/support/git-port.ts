import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { AppFiles } from '../../src/engine/app-files.js';
import type { KitHistory, Step } from '../../src/kits/history.js';
import { isLockfile, withBolt } from '../../src/kits/paths.js';
import { scratchDir } from './real-inputs.js';

const dir = scratchDir();

function mergesCleanly(versions: readonly Buffer[]): boolean {
  const paths = versions.map((content, index) => {
    writeFileSync(join(dir, String(index)), content);
    return join(dir, String(index));
  });
  return spawnSync('git', ['merge-file', '--stdout', ...paths], { stdio: 'ignore' }).status === 0;
}

/**
 * Whether `git merge-file` brings every file of a commit into the app without a conflict, as template updaters do.
 * It is spared the installer's files, lockfiles and bolts in names, and nothing checks that its result works.
 */
export async function gitPorts(history: KitHistory, files: AppFiles, steps: readonly Step[]): Promise<boolean> {
  const inApp = (path: string): string => (files.has(withBolt(path)) ? withBolt(path) : path);
  const relevant = steps.filter(({ before, after }) => !isLockfile((before ?? after)?.path ?? ''));
  await files.load(relevant.map(({ before, after }) => inApp((before ?? after)?.path ?? '')));
  return relevant.every(({ before, after }) => {
    const ours = files.bytes(inApp((before ?? after)?.path ?? ''));
    const [base, theirs] = [before, after].map((version) => history.bytes(version?.oid ?? '') ?? Buffer.alloc(0));
    if (!ours || !base || !theirs) return !before || !after;
    return after ? mergesCleanly([ours, base, theirs]) : ours.equals(base);
  });
}
