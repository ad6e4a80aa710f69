/** The safety contract, in plain text, as the catalog, each pull request and the terminal show it. */
export const PROMISES: readonly string[] = [
  'Your own branch is never written. Work goes to a starter-kit-upgrade/ branch, one commit per feature.',
  'A file that you customized, a manifest or a lockfile changes only after you say yes.',
  'A check that passed before and fails after is reported as a regression. No checks is never called a pass.',
  'Mixed evidence gets a question, not a guess.',
  'No commit is overwritten, no branch deleted or merged, no formatter run, no code edited to please a check.',
];
