import { excerpt } from '../sandbox/excerpt.js';
import { describeFailure } from '../sandbox/runner.js';
import type { TestResults } from './junit.js';
import type { CheckResults, CheckRun } from './run-checks.js';
import { addedTypeErrors, typeErrorsIn } from './type-errors.js';
import { type Finding, finding, listed, skippedVerification, TURNED_OFF, verdictOf } from './verdict.js';
import type { Verification } from './verification.js';

const MAX_TESTS_SHOWN = 5;

const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

function namesIn(tests: TestResults | null, state: 'passed' | 'failed'): string[] {
  return [...(tests ?? [])].filter(([, test]) => test.state === state).map(([name]) => name);
}

function failureText({ tests, result }: CheckRun, names = namesIn(tests, 'failed')): string | null {
  const messages = names.slice(0, MAX_TESTS_SHOWN).map((name) => {
    const lines = (tests?.get(name)?.message ?? '').split('\n');
    return [name, ...lines.filter((line) => line.trim() !== '').slice(0, 6)].join('\n  ');
  });
  return excerpt(messages.join('\n') || result.output);
}

/** Both runs failed. Only a suite's own report can tell an old failure from a new one soundly. */
function compareFailures(before: CheckRun, after: CheckRun): Finding {
  const { name } = after;
  const passedBefore = namesIn(before.tests, 'passed');
  const broken = passedBefore.filter((test) => after.tests?.get(test)?.state === 'failed');
  if (broken.length > 0) {
    const note = `was failing already, but now also in ${count(broken.length, 'test')} that passed before: ${listed(broken)}`;
    return finding(name, 'regressed', note, { output: failureText(after, broken) });
  }
  const output = failureText(after);
  if (passedBefore.length > 0 && after.tests === null) {
    const note = `had ${count(passedBefore.length, 'passing test')} before, and now ${describeFailure(after.result)} without a result`;
    return finding(name, 'regressed', note, { output });
  }
  const failedBefore = new Set(namesIn(before.tests, 'failed'));
  const added = before.tests ? namesIn(after.tests, 'failed').filter((test) => !failedBefore.has(test)) : [];
  const oldErrors = typeErrorsIn(before.result.output);
  const errors = oldErrors.length > 0 ? addedTypeErrors(oldErrors, typeErrorsIn(after.result.output)) : [];
  if (added.length > 0 || errors.length > 0) {
    // These can share the old failure's cause, so they are no proof of a regression, and no pass either.
    const what = added.length > 0 ? count(added.length, 'new failing test') : count(errors.length, 'new error');
    const text = added.length > 0 ? failureText(after, added) : excerpt(errors.join('\n'));
    return finding(name, 'still-failing', `failed before too, and now has ${what}`, { output: text, doubts: true });
  }
  const held = passedBefore.filter((test) => after.tests?.get(test)?.state === 'passed').length;
  const detail = held > 0 ? `; ${count(held, 'test')} passed both times` : after.hint ? ` (${after.hint})` : '';
  return finding(name, 'still-failing', `failed before too${detail}`, { output, vouches: held > 0 });
}

function compare(name: string, before: CheckRun | undefined, after: CheckRun | undefined): Finding {
  if (!after) return finding(name, 'vanished', 'is no longer there', { doubts: before?.result.ok ?? false });
  const { ok, limit } = after.result;
  const output = ok ? null : failureText(after);
  if (!before) return finding(name, 'no-baseline', `is new, and ${ok ? 'passes' : 'fails'}`, { output, doubts: !ok });
  if (ok && before.result.ok) return finding(name, 'passed', 'passed before and after');
  if (ok) return finding(name, 'fixed', 'failed before and passes now');
  const failure = describeFailure(after.result);
  if (before.result.ok) return finding(name, 'regressed', `passed before, and now ${failure}`, { output });
  return limit ? finding(name, 'unfinished', failure, { output, doubts: true }) : compareFailures(before, after);
}

/** `outdated`: a manifest changed and its packages were not installed. */
export function compareRuns(
  before: CheckResults,
  after: CheckResults,
  { outdated = false }: { outdated?: boolean } = {},
): Verification {
  if (!before.enabled || !after.enabled) return skippedVerification(TURNED_OFF, after.source);
  const names = new Set([...before.runs, ...after.runs].map(({ name }) => name));
  const findings = [...names].map((name): Finding => {
    const [was, is] = [before, after].map(({ runs }) => runs.find((run) => run.name === name));
    const logs = { before: was?.logFile ?? null, after: is?.logFile ?? null };
    return { ...compare(name, was, is), logs: logs.before || logs.after ? logs : null };
  });
  const remarks: string[] = [];
  for (const { name, outcome, note, doubts, vouches } of findings) {
    if (outcome !== 'still-failing' && outcome !== 'no-baseline') continue;
    if (doubts) remarks.push(`Look at ${name}: it ${note}.`);
    else if (vouches) remarks.push(`The ${name} check ${note}.`);
  }
  const hints = new Set(after.runs.flatMap(({ hint }) => hint ?? []));
  if (hints.size > 0) remarks.push(`A likely cause: ${[...hints].join(', and ')}.`);
  if (names.size === 0) remarks.push('The app has no tests, type check or build to run.');
  else if (outdated) remarks.push('The changed packages were not installed, so the checks ran with the old ones.');
  return verdictOf(after.source, findings, remarks);
}
