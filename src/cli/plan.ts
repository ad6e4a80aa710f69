import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { catchUp } from '../apply/catch-up.js';
import { openUpgrader } from '../engine/upgrader.js';
import { UpgradeKitError } from '../errors.js';
import { Repository } from '../git/repository.js';
import { Worktree } from '../git/worktree.js';
import type { FeaturePlan } from '../plan/plan.js';
import { FALLBACK_IDENTITY } from './apply/preflight.js';
import { planDocument } from './documents.js';
import { foundFeatures, isCatchUp, matchNames, nameQuestion, splitNames } from './names.js';
import type { PlanOptions } from './options.js';
import type { Outcome } from './outcome.js';
import { planText } from './text/plan.js';
import type { Style } from './text/style.js';
import type { AppContext } from './with-app.js';

/** Each step of a catch-up is planned on a commit of the one before. Those commits go to a scratch folder. */
async function planCatchUp({ engine, app, repository: real }: AppContext): Promise<FeaturePlan[]> {
  const objects = resolve(real.dir, (await real.run(['rev-parse', '--git-path', 'objects'])).toString().trim());
  const scratch = await mkdtemp(join(tmpdir(), 'upgrade-kit-plan-'));
  try {
    const env = { GIT_OBJECT_DIRECTORY: scratch, GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(objects) };
    const repository = new Repository(real.dir, { env });
    const upgrader = await openUpgrader({ ...engine, repository }, app);
    const { steps } = await catchUp({ upgrader, repository, identity: FALLBACK_IDENTITY });
    return steps.map((step) => step.plan);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

function planOutcome(plans: readonly FeaturePlan[], style: Style, options: PlanOptions, question?: string): Outcome {
  const text = plans.map((plan) => planText(plan, style, options)).join(`\n\n${style.dim('─'.repeat(40))}\n\n`);
  const document = { features: plans.map(planDocument) };
  if (question !== undefined) return { exit: 'refused', document, text, problem: question };
  return { exit: 'done', document, text: text || 'No feature can be brought in whole.' };
}

export async function plan(context: AppContext, args: readonly string[], options: PlanOptions): Promise<Outcome> {
  const { style } = context.output;
  const names = splitNames(args);
  if (names.length === 0) throw new UpgradeKitError('usage', 'usage', 'Name a feature, as in: upgrade-kit plan toast');
  if (context.location.hasCheckout && (await new Worktree(context.location).changes()).length > 0) {
    context.output.warn('This is the plan for your last commit. It does not see your uncommitted changes.');
  }
  if (isCatchUp(names)) return planOutcome(await planCatchUp(context), style, options);

  const upgrader = await openUpgrader(context.engine, context.app);
  const matches = matchNames(upgrader, names);
  const plans: FeaturePlan[] = [];
  for (const feature of foundFeatures(matches)) plans.push(await upgrader.plan(feature));
  return planOutcome(plans, style, options, nameQuestion(matches));
}
