import { codeFence, inlineCode } from '../escape.js';
import { entries, type Layout } from './budget.js';
import type { ShownChecks, ShownLockfile } from './marker.js';
import { alert, type Block, folded, indented, link, paragraphs, sentence } from './text.js';

const MAX_LISTED_CHECKS = 30;

function output(text: string | null, layout: Layout): Block {
  return text !== null && !layout.brief && indented(folded('Output', codeFence(text, 'text')));
}

function checkList(checks: ShownChecks['checks'], layout: Layout): string {
  const maxEntries = Math.min(layout.maxEntries, MAX_LISTED_CHECKS);
  return entries(checks, { ...layout, maxEntries }, (check) =>
    paragraphs(`- ${link(inlineCode(check.name), check.url)} ${sentence(check.note)}`, output(check.output, layout)),
  );
}

/** The verdict. `revertAdvice` is shown in the open for a regression. */
export function renderChecks({ result, summary, checks }: ShownChecks, revertAdvice: string, layout: Layout): string {
  const verdict = `**Checks: ${result}.** ${sentence(summary)}`;
  const regressed = checks.filter(({ outcome }) => outcome === 'regressed');
  const others = checks.filter(({ outcome }) => !['passed', 'regressed', 'pending'].includes(outcome));
  const rest = others.length > 0 && folded(`Other checks (${others.length})`, checkList(others, layout));
  if (result !== 'REGRESSED') return paragraphs(verdict, rest);
  return paragraphs(
    alert('CAUTION', `${verdict} Do not merge this as it is.`),
    checkList(regressed, layout),
    '**What to do**',
    revertAdvice,
    rest,
  );
}

export function renderLockfiles(reports: readonly ShownLockfile[], layout: Layout): Block {
  const lines = reports.map((report) => {
    const todo = report.command !== null;
    return paragraphs(
      `- ${todo ? '⚠️ ' : ''}${sentence(report.message)}${todo ? ' Run this on the branch and commit the result:' : ''}`,
      report.command !== null && indented(codeFence(report.command, 'sh')),
      output(report.output, layout),
    );
  });
  return lines.length > 0 && paragraphs('### Lockfiles', lines.join('\n'));
}
