// Type-checks real apps before and after a port: all of `catch-up`, and each offered feature or fix alone.
// Usage: npx tsx bench/type-check.ts --repos <dir> --corpus <dir> [--only <words>] [--work <dir>] [--singles <n>].
// Needs npm, pnpm and their registry. --work keeps the installed apps and the results for the next run.
// --singles takes only the newest n features and fixes of each app. --no-ticks leaves every box open.
import { spawnSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { addedTypeErrors, type TypeDiagnostic } from '../src/verify/type-errors.js';
import { buildCli } from '../test/support/build.js';
import { CheckedApp } from './support/checked-app.js';
import { argument, type CorpusApp, corpusApps, repoPath, scratchDir, upstream } from './support/real-inputs.js';

const APPS = [
  ...['123xylem/TalentForge', 'BarneyMayerson/iching-app', 'BostjanOb/MoneyCloud', 'dontWatchMeCode/Coffer'],
  ...['200even/pinball-tourney-teams', 'JuliTheProgrammer/vastro.parrallx.com'],
  ...['Teunozz/currere-web', 'aligz/daily'],
];
const READ_BY_CHECKER = /^(resources\/.*\.(vue|svelte|[jt]sx?)|package\.json|tsconfig\.json)$/m;
const OFFERED = ['automatic', 'needs-ticks', 'needs-hand'];
const ANSWERS = process.argv.includes('--no-ticks') ? '--yes' : '--accept-clean';

type Outcome = 'clean' | 'new errors' | 'not checkable' | 'no front-end change';

interface Listed {
  id: string;
  kind: string;
  state: string;
}

const temporary = scratchDir();
const work = resolve(argument('work') ?? temporary);
const entry = buildCli(join(temporary, 'package'));

function cli(app: CheckedApp, ...args: string[]): { features: Listed[] } {
  const places = { UPGRADE_KIT_UPSTREAM: upstream(), UPGRADE_KIT_DATA_DIR: join(work, 'data'), TMPDIR: temporary };
  const options = { env: { ...process.env, ...places }, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [entry, ...args, '--json', '-C', app.dir], options);
  // 3 is a port that leaves something to decide.
  if (status !== 0 && status !== 3) throw new Error(`${args.join(' ')} failed in ${app.dir}: ${stderr}`);
  return JSON.parse(stdout);
}

function port(app: CheckedApp, name: string, before: TypeDiagnostic[]): { outcome: Outcome; details: string[] } {
  app.reset();
  cli(app, 'apply', name, ANSWERS, '--no-install', '--no-verify');
  if (!READ_BY_CHECKER.test(app.git('diff', '--name-only', app.base, 'HEAD'))) {
    return { outcome: 'no front-end change', details: [] };
  }
  const after = app.typeCheck();
  if ('installFailure' in after) return { outcome: 'not checkable', details: [after.installFailure] };
  const details = addedTypeErrors(before, after.errors);
  if (details.length > 0) return { outcome: 'new errors', details };
  return after.complete
    ? { outcome: 'clean', details }
    : { outcome: 'not checkable', details: ['The checker stopped.'] };
}

function measure({ repo: name, head, kit }: CorpusApp): Record<string, string | number> {
  const app = new CheckedApp(join(work, name.replace('/', '+')), repoPath(name), head);
  const before = app.typeCheck();
  if ('installFailure' in before || !before.complete)
    throw new Error(`${name} has no baseline: ${JSON.stringify(before)}`);
  const singles = cli(app, 'list')
    .features.filter(({ kind, state }) => kind !== 'maintenance' && OFFERED.includes(state))
    .slice(0, Number(argument('singles') ?? Infinity));
  const [catchUp, ...outcomes] = [{ id: 'catch-up', state: 'all' }, ...singles].map(({ id, state }) => {
    const { outcome, details } = port(app, id, before.errors);
    console.error([`${name} ${id} (${state}): ${outcome}`, ...details].join('\n    '));
    return outcome;
  });
  const count = (wanted: Outcome): number => outcomes.filter((outcome) => outcome === wanted).length;
  return {
    app: name,
    kit,
    'errors before': before.errors.length,
    'catch-up': catchUp ?? '',
    'singles clean': count('clean'),
    'with new errors': count('new errors'),
    'not checkable': count('not checkable'),
    'no front-end change': count('no front-end change'),
  };
}

const sample = corpusApps().filter(({ repo }) => argument('only') !== undefined || APPS.includes(repo));
console.table(sample.map(measure));
