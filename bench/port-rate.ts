import { AppFiles } from '../src/engine/app-files.js';
import { openUpgrader } from '../src/engine/upgrader.js';
import type { Tree } from '../src/git/repository.js';
import type { KitHistory } from '../src/kits/history.js';
import type { FeaturePlan } from '../src/plan/plan.js';
import { acceptClean, resolvePlan } from '../src/plan/resolve.js';
import { openCorpusApp, percent } from './support/corpus.js';
import { gitPorts } from './support/git-port.js';
import { corpusApps, kitCache } from './support/real-inputs.js';

const isVerbose = process.argv.includes('--verbose');

/** The kit commit that shares most files, byte for byte, with the app's tree; the newest of equals. */
function bestMatch(history: KitHistory, tree: Tree): number {
  const blobs = new Set([...tree.values()].map(({ oid }) => oid));
  let shared = 0;
  const scores = history.commits.map(({ steps }) => {
    for (const { before, after } of steps)
      shared += Number(blobs.has(after?.oid ?? '')) - Number(blobs.has(before?.oid ?? ''));
    return shared;
  });
  return scores.lastIndexOf(Math.max(...scores));
}

const CAUSES: readonly [RegExp, string][] = [
  [/written for|It replaces/, 'written for Fortify, Wayfinder or another base that the app lacks'],
  [/You changed the same code|You changed it too|binary/, 'the owner changed the same code'],
  [/rewrite of this file|never brought along|needs \w+ \d+\./, "a file builds on a major bump's rewrite"],
  [/came with|builds on|does not fit/, 'an earlier change that it needs does not fit'],
  [/takes away/, 'it removes something that the app still uses'],
  [/It needs|It uses|It calls/, 'it needs something that the owner removed or changed'],
  [/of your own|of this name|take over|JavaScript/, 'the app has its own version of a new file'],
  [/Delete it/, 'it deletes a customized file'],
  [/too many/, 'over 50 customized files'],
];

function reasonsOf(plan: FeaturePlan): string[] {
  return [
    ...plan.items.filter(({ lossless }) => !lossless).map(({ path, summary }) => `${path}: ${summary}`),
    plan.answer ?? '',
  ];
}

/** Undefined when all of the feature arrives under --accept-clean. */
function causeOfFailure(plan: FeaturePlan): string | undefined {
  const isOffered = plan.state === 'automatic' || plan.state === 'needs-ticks';
  if (isOffered && plan.hasNoPlace) return 'changes only code that the app does not have';
  if (isOffered && resolvePlan(plan, acceptClean(plan)).complete) return undefined;
  if (plan.state === 'blocked') return 'blocked by a major bump';
  if (plan.state === 'present') return 'present already';
  if (plan.state === 'not-applicable') return 'changes only code that the app does not have';
  return CAUSES.find(([pattern]) => reasonsOf(plan).some((reason) => pattern.test(reason)))?.[1] ?? 'other';
}

const kits = kitCache();
const cases: { byGit: boolean; cause: string | undefined }[] = [];
for (const app of corpusApps()) {
  const { options, detection } = await openCorpusApp(app, kits, 'all');
  if (detection.outcome !== 'decided') continue;
  const upgrader = await openUpgrader(options, detection.app);
  const history = await kits.history(detection.app.kit, detection.app.variant);
  const files = new AppFiles(
    options.repository,
    app.head,
    detection.app.root,
    await options.repository.readTree(app.head),
  );
  const own: typeof cases = [];
  for (const commit of history.commits.slice(bestMatch(history, files.tree) + 1)) {
    const feature = upgrader.features.find(
      ({ commits, kind }) => commits[0] === commit.sha && (kind === 'feature' || kind === 'fix'),
    );
    if (!feature) continue;
    const plan = await upgrader.plan(feature);
    const result = { byGit: await gitPorts(history, files, commit.steps), cause: causeOfFailure(plan) };
    own.push(result);
    if (isVerbose)
      console.log(
        [app.repo, feature.id, result.byGit ? 'git' : '-', result.cause ?? 'ported', ...reasonsOf(plan)].join('\t'),
      );
  }
  console.log(
    `${app.repo}: ${own.length} cases, git ${own.filter(({ byGit }) => byGit).length}, upgrade-kit ${own.filter(({ cause }) => !cause).length}`,
  );
  cases.push(...own);
}

function report(title: string, counted: typeof cases): void {
  const [byGit, ported] = [counted.filter((one) => one.byGit).length, counted.filter(({ cause }) => !cause).length];
  console.log(
    `\n${title}\n  git merge-file: ${percent(byGit, counted.length)}\n  upgrade-kit:    ${percent(ported, counted.length)}`,
  );
  console.log(`  ratio:          ${(ported / byGit).toFixed(2)}`);
}

report('All cases; one that the app has already is not counted as ported by upgrade-kit', cases);
report(
  'Without the cases that the app has already',
  cases.filter(({ cause }) => cause !== 'present already'),
);
console.log('\nNot ported, by first cause (in brackets: how many of them git merges without a conflict)');
const causes = [...new Set(cases.flatMap(({ cause }) => cause ?? []))].map((cause) =>
  cases.filter((one) => one.cause === cause),
);
for (const group of causes.sort((a, b) => b.length - a.length)) {
  console.log(
    `  ${String(group.length).padStart(4)} ${group[0]?.cause} (${group.filter(({ byGit }) => byGit).length})`,
  );
}
