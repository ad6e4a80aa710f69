import { describe, expect, it } from 'vitest';
import type { Limit } from '../../src/sandbox/runner.js';
import { compareRuns } from '../../src/verify/compare-runs.js';
import { parseJunit } from '../../src/verify/junit.js';
import type { CheckRun } from '../../src/verify/run-checks.js';
import type { Verification } from '../../src/verify/verification.js';

function run(name: string, ok: boolean, output = '', limit: Limit | null = null): CheckRun {
  const result = { ok, exitCode: ok ? 0 : 1, limit, output, refusedHosts: [] };
  return { name, result, tests: null, logFile: null, hint: null };
}

function suite(tests: Record<string, boolean>): CheckRun {
  const cases = Object.entries(tests).map(([name, ok]) =>
    ok ? `<testcase name="${name}"/>` : `<testcase name="${name}"><failure>${name}1 &lt; 2</failure></testcase>`,
  );
  const report = parseJunit(`<testsuites>${cases.join('')}</testsuites>`);
  return { ...run('tests', Object.values(tests).every(Boolean)), tests: report };
}

const compare = (before: CheckRun[], after: CheckRun[], options = {}): Verification =>
  compareRuns(
    { source: 'local', enabled: true, runs: before },
    { source: 'local', enabled: true, runs: after },
    options,
  );

const BUILD = run('build', true);
const [PASSING, FAILING] = [run('tests', true), run('tests', false)];

describe('the verdict on two runs', () => {
  it.each<[string, string, CheckRun[], CheckRun[]]>([
    ['PASS', 'all passed twice', [BUILD, PASSING], [BUILD, PASSING]],
    ['PASS', 'an old failure remains', [BUILD, FAILING], [BUILD, FAILING]],
    ['PASS', 'the same test fails twice', [suite({ a: true, b: false })], [suite({ a: true, b: false })]],
    ['REGRESSED', 'a check broke', [BUILD, PASSING], [BUILD, FAILING]],
    ['REGRESSED', 'a check now runs out of time', [PASSING], [run('tests', false, '', 'time')]],
    ['REGRESSED', 'a test broke in a failing suite', [suite({ a: true, b: false })], [suite({ a: false, b: true })]],
    ['REGRESSED', 'a failing suite now crashes', [suite({ a: true, b: false })], [FAILING]],
    ['NO-CHECKS', 'there are none', [], []],
    ['NO-CHECKS', 'all failed twice', [FAILING], [FAILING]],
    ['NO-CHECKS', 'the only check is new', [], [PASSING]],
    ['NO-CHECKS', 'a new check fails', [BUILD], [BUILD, FAILING]],
    ['NO-CHECKS', 'a passing check vanished', [BUILD, PASSING], [BUILD]],
    [
      'NO-CHECKS',
      'a failing suite gains a failing test',
      [suite({ a: true, b: false })],
      [suite({ a: true, c: false })],
    ],
  ])('is %s when %s', (verdict, _, before, after) => {
    expect(compare(before, after).result).toBe(verdict);
  });

  it('shows the test that broke, not the old failure', () => {
    const { checks } = compare([suite({ login: true, old: false })], [suite({ login: false, old: false })]);
    expect(checks[0]?.output).toBe('login\n  1 < 2');
  });

  it('says what a pass rests on when the suite fails as before', () => {
    const failing = [suite({ a: true, b: false })];
    expect(compare(failing, failing).summary).toContain('1 test passed both times');
  });

  it('names the new check that withholds a pass', () => {
    expect(compare([BUILD], [BUILD, FAILING]).summary).toContain('Look at tests: it is new, and fails.');
  });

  it('says when the packages were the old ones', () => {
    expect(compare([BUILD], [BUILD], { outdated: true }).summary).toContain('ran with the old ones');
  });
});

describe.each<[string, (file: string, line: number) => string]>([
  ['tsc', (file, line) => `${file}(${line},1): error TS2304: Cannot find name 'x${line}'.\n`],
  ['svelte-check', (file, line) => `${file}:${line}:1\n\x1b[31mError\x1b[39m: Cannot find name 'x${line}'. (ts)\n`],
])('a failing %s', (_, error) => {
  const withErrors = (output: string): Verification =>
    compare([BUILD, run('types', false, error('old', 1))], [BUILD, run('types', false, output)]);

  it('does not block when its errors only moved', () => {
    expect(withErrors(error('old', 7)).result).toBe('PASS');
  });

  it('withholds the pass when it gains an error, and shows that one', () => {
    const { result, summary, checks } = withErrors(error('old', 1) + error('added', 2));
    expect(result).toBe('NO-CHECKS');
    expect(summary).toContain('Look at types: it failed before too, and now has 1 new error.');
    expect(checks.find(({ name }) => name === 'types')?.output).toMatch(/^added.*'x2'.*$/);
  });
});

it('trusts no test report that was cut short', () => {
  expect(parseJunit('<testsuites><testcase name="a"/>')).toBeNull();
});
