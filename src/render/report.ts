import type { DetectedApp } from '../detect/detection.js';
import { kitRepository } from '../kits/kit.js';
import type { Decisions, FeaturePlan, Item, PlannedFile, Resolution } from '../plan/plan.js';
import { codeFence, inlineCode, markdownText } from './escape.js';

export interface ReportedFeature {
  plan: FeaturePlan;
  resolution: Resolution;
  decisions: Decisions;
  /** The feature's commit in the app; null when it got none. */
  commit: string | null;
}

export interface ReportedVerification {
  result: 'PASS' | 'REGRESSED' | 'NO-CHECKS' | 'PENDING' | 'SKIPPED';
  /** How the checks stood before, in a plain-text sentence; or why none were run. */
  baseline: string;
  regressed: readonly string[];
  /** The end of the failing checks' output. */
  output: string | null;
}

/** Every text is plain; the report escapes it. */
export interface Report {
  date: Date;
  app: DetectedApp;
  branch: string;
  /** The branch, or else the commit, that the upgrade started from. */
  previousBranch: string;
  features: readonly ReportedFeature[];
  /** A sentence for each lockfile: how it was regenerated, or why not. */
  lockfiles: readonly string[];
  verification: ReportedVerification;
}

const SKIP_REASONS: Partial<Record<string, string>> = {
  'already-present': 'it already holds the change',
  removed: 'you removed or declined it',
  customized: 'you customized it',
  untouched: 'it needs a yes',
  moved: 'you moved it',
  'needs-earlier': 'it needs an earlier kit change',
  lockfile: 'manifests and lockfiles change only after a yes',
};

function paths(list: readonly string[]): string {
  return list.length === 0 ? 'none' : list.map(inlineCode).join(', ');
}

function entries(label: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [`  - ${label}: none`] : [`  - ${label}:`, ...lines.map((line) => `    - ${line}`)];
}

function itemName(item: Item): string {
  if (item.path !== null) return inlineCode(item.path);
  return item.kind === 'adopt' ? "adopting the kit's version" : 'the earlier kit changes';
}

function skipReason(file: PlannedFile, { plan, resolution }: ReportedFeature): string {
  const awaited = resolution.waiting.find(({ path }) => path === file.path)?.waitsFor ?? [];
  const names = new Set(plan.items.filter(({ id }) => awaited.includes(id)).map(itemName));
  if (names.size > 0) return `waits for ${[...names].join(', ')}`;
  const reason = SKIP_REASONS[file.reason ?? file.status] ?? 'it was not chosen';
  if (file.note === null) return reason;
  return `${file.action === 'ask' ? 'not agreed to. ' : ''}${markdownText(file.note)}`;
}

function decisionLines({ plan, resolution, decisions }: ReportedFeature): string[] {
  return plan.items.flatMap((item) => {
    const choice = decisions[item.id]?.choice;
    if (choice === undefined || resolution.stale.includes(item.id)) return [];
    const accepted = item.kind === 'hand' ? 'merged by hand' : `yes. ${markdownText(item.summary)}`;
    const outcome = { accept: accepted, take: "took upstream's whole file", keep: 'kept as it was' }[choice];
    return [`${itemName(item)}: ${outcome}`];
  });
}

function featureLines(reported: ReportedFeature): string[] {
  const { plan, resolution } = reported;
  const { feature, files } = plan;
  const sources = feature.commits.map((sha) => inlineCode(`${kitRepository(plan.app.kit)}@${sha.slice(0, 7)}`));
  const count = `${files.length} ${files.length === 1 ? 'file' : 'files'}`;
  const heading = `- ${markdownText(feature.title)} · ${sources.join(', ')} · ${count}`;
  if (plan.answer !== null) return [heading, `  - Not applied: ${markdownText(plan.answer)}`];

  const written = new Set(resolution.writes.map(({ path }) => path));
  const skipped = files.filter(({ path }) => !written.has(path));
  const scoped = files.filter(({ path, editedLater }) => editedLater && written.has(path));
  return [
    heading,
    `  - Applied: ${paths([...written])}`,
    ...entries(
      'Skipped',
      skipped.map((file) => `${inlineCode(file.path)}: ${skipReason(file, reported)}`),
    ),
    ...entries('Manual decisions', decisionLines(reported)),
    `  - Later-edit drift avoided: ${paths(scoped.map(({ path }) => path))}`,
    ...plan.warnings.map((warning) => `  - Warning: ${markdownText(warning)}`),
  ];
}

function verificationLines({ result, baseline, regressed, output }: ReportedVerification): string[] {
  const detail = {
    REGRESSED: `: ${regressed.map(inlineCode).join(', ')}`,
    'NO-CHECKS': ' (nothing was verified)',
    SKIPPED: ' (nothing was verified)',
    PASS: '',
    PENDING: '',
  }[result];
  const lines = [`- Baseline: ${markdownText(baseline)}`, `- Result: ${result}${detail}`];
  return output === null ? [...lines, '- Output: none'] : [...lines, '- Output:', '', codeFence(output, 'text')];
}

/** A branch name as a shell takes it. */
export function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The Markdown list that says how to drop one feature or all of them. */
export function revertAdvice(report: Pick<Report, 'branch' | 'previousBranch' | 'features' | 'verification'>): string {
  const [branch, previous] = [shellWord(report.branch), shellWord(report.previousBranch)];
  const lines = report.features.flatMap(({ plan, commit }) =>
    commit === null ? [] : [`- Drop ${markdownText(plan.feature.title)}: \`git revert ${commit.slice(0, 12)}\``],
  );
  lines.push(`- Discard everything: ${inlineCode(`git checkout ${previous} && git branch -D ${branch}`)}`);
  if (report.verification.result === 'REGRESSED') {
    lines.push(
      '- For the regression, try `git revert HEAD` first, and revert again if the check still fails.',
      `- To find the commit that caused it: ${inlineCode(`git bisect start ${branch} ${previous}`)}`,
    );
  }
  return lines.join('\n');
}

/** The whole report as Markdown. In a pull request, pass a `level` that puts its headings below the body's own. */
export function renderReport(report: Report, level = 1): string {
  const heading = (depth: number, text: string): string => `${'#'.repeat(level + depth)} ${text}`;
  const lockfiles = report.lockfiles.map((line) => `- ${markdownText(line)}`);
  const blocks = [
    heading(0, 'Starter Kit Upgrade Report'),
    [
      `- Date: ${report.date.toISOString().slice(0, 10)}`,
      `- Kit: ${kitRepository(report.app.kit)}`,
      `- Branch tracked: ${report.app.variant}`,
      `- Upgrade branch: ${inlineCode(report.branch)}`,
    ].join('\n'),
    heading(1, 'Features applied'),
    report.features.flatMap(featureLines).join('\n') || 'None.',
    heading(1, 'Lockfile updates'),
    lockfiles.join('\n') || 'None.',
    heading(1, 'Verification'),
    verificationLines(report.verification).join('\n'),
    heading(1, 'How to revert'),
    revertAdvice(report),
  ];
  return `${blocks.join('\n\n')}\n`;
}
