import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT_DIR = fileURLToPath(new URL('../..', import.meta.url));

/** Builds today's source into `dir`, laid out as the package is, and returns the path of the CLI's entry. */
export function buildCli(dir: string): string {
  mkdirSync(dir, { recursive: true });
  const tsc = join(PROJECT_DIR, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--noCheck', '--outDir', join(dir, 'dist')], { cwd: PROJECT_DIR });
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/bundle.ts', join(dir, 'dist')], { cwd: PROJECT_DIR });
  for (const file of ['package.json', 'app.yml']) cpSync(join(PROJECT_DIR, file), join(dir, file));
  symlinkSync(join(PROJECT_DIR, 'node_modules'), join(dir, 'node_modules'), 'junction');
  return join(dir, 'dist/src/cli/main.js');
}
