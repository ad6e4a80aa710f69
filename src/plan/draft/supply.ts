import { declarationsOf, declaredName, isDistinctive, possibleUses } from '../../imports/declarations.js';
import type { FileNeed, Need, PackageNeed, RouteNeed } from '../../imports/need.js';
import { byCommit, type Step, versionAt } from '../../kits/history.js';
import { FOUNDATIONS } from '../../manifests/frameworks.js';
import { requirementOf } from '../../manifests/json.js';
import type { Site } from '../app/site.js';
import { type Port, textOf } from '../port.js';
import { bringStep, covers } from './bring.js';
import { type Draft, firstObstacle, type Obstacle, writtenFor } from './draft.js';

export function lastCommit(port: Port): number {
  return port.steps.at(-1)?.commit ?? 0;
}

function currentText(site: Site, { from }: Port): string | null {
  return from === null ? null : site.files.text(from);
}

/** What the written file needs and the app's present one does not. */
export function newNeeds(site: Site, port: Port): Need[] {
  if (port.to === null) return [];
  const known = site.needsOf(port.from ?? port.to, currentText(site, port));
  return [...site.needsOf(port.to, textOf(port)).values()].filter(({ label }) => !known.has(label));
}

function supplyPackage(draft: Draft, port: Port, need: PackageNeed): Obstacle | null {
  const { packages } = draft.site;
  const manifest = draft.manifests[need.manifest];
  const isWritten = manifest.writes.some(({ key }) => key[1] === need.name);
  if (packages.meets(need, manifest.result)) {
    if (isWritten) draft.wait(port.file, need.manifest);
    return null;
  }
  const major = packages.missingMajor(need.name, need.minimum);
  if (major) return { note: `It needs ${major.framework} ${major.major}.`, major };
  const extended = manifest.withPackage(need, lastCommit(port), port.to ?? '');
  // The kit does not name it either, so it comes with some other package.
  if (!extended) return null;
  const foundation = requirementOf(manifest.result, need.name) ? undefined : FOUNDATIONS[need.name];
  if (foundation) return writtenFor(foundation);
  if (!packages.meets(need, extended.result))
    return { note: `It needs ${need.label} or later, and your app is on an older major version.` };
  draft.manifests[need.manifest] = extended;
  draft.wait(port.file, need.manifest);
  return null;
}

/** The kit's steps without which the need is not met, of those on the files that meet it at that commit. */
function suppliers(site: Site, need: FileNeed | RouteNeed, paths: readonly string[], commit: number): Step[] {
  const files = paths.flatMap((path) => site.kit.fileAt(path, commit)?.file ?? []);
  const steps = byCommit(files.flatMap((file) => file.steps)).filter((step) => step.commit <= commit);
  const since = steps.findLast((step) => !site.resolver.resolve(need, site.kit.at(step.commit - 1)))?.commit;
  const absent = files.filter((file) => !site.layout.placeOf(file));
  const creations = absent.flatMap(
    (file) => file.steps.findLast((step) => !step.before && step.commit <= commit) ?? [],
  );
  // A barrel file only reaches a module from the commit on that created the module.
  const barrels = steps.filter((step) => creations.some((creation) => creation.commit === step.commit));
  return byCommit([...steps.filter((step) => step.commit === since), ...creations, ...barrels]);
}

function supplyFromKit(draft: Draft, port: Port, need: FileNeed | RouteNeed): Obstacle | null {
  const { site } = draft;
  const waitForWriters = (): boolean => {
    const paths = site.resolver.resolve(need, draft.outcome);
    const isThereAlready = paths !== null && site.resolver.resolve(need, site.files)?.join() === paths.join();
    for (const path of isThereAlready ? [] : (paths ?? []))
      draft.wait(port.file, draft.portAt(path)?.file ?? port.file);
    return paths !== null;
  };
  if (waitForWriters()) return null;
  const commits = port.steps.map((step) => step.commit);
  const commit = commits.findLast((at) => site.resolver.resolve(need, site.kit.at(at))) ?? lastCommit(port);
  const paths = site.resolver.resolve(need, site.kit.at(commit));
  // Not in the kit either: a package or a build step provides it.
  if (paths === null) return null;
  const steps = suppliers(site, need, paths, commit).filter(
    (step) => covers(draft, step) || draft.judge.verdict(step).kind !== 'present',
  );
  const obstacle = firstObstacle(steps, (step) => bringStep(draft, step, commit));
  if (obstacle) return obstacle;
  for (const step of steps) draft.wait(port.file, step.file);
  const isMet = waitForWriters() || steps.some((step) => draft.hands.has(step.file));
  return isMet ? null : { note: `It needs ${need.label}, which your app does not have.` };
}

