import { earlierChangesIn } from '../../apply/commit-feature.js';
import type { FeaturePlan } from '../../plan/plan.js';
import { terminalLine, terminalText } from '../../render/escape.js';
import { type ReportedFeature, shellWord } from '../../render/report.js';
import type { CheckComparison, Verification } from '../../verify/verification.js';
import { cautionLines } from '../text/plan.js';
import type { Style } from '../text/style.js';
import { count, itemName, itemNames, STATE_NAMES, stateText } from '../text/wording.js';
import type { Applied } from './finish.js';
import { lockfileLines } from './lockfiles.js';

const MIGRATION_ADVICE =
  'Migrations changed. Run `php artisan migrate:status` before you migrate a database with data.';

function indented(output: string): string {
  return terminalText(output).trimEnd().replace(/^/gm, '    ');
}

/** What else is in the commit, and the kit's later fixes to it. */
function relatedLines({ plan, resolution }: ReportedFeature, all: readonly ReportedFeature[]): string[] {
  const earlier = earlierChangesIn(plan.items, resolution);
  const isTaken = (id: string): boolean =>
    all.some((other) => other.plan.feature.id === id && other.resolution.complete);
  return [
    ...(earlier.length > 0 ? [`With parts of earlier changes: ${earlier.map(({ title }) => title).join('; ')}`] : []),
    ...plan.feature.followUps.map(({ id }) =>
      isTaken(id) ? `Fixed later by ${id}, which is applied too.` : `Fixed later by ${id}: upgrade-kit plan ${id}`,
    ),
  ];
}

function featureText(feature: ReportedFeature, all: readonly ReportedFeature[], style: Style): string {
  const { plan, resolution, decisions, commit } = feature;
  const title = `${style.bold(terminalLine(plan.feature.title))} (${plan.feature.id})`;
  if (plan.answer !== null)
    return `${title}: ${STATE_NAMES[plan.state]}\n${style.wrap(terminalLine(plan.answer), '  ')}`;

  const extent = resolution.complete ? style.green('applied') : style.yellow('partly applied');
  const done = `${extent}, ${count(resolution.writes.length, 'file')} in ${commit?.slice(0, 7)}`;
  const undone = plan.items.filter(({ id }) => (decisions[id]?.choice ?? 'keep') === 'keep');
  const awaited = resolution.waiting.map(({ waitsFor }) => itemNames(plan, waitsFor));
  const waitingLine = (names: string): string =>
    `Waiting for ${names}: ${resolution.waiting.flatMap(({ path }, index) => (awaited[index] === names ? path : [])).join(', ')}`;
  const skipped = plan.files.filter(({ action, status }) => action === 'skip' && status !== 'already-present');
  const lines = [
    ...(commit === null ? [] : relatedLines(feature, all)),
    ...undone.map((item) => `${item.kind === 'hand' ? 'To merge by hand' : 'Left undone'}: ${itemName(item)}`),
    ...[...new Set(awaited)].map(waitingLine),
    ...skipped.map(({ path, note, reason }) => `Skipped: ${path}. ${note ?? reason ?? ''}`),
  ];
  return [
    `${title}: ${commit === null ? style.yellow('nothing applied') : done}`,
    ...(commit === null ? [] : cautionLines(plan, style, '  ')),
    ...lines.map((line) => style.wrap(terminalLine(line), '  ', '    ')),
  ].join('\n');
}

function leftText(left: readonly FeaturePlan[], style: Style): string {
  const ids = (reason: string): string[] => left.flatMap((plan) => (stateText(plan) === reason ? plan.feature.id : []));
  const reasons = [...new Set(left.map(stateText))];
  const lines = reasons.map((reason) => style.wrap(`${reason}: ${ids(reason).join(', ')}`, '  ', '    '));
  return lines.length === 0 ? '' : [style.bold(`Left out (${left.length})`), ...lines].join('\n');
}

function checkText({ name, note, outcome, output, logs }: CheckComparison, style: Style): string[] {
  const lines = [style.wrap(terminalLine(`${name} ${note}`), '  ', '    ')];
  if (outcome === 'regressed' && output !== null) lines.push(indented(output));
  if (logs?.after) lines.push(style.dim(`    Log: ${terminalLine(logs.after)}`));
  return lines;
}

function verificationText({ result, summary, checks }: Verification, style: Style): string {
  const paint = { PASS: style.green, REGRESSED: style.red }[result as string] ?? style.yellow;
  const notable = checks.filter(({ outcome }) => outcome !== 'passed').flatMap((check) => checkText(check, style));
  return [paint(style.bold(`Checks: ${result}`)), style.wrap(terminalLine(summary), '  '), ...notable].join('\n');
}

function lockfilesText({ lockfiles }: Applied, style: Style): string {
  const lines = lockfileLines(lockfiles).map((line) => style.wrap(terminalLine(line), '  '));
  const outputs = lockfiles.reports.flatMap(({ output }) => (output === null ? [] : indented(output)));
  return lines.length === 0 ? '' : [style.bold('Lockfiles'), ...lines, ...outputs].join('\n');
}

function branchText({ verification, report }: Applied, branch: string, previous: string, style: Style): string {
  const [ours, theirs] = [branch, previous].map((name) => terminalLine(shellWord(name)));
  const advice = [
    'To undo the last commit: git revert HEAD. If the check still fails, revert the one before it too.',
    `To find the commit at fault: git bisect start ${ours} ${theirs}`,
  ];
  return [
    `You are now on ${style.bold(terminalLine(branch))}.`,
    ...(verification.result === 'REGRESSED' ? advice : []),
    `To discard it all: git checkout ${theirs} && git branch -D ${ours}`,
    `Report: ${terminalLine(report ?? '')}`,
  ].join('\n');
}

function hints({ features, left }: Applied, style: Style): string {
  const unanswered = features.some(({ plan, decisions }) => plan.items.some((i) => i.lossless && !decisions[i.id]));
  const byHand = features.filter(({ plan, resolution }) => plan.state === 'needs-hand' && !resolution.complete);
  const migrated = features.some(({ plan, resolution }) =>
    plan.items.some(({ kind, path }) => kind === 'migration' && resolution.writes.some((write) => write.path === path)),
  );
  const lines = [
    migrated && MIGRATION_ADVICE,
    (unanswered || left.some(({ state, equivalents }) => state === 'needs-ticks' && !equivalents?.length)) &&
      'Some changes need a yes. Run apply in a terminal to be asked, or add --accept-clean.',
    byHand.length > 0 && `To see what is left: upgrade-kit plan ${byHand.map(({ plan }) => plan.feature.id).join(',')}`,
  ];
  return lines.flatMap((line) => (line ? style.wrap(line) : [])).join('\n');
}

export function summaryText(applied: Applied, previous: string, style: Style): string {
  const { branch } = applied;
  const ending =
    branch === null
      ? ['Nothing was committed.']
      : [
          lockfilesText(applied, style),
          verificationText(applied.verification, style),
          branchText(applied, branch, previous, style),
        ];
  const features = applied.features.map((feature) => featureText(feature, applied.features, style)).join('\n');
  return [features, leftText(applied.left, style), hints(applied, style), ...ending].filter(Boolean).join('\n\n');
}
