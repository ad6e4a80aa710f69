import { isDeepStrictEqual } from 'node:util';
import { commitFeature } from '../src/apply/commit-feature.js';
import { detectApp, openUpgrader } from '../src/engine/upgrader.js';
import type { Repository } from '../src/git/repository.js';
import type { KitCommit } from '../src/kits/history.js';
import { KITS, type Kit, type Variant } from '../src/kits/kit.js';
import { isLockfile, isManifest } from '../src/kits/paths.js';
import { codeFingerprint } from '../src/merge/fingerprint.js';
import { acceptClean, resolvePlan } from '../src/plan/resolve.js';
import { commitInstall, freshInstall, type InstalledFile } from './support/fresh-install.js';
import { argument, kitCache, repoPath } from './support/real-inputs.js';
import { BENCH_IDENTITY, borrowing } from './support/scratch-repository.js';

const COMMITS = 100;
const kits = kitCache();
const variant = (argument('variant') ?? 'main') as Variant;

/** The paths that differ. Manifests keep the owner's order, so they compare as JSON. Where the installer runs the formatters over a file, layout cannot be known and is left out. */
async function differences(
  repository: Repository,
  commit: string,
  expected: Map<string, InstalledFile>,
  formatted: Set<string>,
): Promise<string[]> {
  const tree = await repository.readTree(commit);
  const paths = [...new Set([...tree.keys(), ...expected.keys()])].filter((path) => !isLockfile(path));
  const unequal = paths.filter(
    (path) => tree.get(path)?.oid !== expected.get(path)?.oid || tree.get(path)?.mode !== expected.get(path)?.mode,
  );
  const blobs = await repository.readBlobs(
    unequal.flatMap((path) => [tree.get(path)?.oid ?? [], expected.get(path)?.oid ?? []].flat()),
  );
  return unequal.filter((path) => {
    const [got, wanted] = [
      blobs.get(tree.get(path)?.oid ?? ''),
      expected.get(path)?.content ?? blobs.get(expected.get(path)?.oid ?? ''),
    ];
    if (got && wanted && isManifest(path))
      return !isDeepStrictEqual(JSON.parse(got.toString()), JSON.parse(wanted.toString()));
    return (
      !got ||
      !wanted ||
      !formatted.has(path) ||
      codeFingerprint(path, got.toString()) !== codeFingerprint(path, wanted.toString())
    );
  });
}

async function replay(
  kit: Kit,
  repository: Repository,
  parent: KitCommit,
  commit: KitCommit,
): Promise<[outcome: string, detail?: string]> {
  const [before, after] = await Promise.all([
    freshInstall(repository, parent.sha),
    freshInstall(repository, commit.sha),
  ]);
  if (!before.has('composer.json')) return ['no app before it'];
  const formatted = new Set([...before, ...after].flatMap(([path, { content }]) => (content ? [path] : [])));
  const app = await commitInstall(repository, before);
  const options = { repository, commit: app, kits, settings: { kit, variant } };
  const detection = await detectApp(options);
  if (detection.outcome !== 'decided') return ['FAILED', detection.message];
  const upgrader = await openUpgrader(options, detection.app);
  const match = upgrader.find(commit.sha);
  if (match.outcome !== 'found') return ['FAILED', 'not found'];
  if (match.feature.kind === 'major') return ['framework bump'];

  const plan = await upgrader.plan(match.feature);
  const resolution = resolvePlan(plan, acceptClean(plan));
  const result = await commitFeature({ repository, parent: app, plan, resolution, identity: BENCH_IDENTITY });
  const wrong = await differences(repository, result, after, formatted);
  if (wrong.length === 0) return [resolution.writes.length > 0 ? 'replayed' : 'installer or lockfile only'];
  const notes = (path: string): string[] => [
    ...plan.files.flatMap((file) => (file.path === path && file.note) || []),
    ...plan.items.flatMap((item) =>
      item.path === path ? item.keys.flatMap((key) => (!key.applied && key.note) || []) : [],
    ),
  ];
  return [
    'DIFFERS',
    [
      plan.state,
      plan.answer ?? '',
      ...wrong.slice(0, 6).map((path) => `\n      ${path} ${notes(path).join(' ')}`),
    ].join(' '),
  ];
}

for (const kit of KITS.filter((name) => (argument('only') ?? name).includes(name))) {
  const { commits } = await kits.history(kit, variant);
  const repository = await borrowing(repoPath(`laravel/${kit}-starter-kit`));
  const counts: Record<string, number> = {};
  for (const commit of commits
    .slice(1)
    .slice(-COMMITS)
    .filter(({ sha }) => sha.startsWith(argument('commit') ?? ''))) {
    const [outcome, detail] = await replay(kit, repository, commits[commit.index - 1] as KitCommit, commit);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (detail !== undefined) console.log(`  ${outcome} ${kit} ${commit.sha.slice(0, 7)} ${commit.subject}: ${detail}`);
  }
  console.log(kit, counts);
}
