import type { DetectedApp } from '../../detect/detection.js';
import { kitRepository } from '../../kits/kit.js';
import type { FeaturePlan, FeatureState } from '../../plan/plan.js';
import { inlineCode } from '../escape.js';
import { box } from './boxes.js';
import { entries, type Layout, type Page } from './budget.js';
import { commandsAndPromises } from './help.js';
import { type Block, codeList, count, featureName, folded, origin, paragraphs, section, sentence } from './text.js';

/** What became of the pull request for a feature. */
export interface Standing {
  state: 'open' | 'closed' | 'merged';
  number: number;
}

export interface CatalogEntry {
  plan: FeaturePlan;
  pull: Standing | null;
}

export interface CatalogView {
  app: DetectedApp;
  evidence: readonly string[];
  window: number | 'all';
  entries: readonly CatalogEntry[];
  /** Plain-text cautions, such as a kit that could not be refreshed. */
  warnings: readonly string[];
}

const COSTS: [FeatureState, string, string][] = [
  ['automatic', 'Automatic', 'These change only files that you have not customized.'],
  ['needs-ticks', 'Needs ticks', 'These fit, but reach your own files. You approve each diff in the pull request.'],
  ['needs-hand', 'Needs hands', 'You changed the same lines. The pull request shows what to merge yourself.'],
];

/** Whether the entry gets a box. */
export function isOffered({ plan, pull }: CatalogEntry): boolean {
  return pull === null && plan.answer === null;
}

function describe({ feature, files, large, touchesManifest, warnings }: FeaturePlan, { brief }: Layout): string {
  if (brief) return featureName(feature);
  const facts = [
    count(files.length, 'file'),
    large && '**LARGE**',
    touchesManifest && 'lockfile',
    warnings.length > 0 && '⚠️ has a warning',
    origin(feature),
    feature.followUps.length > 0 && `later fixed by ${codeList(feature.followUps.map(({ id }) => id))}`,
  ];
  return `${featureName(feature)} · ${facts.filter(Boolean).join(' · ')}`;
}

function withAnswer({ plan }: CatalogEntry, layout: Layout): string {
  const bumps = plan.blockedBy.map(({ name }) => name);
  const why = plan.feature.kind !== 'major' && bumps.length > 0 ? `Needs ${bumps.join(' and ')} first.` : plan.answer;
  return `- ${describe(plan, layout)}${why === null || layout.brief ? '' : `<br>${sentence(why)}`}`;
}

function foldedList(title: string, list: CatalogEntry[], layout: Layout, intro: Block = null): Block {
  const line = ({ plan, pull }: CatalogEntry): string =>
    `- ${featureName(plan.feature)}${pull ? ` #${pull.number}` : ''}`;
  return list.length > 0 && folded(`${title} (${list.length})`, paragraphs(intro, entries(list, layout, line)));
}

function headline({ app, window, entries: all }: CatalogView): string {
  const offered = all.filter((entry) => isOffered(entry) && entry.plan.feature.kind !== 'maintenance').length;
  const kit = `${kitRepository(app.kit)} (${app.variant})`;
  const place = app.root === '.' ? 'this app' : `the app in ${inlineCode(app.root)}`;
  const reach =
    window === 'all'
      ? "This covers the kit's whole history."
      : `This covers the kit's last ${count(window, 'commit')}; \`/upgrade-kit list all\` looks further back.`;
  if (offered === 0) return paragraphs(`**No new feature or fix** of ${kit} can be offered for ${place}.`, reach);
  const size = count(offered, 'feature or fix', 'features and fixes');
  return paragraphs(`**${size}** from ${kit} can come to ${place}. **Tick a box to get its pull request.**`, reach);
}

export function catalogPage(view: CatalogView): Page {
  const having = (state: Standing['state']): CatalogEntry[] => view.entries.filter(({ pull }) => pull?.state === state);
  const unasked = view.entries.filter(({ pull }) => pull === null);
  const inState = (state: FeatureState): CatalogEntry[] => unasked.filter(({ plan }) => plan.state === state);
  const offered = view.entries.filter(isOffered);
  const maintenance = offered.filter(({ plan }) => plan.feature.kind === 'maintenance');
  const blocked = unasked.filter(({ plan }) => plan.answer !== null && !/^(present|not-applicable)$/.test(plan.state));

  return (layout) => {
    const boxes = (list: CatalogEntry[]): string =>
      entries(list, layout, ({ plan }) => box(plan.feature.id, describe(plan, layout)));
    const open = having('open');
    return paragraphs(
      headline(view),
      ...view.warnings.map((warning) => `⚠️ ${sentence(warning)}`),
      section(
        'Open pull requests',
        open.length,
        entries(open, layout, ({ plan, pull }) => `- ${featureName(plan.feature)} · #${pull?.number}`),
      ),
      ...COSTS.map(([state, title, meaning]) => {
        const list = offered.filter((entry) => entry.plan.state === state && !maintenance.includes(entry));
        return section(title, list.length, meaning, boxes(list));
      }),
      section(
        'Blocked',
        blocked.length,
        entries(blocked, layout, (entry) => withAnswer(entry, layout)),
      ),
      maintenance.length > 0 && paragraphs('### Maintenance', boxes(maintenance)),
      '---',
      foldedList('Declined', having('closed'), layout, 'You closed these. Ask for one by name to have it after all.'),
      !layout.brief && foldedList('Already in your app', [...having('merged'), ...inState('present')], layout),
      !layout.brief && foldedList('Not for this app', inState('not-applicable'), layout),
      !layout.brief &&
        folded('How the kit was recognised', view.evidence.map((line) => `- ${sentence(line)}`).join('\n')),
      commandsAndPromises(),
    );
  };
}
