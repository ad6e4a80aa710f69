import { Catalog } from '../src/catalog/catalog.js';
import type { Detection } from '../src/detect/detection.js';
import { openUpgrader } from '../src/engine/upgrader.js';
import type { Kit } from '../src/kits/kit.js';
import { acceptClean, resolvePlan } from '../src/plan/resolve.js';
import { openCorpusApp, percent } from './support/corpus.js';
import { FAULT_KINDS, type Fault, Inspector } from './support/faults.js';
import { type CorpusApp, corpusApps, corpusTable, kitCache } from './support/real-inputs.js';

const kits = kitCache();

function judgeDetection(label: CorpusApp, { outcome, app }: Detection): string {
  if (outcome === 'question') return label.variant === 'ambiguous' ? 'asked, where the label allows it' : 'asked';
  if (outcome === 'refused') return label.kit === 'none' ? 'rightly refused' : 'WRONG';
  const isRight =
    app.kit === label.kit && app.root === label.subdir && [app.variant, 'ambiguous'].includes(label.variant);
  return isRight ? 'rightly decided' : 'WRONG';
}

const detections: Record<string, number> = {};
const faults = { 'no ticks': [] as Fault[], 'all clean ticks': [] as Fault[], 'all but one': [] as Fault[] };
let [features, writes] = [0, 0];
for (const app of corpusApps()) {
  const { options, detection } = await openCorpusApp(app, kits);
  const verdict = judgeDetection(app, detection);
  detections[verdict] = (detections[verdict] ?? 0) + 1;
  console.log(`${app.repo}: ${verdict}`);
  if (detection.outcome !== 'decided') continue;

  const { root, kit, variant } = detection.app;
  const inspector = await Inspector.open(options.repository, app.head, root, await kits.history(kit, variant));
  const upgrader = await openUpgrader(options, detection.app);
  for (const feature of upgrader.features) {
    const record = (mode: keyof typeof faults, found: Fault[]): void => {
      for (const { kind, detail } of found) console.log(`  ${feature.id}, ${mode}: ${kind}: ${detail}`);
      faults[mode].push(...found);
    };
    const plan = await upgrader
      .plan(feature)
      .catch((error: Error) => record('no ticks', [{ kind: 'crash', detail: `${error.stack}` }]));
    if (!plan || plan.answer !== null) continue;
    const unasked = resolvePlan(plan, {}).writes;
    features += 1;
    writes += unasked.length;
    record('no ticks', inspector.inspect(unasked, { hasYes: false }));
    const ticks = Object.entries(acceptClean(plan));
    const faultsWith = (some: typeof ticks): Fault[] =>
      inspector.inspect(resolvePlan(plan, Object.fromEntries(some)).writes, { hasYes: true });
    record('all clean ticks', faultsWith(ticks));
    for (const at of ticks.length > 1 ? ticks.keys() : []) record('all but one', faultsWith(ticks.toSpliced(at, 1)));
  }
}

console.log('\nDetection', detections);
console.log(`\n${features} offered features, which write ${writes} files with no ticks`);
for (const [mode, found] of Object.entries(faults)) {
  console.log(
    mode,
    Object.fromEntries(FAULT_KINDS.map((kind) => [kind, found.filter((fault) => fault.kind === kind).length])),
  );
}

const rows = corpusTable<{ kit: Kit; sha: string; label: string; borderline: string }>('change-kinds.tsv');
const offered = { 'features and fixes': [0, 0], maintenance: [0, 0] } satisfies Record<string, [number, number]>;
for (const { kit, sha, label } of rows.filter(
  (row) => row.borderline === 'n' && /^(feature|fix|maintenance)$/.test(row.label),
)) {
  const catalog = new Catalog(await kits.history(kit, 'main'), 100, []);
  const listed = catalog.features.find(({ commits, kind }) => kind !== 'maintenance' && commits[0]?.startsWith(sha));
  const isOffered = listed !== undefined && catalog.revertedBy(listed) === undefined;
  const tally = offered[label === 'maintenance' ? label : 'features and fixes'];
  tally[0] += Number(isOffered);
  tally[1] += 1;
  if (isOffered === (label === 'maintenance'))
    console.log(`  ${sha} is labelled ${label} and is ${isOffered ? '' : 'not '}offered`);
}
console.log('\nOffered, without the names file');
for (const [label, [part, whole]] of Object.entries(offered)) console.log(`  ${label}: ${percent(part, whole)}`);
