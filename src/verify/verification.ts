export type Verdict = 'PENDING' | 'PASS' | 'REGRESSED' | 'NO-CHECKS' | 'SKIPPED';

export type CheckName = 'build' | 'types' | 'tests';

/** A shell command replaces the one that would be found; `off` leaves that check out. */
export interface CheckOptions extends Partial<Record<CheckName, string>> {
  /** Minutes that one check may run, or that CI may take. */
  timeout?: number;
  /** Globs of CI check names to leave out, such as a deployment that never runs on pull requests. */
  ignore?: readonly string[];
}

/** The `checks` setting. */
export type ChecksSetting = 'off' | CheckOptions;

/** Only `passed` and `fixed` count towards a PASS. */
export type CheckOutcome =
  | 'passed'
  | 'fixed'
  | 'regressed'
  | 'still-failing'
  | 'pending'
  | 'no-baseline'
  | 'vanished'
  | 'cancelled'
  | 'skipped'
  | 'unfinished';

/** One check, before against after. Its texts come from the repository: escape them before showing them. */
export interface CheckComparison {
  name: string;
  outcome: CheckOutcome;
  /** Plain text that reads on from the name, such as "passed before and fails now". */
  note: string;
  /** The telling part of a failing check's output, without terminal codes. */
  output: string | null;
  /** The check's page, for CI. */
  url: string | null;
  /** The whole logs, for checks run on the owner's machine. */
  logs: { before: string | null; after: string | null } | null;
}

export interface Verification {
  result: Verdict;
  source: 'ci' | 'local' | 'sandbox';
  /** Plain sentences to show after the verdict, such as "build and tests passed before and after." */
  summary: string;
  /** The names of the checks that regressed. */
  regressed: string[];
  checks: CheckComparison[];
}
