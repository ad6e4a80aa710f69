// Our merges beside answers that others wrote: the kits' teams and workos branches, and one port by hand.
// Usage: npx tsx bench/twins.ts --repos <dir> [--diffs]. Fails if a difference has no line in twins/explanations.tsv.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diffWords } from 'diff';
import { mergeChange } from '../src/merge/merge-change.js';
import { scratchDir } from './support/real-inputs.js';
import { type Case, handPortCases, twinCases } from './twins/cases.js';
import { AGREEMENTS, compare } from './twins/compare.js';

const OUTCOMES = [...AGREEMENTS, 'by hand'] as const;

interface Row extends Case {
  result: string | null;
  outcome: (typeof OUTCOMES)[number];
  gitOutcome: (typeof OUTCOMES)[number];
}

function ourMerge(file: Case): string | null {
  const outcome = mergeChange({ ...file, wholeOnly: true });
  if (outcome.kind === 'present') return file.ours;
  return outcome.kind === 'merged' ? outcome.text : null;
}

function gitMerge(file: Case, dir: string): string | null {
  const versions = ['ours', 'before', 'after'] as const;
  for (const version of versions) writeFileSync(join(dir, version), file[version]);
  const { status, stdout } = spawnSync('git', ['merge-file', '-p', ...versions], { cwd: dir, encoding: 'utf8' });
  return status === 0 ? stdout : null;
}

function run(cases: Case[]): Row[] {
  const dir = scratchDir();
  return cases.map((file) => {
    const judge = (text: string | null): Row['outcome'] =>
      text === null ? 'by hand' : compare(file.ours, text, file.answer);
    const result = ourMerge(file);
    return { ...file, result, outcome: judge(result), gitOutcome: judge(gitMerge(file, dir)) };
  });
}

function printCounts(rows: Row[]): void {
  console.log(`| Answers | Merge | Files | ${OUTCOMES.join(' | ')} |\n|${'---|'.repeat(OUTCOMES.length + 3)}`);
  for (const group of new Set(rows.map((row) => row.group))) {
    const own = rows.filter((row) => row.group === group);
    for (const [name, field] of [
      ['upgrade-kit', 'outcome'],
      ['git merge-file', 'gitOutcome'],
    ] as const) {
      const counts = OUTCOMES.map((outcome) => own.filter((row) => row[field] === outcome).length);
      console.log(`| ${group} | ${name} | ${own.length} | ${counts.join(' | ')} |`);
    }
  }
}

/** Words that only our result has stand in [- -], and those that only the answer has in {+ +}. */
function printDifference(result: string, answer: string): void {
  const parts = diffWords(result, answer).map(({ added, removed, value }) => {
    const text = value.replace(/\s+/g, ' ');
    if (added || removed) return added ? `{+${text}+}` : `[-${text}-]`;
    return text.length > 80 ? `${text.slice(0, 35)} … ${text.slice(-35)}` : text;
  });
  console.log(`    ${parts.join('')}`);
}

const rows = run([...(await twinCases()), ...(await handPortCases())]);
printCounts(rows);

const table = readFileSync(new URL('twins/explanations.tsv', import.meta.url), 'utf8');
const explanations = new Map(table.split('\n').map((line) => line.split('\t') as [string, string]));
console.log('\nDifferences (explanations are model-labelled):');
for (const { id, outcome, result, answer } of rows) {
  if (outcome !== 'different' || result === null) continue;
  console.log(`- ${id}: ${explanations.get(id) ?? 'NOT EXPLAINED'}`);
  if (!explanations.has(id)) process.exitCode = 1;
  if (process.argv.includes('--diffs')) printDifference(result, answer);
}
