import { commitFeature } from '../../src/apply/commit-feature.js';
import type { Feature } from '../../src/catalog/feature.js';
import type { Upgrader } from '../../src/engine/upgrader.js';
import { writeCommit } from '../../src/git/write-commit.js';
import { acceptClean, resolvePlan } from '../../src/plan/resolve.js';
import { boxName, itemKey, stepKey, TICK_ALL, takeKey } from '../../src/render/markdown/box-keys.js';
import { fitsCatchUp } from '../../src/render/markdown/catch-up.js';
import { losslessKeys } from '../../src/render/markdown/feature-sections.js';
import type { FeatureRef, PullMarker } from '../../src/render/markdown/marker.js';
import { CATCH_UP, type Steps } from '../../src/render/markdown/pull-body.js';
import type { ReportedFeature } from '../../src/render/report.js';
import { refusal } from '../session/refusal.js';
import type { Workspace } from '../session/workspace.js';
import { decide, decidedKeys } from './ticks.js';

export type Recipe = Pick<PullMarker, 'id' | 'app' | 'features' | 'date' | 'askedAgain'>;

/** The commits for one set of ticks on one base, without lockfiles. Nothing is pushed yet. */
export interface Build {
  base: string;
  head: string;
  steps: Steps;
  boxes: Pick<PullMarker, 'ticked' | 'lossless' | 'askedAgain'>;
}

function featureAt(upgrader: Upgrader, commit: string): Feature {
  const match = upgrader.find(commit);
  if (match.outcome === 'found') return match.feature;
  const cause = `The kit's history no longer has the commit ${commit.slice(0, 7)}.`;
  throw refusal(
    'feature-gone',
    `${cause} Close this pull request, and look for the feature with \`/upgrade-kit list\`.`,
  );
}

/** A pull request keeps the kit commits that it was opened with, however the kit and its window move on. */
function featureOf(upgrader: Upgrader, { id, commits }: FeatureRef): Feature {
  const newest = commits.map((commit) => featureAt(upgrader, commit)).at(-1) as Feature;
  if (commits.length === 1 && newest.id === id) return newest;
  const named = upgrader.find(id);
  return {
    ...(named.outcome === 'found' && named.feature.kind === 'maintenance' ? named.feature : newest),
    id,
    commits,
  };
}

async function buildStep(
  workspace: Workspace,
  recipe: Recipe,
  upgrader: Upgrader,
  feature: FeatureRef,
  keys: ReadonlySet<string>,
): Promise<ReportedFeature> {
  const plan = await upgrader.plan(featureOf(upgrader, feature));
  const single = recipe.id !== CATCH_UP;
  const wanted = single ? plan.answer === null : fitsCatchUp(plan) && keys.has(stepKey(plan));
  const decisions = !wanted ? {} : single ? decide(plan, keys) : acceptClean(plan);
  const resolution = resolvePlan(plan, decisions);
  const request = { repository: workspace.repository, parent: upgrader.commit, plan, resolution };
  const commit = wanted ? await commitFeature({ ...request, identity: workspace.identity(recipe.date) }) : null;
  return { plan, resolution, decisions, commit };
}

function boxesOf(recipe: Recipe, steps: Steps, keys: ReadonlySet<string>): Build['boxes'] {
  const single = recipe.id !== CATCH_UP;
  const [first] = steps;
  const offered = single
    ? first.plan.items.flatMap((item) => [itemKey(item), takeKey(item)])
    : steps.map(({ plan }) => stepKey(plan));
  const ticked = single
    ? decidedKeys(first.plan, first.decisions)
    : steps.flatMap(({ plan, commit }) => (commit === null ? [] : [stepKey(plan)]));
  const lossless = single ? losslessKeys(first) : [];
  const stale = [...keys].filter((key) => !offered.includes(key)).map(boxName);
  // A box and the `take` of the same item share the end of their names.
  const isAnswered = (name: string): boolean =>
    ticked.map(boxName).some((one) => one.endsWith(name) || name.endsWith(one));
  const askedAgain = [...new Set([...recipe.askedAgain, ...stale])].filter((name) => !isAnswered(name));
  const all = lossless.length > 0 && lossless.every((key) => ticked.includes(key));
  return { ticked: all ? [...ticked, TICK_ALL] : ticked, lossless, askedAgain };
}

export async function build(
  workspace: Workspace,
  recipe: Recipe,
  base: string,
  keys: ReadonlySet<string>,
): Promise<Build> {
  let upgrader = await workspace.upgraderAt(base, recipe.app);
  let head = base;
  const built: ReportedFeature[] = [];
  for (const feature of recipe.features) {
    if (upgrader.commit !== head) upgrader = await upgrader.at(head);
    const step = await buildStep(workspace, recipe, upgrader, feature, keys);
    built.push(step);
    head = step.commit ?? head;
  }
  // GitHub closes a pull request that has no commit of its own.
  if (head === base) {
    const commit = { parent: base, message: 'starter-kit-upgrade: nothing chosen yet', writes: [] };
    head = await writeCommit(workspace.repository, { ...commit, identity: workspace.identity(recipe.date) });
  }
  const steps = built as unknown as Steps;
  return { base, head, steps, boxes: boxesOf(recipe, steps, keys) };
}

export function includedSteps({ steps }: Pick<Build, 'steps'>): ReportedFeature[] {
  return steps.filter(({ commit }) => commit !== null);
}
