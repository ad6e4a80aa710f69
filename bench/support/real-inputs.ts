import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { KitCache } from '../../src/kits/cache.js';

/** The value that follows a flag on the command line. */
export function argument(name: string): string | undefined {
  const at = process.argv.indexOf(`--${name}`);
  return at < 0 ? undefined : process.argv[at + 1];
}

function requiredPath(name: string, meaning: string): string {
  const path = argument(name);
  if (path !== undefined && existsSync(path)) return resolve(path);
  console.error(`Give --${name} <path>: ${meaning}. See docs/benchmarks.md.`);
  return process.exit(2);
}

export function reposDir(): string {
  return requiredPath('repos', 'a folder with a git directory <owner>+<name>/repo for each kit and app');
}

/** The git directory of `owner/name`. */
export function repoPath(repository: string): string {
  return join(reposDir(), repository.replace('/', '+'), 'repo');
}

/** The value for UPGRADE_KIT_UPSTREAM. */
export function upstream(): string {
  return repoPath('laravel/{kit}-starter-kit');
}

/** A new folder that goes when the process ends. */
export function scratchDir(): string {
  const dir = mkdtempSync(join(tmpdir(), 'upgrade-kit-bench-'));
  process.setMaxListeners(0).once('exit', () => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** In the folder that `--data` names, which saves reading the kits' histories on the next run. */
export function kitCache(): KitCache {
  return new KitCache({ dataDir: argument('data') ?? scratchDir(), upstream: upstream() });
}

/** The rows of a tab-separated file in the folder that `--corpus` names, by the header's names. */
export function corpusTable<Row>(name: string): Row[] {
  const dir = requiredPath('corpus', 'a folder with apps.tsv and change-kinds.tsv');
  const [header = [], ...rows] = readFileSync(join(dir, name), 'utf8')
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((column, index) => [column, row[index] ?? ''])) as Row);
}

export interface CorpusApp {
  repo: string;
  head: string;
  subdir: string;
  kit: string;
  variant: string;
}

/** Every app, or those whose name holds one of the comma-separated words after `--only`. */
export function corpusApps(): CorpusApp[] {
  const words = (argument('only') ?? '').split(',');
  return corpusTable<CorpusApp>('apps.tsv').filter(({ repo }) => words.some((word) => repo.includes(word)));
}
