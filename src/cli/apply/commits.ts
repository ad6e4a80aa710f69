import { catchUp } from '../../apply/catch-up.js';
import { commitFeature } from '../../apply/commit-feature.js';
import type { Feature } from '../../catalog/feature.js';
import type { Decisions, FeaturePlan } from '../../plan/plan.js';
import { acceptClean, resolvePlan } from '../../plan/resolve.js';
import { terminalLine } from '../../render/escape.js';
import type { ReportedFeature } from '../../render/report.js';
import { Interrupted } from '../outcome.js';
import { itemText } from '../text/plan.js';
import { count } from '../text/wording.js';
import type { ApplyRun } from './run.js';
import { recapText } from './select.js';
import { walkThrough } from './walk.js';

/** Commits that are stored, and that no branch points to yet. */
export interface Commits {
  head: string;
  /** What the branch is named after. */
  name: string;
  features: ReportedFeature[];
  /** What a catch-up could not bring in whole. */
  left: FeaturePlan[];
  /** The owner stopped before the last feature. */
  interrupted: boolean;
}

function noDecisions(): Decisions {
  return {};
}

async function decisionsFor(run: ApplyRun, plan: FeaturePlan, parent: string): Promise<Decisions> {
  const { dialogue, repository } = run;
  const given = run.options.acceptClean ? acceptClean(plan) : {};
  if (dialogue === null) return given;
  const readFile = async (path: string): Promise<Buffer | null> => {
    const result = await repository.tryRun(['cat-file', 'blob', `${parent}:${path}`]);
    return result.code === 0 ? result.stdout : null;
  };
  return walkThrough({ plan, dialogue, editor: await run.worktree.editor(), readFile }, given);
}

async function commitOne(run: ApplyRun, feature: Feature, parent: string): Promise<ReportedFeature> {
  const { repository, identity } = run;
  run.output.progress(`Planning ${feature.id}`);
  const upgrader = parent === run.commit ? run.upgrader : await run.upgrader.at(parent);
  const plan = await upgrader.plan(feature);
  const decisions = plan.answer === null ? await decisionsFor(run, plan, parent) : {};
  const resolution = resolvePlan(plan, decisions);
  const empty = plan.answer !== null || resolution.writes.length === 0;
  const commit = empty ? null : await commitFeature({ repository, parent, plan, resolution, identity });
  return { plan, decisions, resolution, commit };
}

/** Oldest first, each planned on the commit before it. When the owner stops, the finished ones are kept. */
export async function commitFeatures(run: ApplyRun, features: Feature[]): Promise<Commits> {
  const commits: Commits = { head: run.commit, name: '', features: [], left: [], interrupted: false };
  try {
    for (const feature of run.upgrader.inOrder(features)) {
      run.signal.throwIfAborted();
      const done = await commitOne(run, feature, commits.head);
      commits.features.push(done);
      if (done.commit === null) continue;
      commits.head = done.commit;
      commits.name ||= feature.id;
    }
  } catch (error) {
    if (!(error instanceof Interrupted) || commits.head === run.commit) throw error;
    commits.interrupted = true;
  }
  return commits;
}

async function catchUpWith(run: ApplyRun, decide: (plan: FeaturePlan) => Decisions): Promise<Commits> {
  const { upgrader, repository, identity } = run;
  const watched = (plan: FeaturePlan): Decisions => {
    run.signal.throwIfAborted();
    run.output.progress(`Planning ${plan.feature.id}`);
    return decide(plan);
  };
  const { head, steps, left } = await catchUp({ upgrader, repository, identity, decide: watched });
  return {
    head,
    name: 'catch-up',
    features: steps.map((step) => ({ ...step, decisions: decide(step.plan) })),
    left,
    interrupted: false,
  };
}

/** Null when the owner says no. In a terminal, every diff that needs a yes is shown before one question. */
export async function commitCatchUp(run: ApplyRun): Promise<Commits | null> {
  const { dialogue, options } = run;
  if (dialogue === null) return catchUpWith(run, options.acceptClean ? acceptClean : noDecisions);

  const all = await catchUpWith(run, acceptClean);
  if (all.features.length === 0) return all;
  const { style } = dialogue;
  const plans = all.features.map(({ plan }) => plan);
  const asking = plans.filter(({ items }) => items.length > 0);
  for (const plan of asking) {
    const items = plan.items.map((item) => itemText(plan, item, style));
    dialogue.show([style.bold(terminalLine(plan.feature.title)), ...items].join('\n'));
  }
  dialogue.show(recapText(`${count(plans.length, 'feature')} can be brought in whole:`, plans, style));
  if (asking.length === 0) return (await dialogue.confirm('Go ahead?', true)) ? all : null;

  const choice = await dialogue.choose('Go ahead?', [
    { value: 'automatic', label: 'Only with those that need no yes' },
    { value: 'all', label: 'With all of them', hint: 'a yes to every diff above' },
    { value: 'none', label: 'No' },
  ]);
  if (choice === 'none') return null;
  return choice === 'all' ? all : catchUpWith(run, noDecisions);
}
