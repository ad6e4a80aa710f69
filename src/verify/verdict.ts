import picomatch from 'picomatch';
import type { CheckComparison, CheckOptions, CheckOutcome, Verdict, Verification } from './verification.js';

/** A comparison, with what the verdict needs to know beyond its outcome. */
export interface Finding extends CheckComparison {
  /** It shows that something which worked before still works. */
  vouches: boolean;
  /** It leaves a doubt that no other check can lift: it passed before and has no result now, or fails unexplained. */
  doubts: boolean;
}

const MAX_NAMED = 6;

const PHRASES: Record<CheckOutcome, string> = {
  regressed: 'Passed before and failing now',
  pending: 'Waiting for',
  passed: 'Passed before and after',
  fixed: 'Failed before and passing now',
  'still-failing': 'Failing before too, which does not block',
  vanished: 'Did not run after the change',
  cancelled: 'Cancelled',
  unfinished: 'Did not finish',
  skipped: 'Skipped',
  'no-baseline': 'No baseline to compare with',
};

export function finding(name: string, outcome: CheckOutcome, note: string, more: Partial<Finding> = {}): Finding {
  const vouches = outcome === 'passed' || outcome === 'fixed';
  return { name, outcome, note, output: null, url: null, logs: null, vouches, doubts: false, ...more };
}

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_NAMED;
  return names.slice(0, MAX_NAMED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function isIgnored(name: string, { ignore = [] }: CheckOptions): boolean {
  // A check's name is no path: `*` has to match the slash in "tests / ci".
  const flat = (text: string): string => text.replaceAll('/', '\u2215');
  const literalBrackets = (glob: string): string => flat(glob).replace(/[()]/g, '\\$&');
  return ignore.some((glob) => glob === name || (glob !== '' && picomatch.isMatch(flat(name), literalBrackets(glob))));
}

function resultOf(findings: readonly Finding[]): Verdict {
  if (findings.some(({ outcome }) => outcome === 'regressed')) return 'REGRESSED';
  if (findings.some(({ outcome }) => outcome === 'pending')) return 'PENDING';
  return findings.some(({ vouches }) => vouches) && !findings.some(({ doubts }) => doubts) ? 'PASS' : 'NO-CHECKS';
}

/** Weighs the findings. `remarks` are sentences to end the summary with. */
export function verdictOf(source: Verification['source'], findings: Finding[], remarks: string[] = []): Verification {
  const result = resultOf(findings);
  const order = Object.keys(PHRASES) as CheckOutcome[];
  const named = (outcome: CheckOutcome): string[] =>
    findings.filter((check) => check.outcome === outcome).map(({ name }) => name);
  const sentences = order
    .filter((outcome) => named(outcome).length > 0)
    .map((outcome) => `${PHRASES[outcome]}: ${listed(named(outcome))}.`);
  return {
    result,
    source,
    summary: [...(result === 'NO-CHECKS' ? ['This change is not verified.'] : []), ...sentences, ...remarks].join(' '),
    regressed: named('regressed'),
    checks: findings
      .toSorted((a, b) => order.indexOf(a.outcome) - order.indexOf(b.outcome))
      .map(({ vouches: _vouches, doubts: _doubts, ...check }) => check),
  };
}

export const TURNED_OFF = 'Checks are turned off in the settings.';

export function skippedVerification(summary: string, source: Verification['source'] = 'local'): Verification {
  return { result: 'SKIPPED', source, summary, regressed: [], checks: [] };
}