/** Packages go first: where one is out of reach, there is no point in bringing files. */
export function supplyNeeds(draft: Draft, port: Port): Obstacle | null {
  const needs = newNeeds(draft.site, port);
  return (
    firstObstacle(needs, (need) => (need.type === 'package' ? supplyPackage(draft, port, need) : null)) ??
    firstObstacle(needs, (need) => (need.type === 'package' ? null : supplyFromKit(draft, port, need)))
  );
}

/** The steps by which other kit files declare a name, for those that still do at the port's commit. */
function declarers(site: Site, port: Port, declaration: string): Step[] {
  const commit = lastCommit(port);
  const { declarations } = site.history.facts;
  const places = Object.hasOwn(declarations, declaration) ? (declarations[declaration] ?? []) : [];
  const steps = places.flatMap(
    ([at, path]) => site.history.commits[at]?.steps.filter((step) => step.after?.path === path) ?? [],
  );
  const isTied = (step: Step): boolean =>
    isDistinctive(declaration) ||
    declaration.startsWith('method') ||
    port.steps.some((own) => own.commit === step.commit);
  const standing = steps.flatMap((step) => {
    const version =
      step.commit <= commit && step.file !== port.file && isTied(step) ? versionAt(step.file, commit) : null;
    const text = version && site.kit.text(step.file, version);
    return version && text && declarationsOf(version.path, text).has(declaration)
      ? [{ step, path: version.path, text }]
      : [];
  });
  // A page gets its props from the controller that renders it, whoever else has one of the same name.
  const renders = standing.filter(({ path, text }) =>
    [...site.needsOf(path, text).values()].some(
      (need) => need.type === 'file' && need.candidates.includes(port.to ?? ''),
    ),
  );
  const reachesIt = ({ path }: { path: string }): boolean =>
    !declaration.startsWith('prop') || isDistinctive(declaration) || path.endsWith('HandleInertiaRequests.php');
  return (renders.length > 0 ? renders : standing.filter(reachesIt)).map(({ step }) => step);
}

/** Methods, props, fields and columns, which are used without an import. */
export function supplyDeclarations(draft: Draft, port: Port): Obstacle | null {
  const { site, judge } = draft;
  const text = textOf(port);
  if (text === null || port.to === null) return null;
  const known = possibleUses(port.to, currentText(site, port) ?? '');
  const ownNames = declarationsOf(port.to, text);
  const used = [...possibleUses(port.to, text)].filter((name) => !known.has(name) && !ownNames.has(name));
  return firstObstacle(used, (declaration) => {
    const name = declaredName(declaration);
    const steps = declarers(site, port, declaration);
    const hasName = (other: string | null | undefined): boolean =>
      new RegExp(String.raw`\b${name}\b`).test(other ?? '');
    const isInApp = ({ file }: Step): boolean =>
      file.paths.some((path) => hasName(site.files.text(path))) || hasName(judge.copyOf(file)?.text);
    if (steps.length === 0 || steps.some(isInApp) || text.includes(`function ${name}(`)) return null;
    const supplier = steps.find((step) => covers(draft, step)) ?? steps.at(-1);
    if (!supplier) return null;
    const isCommonWord =
      (!isDistinctive(declaration) || declaration.startsWith('field')) && supplier.commit <= site.era;
    // The owner may have moved a declaration to a file of their own, such as a trait or another migration.
    if (
      isCommonWord ||
      (!declaration.startsWith('prop') && supplier.commit <= site.era && isElsewhere(site, declaration))
    )
      return null;
    const obstacle = bringStep(draft, supplier, lastCommit(port));
    if (!obstacle) draft.wait(port.file, supplier.file);
    return obstacle && { ...obstacle, note: `It uses ${name}. ${obstacle.note}` };
  });
}

function isElsewhere(site: Site, declaration: string): boolean {
  const name = declaredName(declaration);
  const needle = declaration.startsWith('method') ? `function ${name}(` : `('${name}'`;
  return site.mentions.find({ language: 'php', needles: [needle], firstOnly: true }).length > 0;
}
