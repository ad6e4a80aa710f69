// A warm `upgrade-kit list`, whole process, beside the reference's pre-filter on the same app and the same 100 commits.
// Usage: npx tsx bench/list-speed.ts --repos <dir> --corpus <dir> [--only <app>] [--runs <n>].
// Needs bash and GNU time.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repository } from '../src/git/repository.js';
import { git } from '../src/git/run.js';
import { buildCli } from '../test/support/build.js';
import { enlarge } from './support/enlarge.js';
import { argument, type CorpusApp, corpusApps, repoPath, scratchDir, upstream } from './support/real-inputs.js';

const LARGE_APP = 'deskhq/the-desk';
const APPS = [LARGE_APP, 'BostjanOb/MoneyCloud', 'Barata-Ribeiro/MediCore', 'techenby/sunny'];
const CLASSIFIER = 'laravel/skills/starter-kit-upgrade/scripts/classify_feature.sh';
const PRE_FILTER = 'set -e; for sha in $(git -C "$2" rev-list -100 HEAD); do bash "$1" "$2" "$sha" "$3"; done';
const AUTHOR = ['-c', 'user.name=Benchmark', '-c', 'user.email=benchmark@example.com'];
const RUNS = Number(argument('runs') ?? 7);
const LOOKS = ['first', 'new commit', 'same commit'] as const;

type Look = (typeof LOOKS)[number];

interface Measurement {
  seconds: number;
  /** The largest process's peak, git's included. */
  megabytes: number;
  output: string;
}

const apps = corpusApps().filter(({ repo }) => APPS.includes(repo));
const work = scratchDir();
const entry = buildCli(join(work, 'package'));
const env = { ...process.env, UPGRADE_KIT_UPSTREAM: upstream(), UPGRADE_KIT_DATA_DIR: join(work, 'data') };

function measure(...command: string[]): Measurement {
  const usage = join(work, 'usage');
  const started = performance.now();
  const result = spawnSync('time', ['-f', '%M', '-o', usage, ...command], { env, encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== 0) throw new Error(`${command.join(' ')} failed: ${result.error ?? result.stderr}`);
  return { seconds, megabytes: Number(readFileSync(usage, 'utf8')) / 1024, output: result.stdout };
}

/** The kit is always cached. At `first` nothing of the app is remembered; at a `new commit`, its earlier merges are. */
function list(dir: string, look: Look): Measurement {
  if (look === 'first') rmSync(join(env.UPGRADE_KIT_DATA_DIR, 'merges'), { recursive: true, force: true });
  if (look === 'new commit')
    execFileSync('git', [...AUTHOR, 'commit', '--quiet', '--allow-empty', '--message', 'Go on'], { cwd: dir });
  return measure(process.execPath, entry, 'list', '--json', '-C', dir);
}

/** The median time and the highest peak of each app. The apps take turns, so that load on the machine hits all alike. */
function warmLists(dirs: readonly string[], look: Look): Measurement[] {
  for (const dir of dirs) list(dir, 'same commit');
  const rounds = Array.from({ length: RUNS }, () => dirs.map((dir) => list(dir, look)));
  return dirs.map((_, index) => {
    const runs = rounds.flatMap((round) => round[index] ?? []).sort((a, b) => a.seconds - b.seconds);
    return { ...(runs[RUNS >> 1] as Measurement), megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
  });
}

async function checkOut(name: string, revision: string): Promise<string> {
  const dir = mkdtempSync(join(work, 'checkout-'));
  await git(['clone', '--quiet', '--shared', '--no-checkout', repoPath(name), dir]);
  await git(['checkout', '--quiet', '--detach', revision], { cwd: dir });
  return dir;
}

async function fileCount(dir: string): Promise<number> {
  return (await new Repository(dir).readTree('HEAD')).size;
}

async function againstReference({ repo, head, kit, variant }: CorpusApp, classifier: string): Promise<object[]> {
  const dir = await checkOut(repo, head);
  const kitDir = await checkOut(`laravel/${kit}-starter-kit`, `origin/${variant}`);
  const reference = measure('bash', '-c', PRE_FILTER, 'bash', classifier, kitDir, dir);
  const files = await fileCount(dir);
  return LOOKS.flatMap((look) =>
    warmLists([dir], look).map(({ seconds, megabytes }) => ({
      app: repo,
      files,
      look,
      'reference (s)': reference.seconds.toFixed(1),
      'list (s)': seconds.toFixed(2),
      'times as fast': (reference.seconds / seconds).toFixed(1),
      'peak (MB)': megabytes.toFixed(0),
    })),
  );
}

async function tenTimesTheFiles({ repo, head }: CorpusApp): Promise<object[]> {
  const dirs = [await checkOut(repo, head), await checkOut(repo, head)] as const;
  await enlarge(dirs[1], 10);
  const counts = await Promise.all(dirs.map(fileCount));
  return LOOKS.flatMap((look) =>
    warmLists(dirs, look).map(({ seconds, megabytes, output }, index, [plain]) => ({
      files: counts[index],
      look,
      entries: JSON.parse(output).features.length,
      'list (s)': seconds.toFixed(2),
      'times as long': (seconds / (plain as Measurement).seconds).toFixed(2),
      'peak (MB)': megabytes.toFixed(0),
    })),
  );
}

const classifier = join(work, 'classify.sh');
writeFileSync(classifier, await git(['show', `HEAD:${CLASSIFIER}`], { cwd: repoPath('laravel/agent-skills') }));
const rows: object[] = [];
for (const app of apps) rows.push(...(await againstReference(app, classifier)));
console.table(rows);
for (const app of apps.filter(({ repo }) => repo === LARGE_APP)) console.table(await tenTimesTheFiles(app));
