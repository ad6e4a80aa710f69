import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan } from '../../plan/plan.js';
import { commitText, markdownText } from '../escape.js';
import { type Report, type ReportedFeature, renderReport, revertAdvice } from '../report.js';
import type { Page } from './budget.js';
import { catchUpIntro, catchUpSections } from './catch-up.js';
import { renderChecks, renderLockfiles } from './checks.js';
import { featureSections } from './feature-sections.js';
import { commandsAndPromises } from './help.js';
import type { PullMarker, ShownChecks } from './marker.js';
import { alert, count, featureName, folded, origin, paragraphs, sentence } from './text.js';

export const CATCH_UP = 'catch-up';

const MAX_TITLE_LENGTH = 200;

/** The features of a pull request, in order. */
export type Steps = readonly [ReportedFeature, ...ReportedFeature[]];

export interface PullView {
  marker: PullMarker;
  steps: Steps;
  checks: ShownChecks;
}

export function pullTitle({ marker, steps }: Pick<PullView, 'marker' | 'steps'>): string {
  const subject = marker.id === CATCH_UP ? 'Catch up with the starter kit' : steps[0].plan.feature.title;
  return `starter-kit-upgrade: ${commitText(subject).slice(0, MAX_TITLE_LENGTH)}`;
}

function featureIntro({ feature, app, warnings }: FeaturePlan): string {
  const followUps = feature.followUps.map(({ id, title }) => `${markdownText(title)} (\`/upgrade-kit ${id}\`)`);
  return paragraphs(
    `Brings in **${markdownText(feature.title)}** from ${kitRepository(app.kit)} (${origin(feature)}).`,
    ...feature.notes.map(sentence),
    followUps.length > 0 && `The kit fixed this later. Once this is merged, ask for: ${followUps.join(', ')}.`,
    warnings.length > 0 && alert('WARNING', paragraphs(...warnings.map(sentence))),
  );
}

function progress({ plan, decisions, resolution }: ReportedFeature): string {
  const open = plan.items.filter(({ id }) => decisions[id] === undefined);
  if (open.length === 0 || resolution.complete) return '**Nothing is left to decide.**';
  const applied = resolution.writes.length === 0 ? 'Nothing is applied yet. ' : '';
  const how = open.some(({ kind }) => kind !== 'hand')
    ? ' A tick applies the diff under it; unticking takes it back.'
    : '';
  return `**${applied}${count(open.length, 'box waits', 'boxes wait')} for you.**${how}`;
}

function reportOf({ marker, steps, checks }: PullView): Report {
  const { baseBranch } = marker;
  const failing = checks.checks.find(({ outcome, output }) => outcome === 'regressed' && output !== null);
  const baseline = `Commit ${marker.baseline.slice(0, 7)} of ${baseBranch}. ${checks.summary}`;
  return {
    date: new Date(marker.pushedAt),
    app: steps[0].plan.app,
    branch: marker.branch,
    previousBranch: baseBranch,
    features: steps.filter(({ commit }) => commit !== null),
    lockfiles: marker.lockfiles?.reports.map(({ message }) => message) ?? [],
    verification: { result: checks.result, baseline, regressed: checks.regressed, output: failing?.output ?? null },
  };
}

export function pullPage(view: PullView): Page {
  const { marker, steps, checks } = view;
  const single = marker.id !== CATCH_UP;
  const sections = single
    ? featureSections(steps[0], marker.ticked, marker.askedAgain)
    : catchUpSections(steps, marker.askedAgain);
  const report = reportOf(view);
  const advice = revertAdvice(report);
  const declining = single
    ? `Closing this pull request declines ${featureName(steps[0].plan.feature)} until you ask for it by name.`
    : 'Closing this pull request changes nothing in your app.';
  const reportText = renderReport(report, 3).trimEnd();
  return (layout) =>
    paragraphs(
      single ? featureIntro(steps[0].plan) : catchUpIntro(steps),
      single && progress(steps[0]),
      renderChecks(checks, layout.brief ? 'Try `git revert HEAD` first, then `git bisect`.' : advice, layout),
      marker.shared && 'Someone else has pushed to this branch, so from now on upgrade-kit only adds commits to it.',
      sections(layout),
      renderLockfiles(marker.lockfiles?.reports ?? [], layout),
      '---',
      layout.brief
        ? 'The report does not fit here. `upgrade-kit apply` writes it whole.'
        : folded('Report', reportText),
      folded('How to revert', paragraphs(declining, !layout.brief && advice)),
      commandsAndPromises(),
    );
}
