import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan } from '../../plan/plan.js';
import { markdownText } from '../escape.js';
import type { ReportedFeature } from '../report.js';
import { boxName, catchUpKey, stepKey } from './box-keys.js';
import { box } from './boxes.js';
import { type Diff, entries, type Layout, type Page } from './budget.js';
import { ASKED_AGAIN, changesDependencies, skippedLines } from './feature-sections.js';
import { commandsAndPromises } from './help.js';
import {
  type Block,
  bullets,
  codeList,
  count,
  featureName,
  folded,
  indented,
  origin,
  paragraphs,
  section,
  sentence,
} from './text.js';

/** Whether a yes brings in the whole feature, with nothing left to merge by hand. */
export function fitsCatchUp({ state, answer }: FeaturePlan): boolean {
  return answer === null && (state === 'automatic' || state === 'needs-ticks');
}

/** One feature: its line, and under it what the owner has to see before saying yes. */
function stepParts(plan: FeaturePlan): { label: string; details: (layout: Layout) => string } {
  const diff: Diff = {
    label: 'Diff of what needs your yes',
    edits: plan.items.flatMap(({ edits }) => edits),
    path: null,
  };
  const paths = [...new Set(diff.edits.map(({ path }) => path))];
  const skipped = skippedLines(plan);
  const has = (kind: string): boolean => plan.items.some((item) => item.kind === kind);
  return {
    label: `${featureName(plan.feature)} · ${count(plan.files.length, 'file')} · ${origin(plan.feature)}`,
    details: (layout) =>
      paragraphs(
        ...plan.warnings.map((warning) => `⚠️ ${sentence(warning)}`),
        ...plan.items.filter(({ kind }) => kind === 'adopt').map(({ summary }) => `⚠️ ${sentence(summary)}`),
        has('migration') && 'It has a migration: run `php artisan migrate:status` first.',
        paths.length > 0 && !layout.brief && `Asks to change ${codeList(paths)}.`,
        diff.edits.length > 0 && layout.diff(diff),
        skipped.length > 0 && !layout.brief && folded(`Left out (${skipped.length})`, bullets(skipped)),
      ),
  };
}

function whyLeft(plan: FeaturePlan): string {
  if (plan.blockedBy.length > 0) return `needs ${markdownText(plan.blockedBy.map(({ name }) => name).join(' and '))}`;
  return plan.answer === null ? 'needs a decision or a merge by hand' : sentence(plan.answer);
}

export function leftOutOfCatchUp(left: readonly FeaturePlan[]): Block {
  const lines = left.map((plan) => `${featureName(plan.feature)}: ${whyLeft(plan)}`);
  return (
    left.length > 0 && folded(`Not included (${left.length})`, paragraphs('Ask for these by name.', bullets(lines)))
  );
}

/** The question that comes before a catch-up's pull request. */
export function catchUpOffer(plans: readonly FeaturePlan[], left: readonly FeaturePlan[]): Page {
  const steps = plans.map(stepParts);
  const asking = plans.filter(({ items }) => items.length > 0).length;
  const size = count(plans.length, 'feature or fix', 'features and fixes');
  const locks = plans.some(({ items }) => items.some(changesDependencies))
    ? ' The lockfiles are updated to match.'
    : '';
  const consent = asking > 0 ? `, and apply the diffs shown above.${locks}` : '.';
  return (layout) =>
    paragraphs(
      `**${size}** can be brought in as one pull request, a commit each, in this order. Nothing changes until you confirm.`,
      asking > 0 &&
        `${count(asking, 'of them reaches', 'of them reach')} your own files or manifests. Read those diffs first.`,
      entries(steps, layout, ({ label, details }) => paragraphs(`- ${label}`, indented(details(layout)))),
      '### Go ahead?',
      layout.maxEntries >= steps.length
        ? box(catchUpKey(plans), `**Confirm the catch-up:** open the pull request${consent}`)
        : 'These are too many to show, and so to confirm. Set a smaller `window`, or use the command line.',
      !layout.brief && leftOutOfCatchUp(left),
      commandsAndPromises(),
    );
}

export function catchUpIntro(steps: readonly ReportedFeature[]): string {
  const size = count(steps.filter(({ commit }) => commit !== null).length, 'feature or fix', 'features and fixes');
  const kit = steps[0] ? kitRepository(steps[0].plan.app.kit) : 'the kit';
  return `Brings in **${size}** from ${kit}, a commit each.`;
}

/** The features of a catch-up's pull request, a box each. */
export function catchUpSections(steps: readonly ReportedFeature[], askedAgain: readonly string[]): Page {
  const parts = steps.map((step) => ({ ...step, ...stepParts(step.plan) }));
  const possible = parts.filter(({ plan }) => fitsCatchUp(plan));
  const left = parts.filter((part) => !possible.includes(part) && part.plan.state !== 'present');
  return (layout) =>
    paragraphs(
      section(
        'Features',
        possible.length,
        'Untick one to leave it out.',
        entries(possible, layout, ({ plan, commit, label, details }) => {
          const stale = askedAgain.includes(boxName(stepKey(plan)));
          const below = indented(paragraphs(stale && ASKED_AGAIN, details(layout)));
          return paragraphs(box(stepKey(plan), label, commit !== null), below);
        }),
      ),
      leftOutOfCatchUp(left.map(({ plan }) => plan)),
    );
}
