import type { Upgrader } from '../../engine/upgrader.js';
import type { FeaturePlan, FeatureState } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import { PROMISES } from '../../render/promises.js';
import type { Style } from './style.js';
import { appName, count, shortCommit, sizeAndMarks } from './wording.js';

export interface CatalogGroup {
  heading: string;
  meaning: string;
  colour: 'green' | 'cyan' | 'yellow' | 'red' | 'dim';
  plans: FeaturePlan[];
}

const NARROWEST_TITLE_COLUMN = 34;
const PIPE_TITLE_COLUMN = 60;

function isSettled({ state }: FeaturePlan): boolean {
  return state === 'present' || state === 'not-applicable';
}

/** What is on offer, by what it costs the owner. Empty groups are left out. */
export function catalogGroups(catalog: readonly FeaturePlan[]): CatalogGroup[] {
  const open = catalog.filter((plan) => !isSettled(plan));
  const ofKind = (...kinds: string[]): FeaturePlan[] => open.filter(({ feature }) => kinds.includes(feature.kind));
  const inState = (state: FeatureState): FeaturePlan[] => ofKind('feature', 'fix').filter((p) => p.state === state);
  const groups: CatalogGroup[] = [
    { heading: 'Automatic', meaning: 'changes nothing that you wrote', colour: 'green', plans: inState('automatic') },
    { heading: 'Needs your yes', meaning: 'nothing to edit by hand', colour: 'cyan', plans: inState('needs-ticks') },
    { heading: 'Needs hands', meaning: 'some of it is yours to merge', colour: 'yellow', plans: inState('needs-hand') },
    { heading: 'Blocked', meaning: 'something else comes first', colour: 'red', plans: inState('blocked') },
    { heading: 'Framework upgrades', meaning: 'not done by upgrade-kit', colour: 'red', plans: ofKind('major') },
    { heading: 'Maintenance', meaning: 'usually skipped', colour: 'dim', plans: ofKind('maintenance') },
  ];
  return groups.filter(({ plans }) => plans.length > 0);
}

function remarks({ feature, blockedBy, answer }: FeaturePlan): string[] {
  const lines: string[] = [];
  if (blockedBy.length > 0 && feature.kind !== 'major') {
    lines.push(`Needs ${blockedBy.map(({ name }) => name).join(' and ')}.`);
  } else if (answer !== null) lines.push(answer);
  if (feature.followUps.length > 0) lines.push(`Fixed later by ${feature.followUps.map(({ id }) => id).join(', ')}.`);
  return lines.map(terminalLine);
}

interface Columns {
  id: number;
  /** Zero when the terminal is too narrow for the facts to stand beside the title. */
  title: number;
}

function facts(plan: FeaturePlan, style?: Style): string {
  const { feature } = plan;
  const commit = style?.link(shortCommit(feature), feature.url) ?? shortCommit(feature);
  return `${feature.date}  ${commit}  ${sizeAndMarks(plan)}`;
}

function columnsFor(plans: readonly FeaturePlan[], style: Style): Columns {
  const widest = (text: (plan: FeaturePlan) => string): number => Math.max(0, ...plans.map((p) => text(p).length));
  const id = widest(({ feature }) => feature.id);
  const title = widest(({ feature }) => feature.title);
  if (!style.isTerminal) return { id, title: Math.min(title, PIPE_TITLE_COLUMN) };
  const room = style.width - id - widest(facts) - 7;
  if (room >= Math.min(title, NARROWEST_TITLE_COLUMN)) return { id, title: Math.min(title, room) };
  return { id: Math.min(id, Math.floor(style.width / 3)), title: 0 };
}

function entry(plan: FeaturePlan, columns: Columns, style: Style): string[] {
  const { id } = plan.feature;
  const indent = ' '.repeat(columns.id + 4);
  const fullWidth = style.width - indent.length - 1;
  const [first = '', ...rest] = style.lines(terminalLine(plan.feature.title), columns.title || fullWidth);
  const dimFacts = style.dim(facts(plan, style));
  const [head, ...below] = [
    ...(columns.title > 0 ? [`${first.padEnd(columns.title)}  ${dimFacts}`, ...rest] : [first, ...rest, dimFacts]),
    ...remarks(plan).flatMap((remark) => style.lines(remark, fullWidth).map(style.dim)),
  ];
  const gap = id.length > columns.id ? `\n${indent}` : ' '.repeat(columns.id - id.length + 2);
  return [`  ${style.bold(id)}${gap}${head}`, ...below.map((line) => indent + line)];
}

export function windowText(window: number | 'all'): string {
  if (window === 'all') return "Looked at the kit's whole history.";
  return `Looked at the kit's last ${count(window, 'commit')}; --window all goes further back.`;
}

export function promisesText(style: Style): string {
  return PROMISES.map((promise) => style.wrap(promise, '- ', '  ')).join('\n');
}

function nextSteps(groups: readonly CatalogGroup[], style: Style): string {
  if (groups.every(({ plans }) => plans.every(({ answer }) => answer !== null))) return '';
  const steps = [
    ['upgrade-kit plan <id>', 'see what would change'],
    ['upgrade-kit apply', 'choose features and apply them'],
    ['upgrade-kit apply catch-up', 'all that needs no hand merging'],
  ] as const;
  const width = Math.max(...steps.map(([command]) => command.length));
  return steps.map(([command, meaning]) => `  ${command.padEnd(width)}  ${style.dim(meaning)}`).join('\n');
}

export function catalogText(
  upgrader: Pick<Upgrader, 'app' | 'window'>,
  catalog: readonly FeaturePlan[],
  style: Style,
): string {
  const groups = catalogGroups(catalog);
  const columns = columnsFor(
    groups.flatMap(({ plans }) => plans),
    style,
  );
  const sections = groups.map(({ heading, meaning, colour, plans }) => {
    const title = `${style[colour](style.bold(`${heading} (${plans.length})`))}  ${style.dim(meaning)}`;
    return [title, ...plans.flatMap((plan) => entry(plan, columns, style))].join('\n');
  });
  const folded = (label: string, state: FeatureState): string => {
    const ids = catalog.filter((plan) => plan.state === state).map(({ feature }) => feature.id);
    const shown = ids.length > 5 ? `${ids.slice(0, 4).join(', ')} and ${ids.length - 4} more` : ids.join(', ');
    return ids.length === 0 ? '' : style.dim(style.wrap(`${label} (${ids.length}): ${shown}`, '', '  '));
  };
  return [
    `${style.bold(appName(upgrader.app))}\n${style.dim(windowText(upgrader.window))}`,
    ...(sections.length > 0 ? sections : ['There is nothing new for this app.']),
    [folded('Already present', 'present'), folded('Does not apply', 'not-applicable')].filter(Boolean).join('\n'),
    style.dim(promisesText(style)),
    nextSteps(groups, style),
  ]
    .filter(Boolean)
    .join('\n\n');
}
