import type { Feature, NameMatch } from '../../catalog/feature.js';
import type { Detection } from '../../detect/detection.js';
import type { Item } from '../../plan/plan.js';
import { codeFence, inlineCode } from '../escape.js';
import type { ReportedFeature } from '../report.js';
import { takeKey } from './box-keys.js';
import { box } from './boxes.js';
import type { Page } from './budget.js';
import { takeDiff } from './feature-sections.js';
import { bullets, codeList, count, featureName, folded, message, origin, paragraphs, sentence } from './text.js';

export const WORKING = '⏳ Working on it. This comment will show the result.';

const MAX_CANDIDATES = 15;
/** A generous length for a candidate's line. */
const CANDIDATE_LENGTH = 600;
const MAX_ECHO_LENGTH = 80;

/** What came of asking for a feature. Texts are plain. */
export type FeatureOutcome =
  | { kind: 'opened'; number: number; steps: readonly ReportedFeature[]; problems: string[] }
  | { kind: 'open' | 'reopened' | 'merged'; number: number }
  | { kind: 'checklist'; url: string }
  | { kind: 'answered' | 'refused'; text: string };

function recap(steps: readonly ReportedFeature[]): string {
  const [step, second] = steps;
  if (!step || second) return count(steps.length, 'commit');
  const { plan, resolution, decisions } = step;
  const open = plan.items.filter(({ id }) => decisions[id] === undefined);
  const byHand = open.filter(({ kind }) => kind === 'hand').length;
  const lacking = plan.files.filter(({ status }) => status !== 'already-present');
  const parts = [
    `${resolution.writes.length} of ${count(lacking.length, 'file')} applied`,
    open.length > byHand && `${count(open.length - byHand, 'box', 'boxes')} to tick`,
    byHand > 0 && `${byHand} to merge by hand`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** One line. */
export function outcomeText(outcome: FeatureOutcome): string {
  switch (outcome.kind) {
    case 'opened':
      return [`Opened #${outcome.number}: ${recap(outcome.steps)}.`, ...outcome.problems.map(sentence)].join(' ');
    case 'open':
      return `Already open as #${outcome.number}.`;
    case 'reopened':
      return `Reopened #${outcome.number}.`;
    case 'merged':
      return `Already merged in #${outcome.number}, so it is not offered again.`;
    case 'checklist':
      return `Nothing can be applied yet, and GitHub refused an empty pull request. Tick [its checklist](${outcome.url}).`;
    case 'answered':
      return `No pull request. ${sentence(outcome.text)}`;
    case 'refused':
      return `❌ ${sentence(outcome.text)}`;
  }
}

export function outcomeLine(feature: Feature, outcome: FeatureOutcome): string {
  return `- ${featureName(feature)}<br>${outcomeText(outcome)}`;
}

export function unmatchedName(name: string, match: Exclude<NameMatch, { outcome: 'found' }>, room: number): string {
  const typed = inlineCode(name.slice(0, MAX_ECHO_LENGTH));
  if (match.outcome === 'unknown') {
    const nearest = match.nearest.length > 0 ? ` The nearest: ${codeList(match.nearest.map(({ id }) => id))}.` : '';
    return `No feature is called ${typed}.${nearest} \`/upgrade-kit list\` shows them all.`;
  }
  const shown = match.candidates.slice(0, Math.min(MAX_CANDIDATES, room / CANDIDATE_LENGTH));
  const more = match.candidates.length - shown.length;
  return paragraphs(
    `${typed} fits ${match.candidates.length} features. Tick the ones that you mean:`,
    shown.map((feature) => box(feature.id, `${featureName(feature)} · ${origin(feature)}`)).join('\n'),
    more > 0 && `${more} more fit. Add a word to narrow it down.`,
  );
}

/** Why the app's kit is not known, and for a question the setting that answers it. */
export function undecidedApp(detection: Exclude<Detection, { outcome: 'decided' }>): string {
  const { answer, evidence } = detection;
  const [first = '', ...others] =
    answer?.choices.map((choice) => JSON.stringify(choice).replace(/^"([\w-]+)"$/, '$1')) ?? [];
  const alternatives = others.length > 0 ? `  # or ${others.join(', ')}` : '';
  return paragraphs(
    detection.outcome === 'question' ? '**A question first.**' : '**This repository cannot be upgraded.**',
    message(detection.message),
    answer !== undefined && 'Answer in `.github/upgrade-kit.yml` on the default branch, then ask again:',
    answer !== undefined && codeFence(`${answer.setting}: ${first}${alternatives}`, 'yaml'),
    evidence.length > 0 && folded('Evidence', bullets(evidence.map(sentence))),
  );
}

export function takeOffer(item: Item, path: string): Page {
  const diff = takeDiff(item);
  return (layout) =>
    paragraphs(
      `Taking the kit's ${inlineCode(path)} **discards your own changes to it**. Nothing changes until you confirm.`,
      layout.diff(diff).replace(/^<details>/, '<details open>'),
      box(takeKey(item), `**Confirm:** take the kit's whole ${inlineCode(path)}.`),
    );
}

/** A reply has a part for each command in the comment, so that a tick can renew one and leave the rest. */
export function replyPart(text: string): string {
  return `<!-- part -->\n\n${text}\n\n<!-- end of part -->`;
}

/** The text of the part that holds a box. */
export function partWith(body: string, boxKey: string): string {
  const texts = [...body.matchAll(/<!-- part -->\n\n([\s\S]*?)\n\n<!-- end of part -->/g)].map(([, text = '']) => text);
  return texts.find((text) => text.includes(`<!-- box:${boxKey} -->`)) ?? body;
}

export function replacePart(body: string, boxKey: string, text: string): string {
  return body.replace(partWith(body, boxKey), () => text);
}
