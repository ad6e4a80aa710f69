import { openUpgrader } from '../../engine/upgrader.js';
import { UpgradeKitError } from '../../errors.js';
import type { FeaturePlan } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import { isCatchUp, splitNames } from '../names.js';
import type { ApplyOptions } from '../options.js';
import { errorOutcome, Interrupted, type Outcome } from '../outcome.js';
import { promisesText } from '../text/catalog.js';
import { appName } from '../text/wording.js';
import type { AppContext } from '../with-app.js';
import { type Commits, commitCatchUp, commitFeatures } from './commits.js';
import { chooseDestination } from './destination.js';
import { Dialogue } from './dialogue.js';
import { finish } from './finish.js';
import { cleanWorktree, commitIdentity } from './preflight.js';
import { offerCopy } from './report-file.js';
import { appliedDocument, ending, NOTHING_APPLIED } from './result.js';
import type { ApplyRun } from './run.js';
import { namedFeatures, pickFeatures, recapText } from './select.js';
import { summaryText } from './summary.js';

const DECLINED: Outcome = { exit: 'done', document: NOTHING_APPLIED, text: 'Nothing was changed.' };
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Whether to ask. Without a terminal, only a flag can stand in for the owner's yes. */
function mayAsk(names: readonly string[], { yes, acceptClean }: ApplyOptions): boolean {
  if (!yes && process.stdin.isTTY && process.stderr.isTTY) return true;
  if (names.length === 0) {
    const advice = 'Name them, as in `upgrade-kit apply toast --yes`, or give catch-up.';
    throw new UpgradeKitError(
      'usage',
      'usage',
      `Features can be picked from a list only in a terminal, without --yes. ${advice}`,
    );
  }
  if (yes || acceptClean) return false;
  const advice = 'Add --yes to apply what needs no decision, and --accept-clean for all that loses none of your text.';
  throw new UpgradeKitError('refused', 'no-terminal', `There is no terminal to ask in. ${advice}`);
}

/** Null when the owner says no at the recap. */
async function commitChosen(run: ApplyRun, names: readonly string[]): Promise<Commits | null> {
  const { upgrader, dialogue, destination } = run;
  if (isCatchUp(names)) return commitCatchUp(run);
  const picking = dialogue !== null && names.length === 0;
  const features = picking ? await pickFeatures(upgrader, dialogue) : await namedFeatures(upgrader, names, dialogue);
  if (dialogue !== null && features.length > 0) {
    const plans: FeaturePlan[] = [];
    for (const feature of upgrader.inOrder(features)) plans.push(await upgrader.plan(feature));
    const where = terminalLine(destination.resumed ?? `a new branch from ${destination.previous}`);
    dialogue.show(recapText(`To apply on ${where}, one commit each:`, plans, dialogue.style));
    if (plans.some(({ answer }) => answer === null) && !(await dialogue.confirm('Go ahead?', true))) return null;
  }
  return commitFeatures(run, features);
}

async function upgrade(
  context: AppContext,
  names: string[],
  options: ApplyOptions,
  signal: AbortSignal,
): Promise<Outcome> {
  const { output, app } = context;
  const worktree = await cleanWorktree(context);
  const dialogue = mayAsk(names, options) ? new Dialogue(output, signal) : null;
  dialogue?.show(`${dialogue.style.bold(appName(app))}\n\n${promisesText(dialogue.style)}`);
  const destination = await chooseDestination(worktree, context.commit, dialogue);
  if (destination === null) return DECLINED;

  const identity = await commitIdentity(worktree, context);
  const upgrader = await openUpgrader(context.engine, app);
  const run = { ...context, options, upgrader, worktree, identity, destination, dialogue, signal };
  const commits = await commitChosen(run, names);
  if (commits === null) return DECLINED;

  const applied = await finish(run, commits);
  const result = { ...ending(applied), document: appliedDocument(applied) };
  if (dialogue === null) return { ...result, text: summaryText(applied, destination.previous, output.style) };

  dialogue.show(summaryText(applied, destination.previous, dialogue.style));
  const copy = applied.report === null || applied.interrupted ? null : await offerCopy(run, applied.report);
  return { ...result, text: copy === null ? '' : `Copied to ${terminalLine(copy)}. It is not committed.` };
}

export async function apply(context: AppContext, args: readonly string[], options: ApplyOptions): Promise<Outcome> {
  // Left to itself, Node would die at once, and a package manager's half-written lockfile would stay behind.
  const controller = new AbortController();
  const stop = (): void => controller.abort(new Interrupted());
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await upgrade(context, splitNames(args), options, controller.signal);
  } catch (error) {
    const outcome = errorOutcome(controller.signal.aborted ? new Interrupted() : error);
    return { ...outcome, document: { ...NOTHING_APPLIED, ...outcome.document } };
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
