import type { Feature } from '../../catalog/feature.js';
import type { Upgrader } from '../../engine/upgrader.js';
import { UpgradeKitError } from '../../errors.js';
import type { FeaturePlan } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import { foundFeatures, matchNames, nameQuestion } from '../names.js';
import { catalogGroups, windowText } from '../text/catalog.js';
import { cautionLines } from '../text/plan.js';
import type { Style } from '../text/style.js';
import { count, sizeAndMarks, stateText } from '../text/wording.js';
import type { Answer, Dialogue } from './dialogue.js';

/** What the prompt's own frame takes of a line. */
const PROMPT_MARGIN = 18;

/** The named features. A name that is unclear stops everything, since a branch is harder to take back than a typo. */
export async function namedFeatures(
  upgrader: Upgrader,
  names: readonly string[],
  dialogue: Dialogue | null,
): Promise<Feature[]> {
  const matches = matchNames(upgrader, names);
  for (const named of matches) {
    if (dialogue === null || named.match.outcome !== 'ambiguous') continue;
    const { candidates } = named.match;
    const answers = candidates.map(({ id, title }) => ({ value: id, label: terminalLine(title), hint: id }));
    const chosen = await dialogue.choose(`"${named.name}" fits several features. Which one?`, answers);
    named.match = upgrader.find(chosen);
  }
  const question = nameQuestion(matches);
  if (question !== undefined) throw new UpgradeKitError('refused', 'unclear-name', `${question} Nothing was changed.`);
  return foundFeatures(matches);
}

function catalogAnswer(plan: FeaturePlan, width: number): Answer<string> {
  const size = ` · ${plan.feature.date}, ${sizeAndMarks(plan)}`;
  const title = terminalLine(plan.feature.title);
  const room = Math.max(20, width - PROMPT_MARGIN - size.length);
  const label = (title.length > room ? `${title.slice(0, room - 1)}…` : title) + size;
  return { value: plan.feature.id, label };
}

export async function pickFeatures(upgrader: Upgrader, dialogue: Dialogue): Promise<Feature[]> {
  const catalog = await upgrader.catalog();
  const offered = catalog.filter(({ answer }) => answer === null);
  const groups = catalogGroups(offered);
  const rest = catalog.length - offered.length;
  const hidden = rest === 0 ? '' : ` ${rest} more are present, blocked or not for this app: see \`upgrade-kit list\`.`;
  dialogue.show(dialogue.style.wrap(windowText(upgrader.window) + hidden));
  if (groups.length === 0) return [];
  const chosen = await dialogue.chooseMany(
    'Which would you like to bring in?',
    Object.fromEntries(
      groups.map(({ heading, plans }) => [heading, plans.map((plan) => catalogAnswer(plan, dialogue.style.width))]),
    ),
  );
  return offered.map(({ feature }) => feature).filter(({ id }) => chosen.includes(id));
}

function recapLines(plan: FeaturePlan, style: Style): string[] {
  const questions = plan.items.length === 0 ? '' : `, ${count(plan.items.length, 'question')}`;
  const detail = plan.answer === null ? sizeAndMarks(plan) + questions : stateText(plan);
  const line = style.wrap(`${terminalLine(plan.feature.title)} (${plan.feature.id}): ${detail}`, '  ', '    ');
  return [line, ...(plan.answer === null ? cautionLines(plan, style, '    ') : [])];
}

/** The features with their file counts and warnings, before the last question. */
export function recapText(heading: string, plans: readonly FeaturePlan[], style: Style): string {
  return [heading, ...plans.flatMap((plan) => recapLines(plan, style))].join('\n');
}
