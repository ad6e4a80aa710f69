import type { Catalog } from '../../catalog/catalog.js';
import type { DetectedApp } from '../../detect/detection.js';
import type { AppFiles } from '../../engine/app-files.js';
import type { EngineOptions } from '../../engine/options.js';
import type { Tree } from '../../git/repository.js';
import { CONVENTION_FILES, readConventions } from '../../imports/conventions.js';
import type { Conventions, Need } from '../../imports/need.js';
import { needsOf } from '../../imports/needs-of.js';
import { Resolver, starExports } from '../../imports/resolve.js';
import type { KitFile, KitHistory } from '../../kits/history.js';
import { isLockfile, isRoutesFile, isScript } from '../../kits/paths.js';
import { MANIFESTS } from '../../manifests/json.js';
import { remember } from '../../memo.js';
import type { Merger } from '../merger.js';
import { bestFit, estimateEra, type Fit, fitOfTree } from './era.js';
import { InstalledKit } from './installed-kit.js';
import { Layout, type Place, placeByName } from './layout.js';
import { Mentions } from './mentions.js';
import { LOCKFILES, Packages } from './packages.js';
import { type Profile, readProfile } from './profile.js';
import { WriteGuard } from './write-guard.js';

/** With fewer of the kit's files unchanged than this, the app was probably reformatted as a whole. */
const FEW_UNCHANGED = 0.15;

/** One commit of one app beside its kit: all that planning reads. */
export interface Site {
  app: DetectedApp;
  history: KitHistory;
  catalog: Catalog;
  files: AppFiles;
  merger: Merger;
  /** The app's first commit. */
  firstTree: Tree;
  era: number;
  layout: Layout;
  kit: InstalledKit;
  profile: Profile;
  packages: Packages;
  resolver: Resolver;
  guard: WriteGuard;
  mentions: Mentions;
  /** Paths of kit files that the app's history has deleted. */
  onceHad: ReadonlySet<string>;
  asksForUntouched: boolean;
  needsOf: (path: string, text: string | null) => ReadonlyMap<string, Need>;
}

/** The types barrel usually passes these on, so reading them now saves a request. */
const TYPES_FILE = /^resources\/\w+\/types\/[^/]+$/;

function loadKitFiles(files: AppFiles, places: ReadonlyMap<KitFile, Place>, firstTree: Tree): Promise<void> {
  const own = [...files.tree.keys()].filter((path) => isRoutesFile(path) || TYPES_FILE.test(path));
  const placed = [...places.values()].map(({ path }) => path).filter((path) => !isLockfile(path));
  const paths = [...placed, ...own, ...CONVENTION_FILES, ...MANIFESTS, ...Object.values(LOCKFILES).flat()];
  const attributes = WriteGuard.attributeFiles(files).map((path) => files.fullTree.get(path));
  const atFirst = placed.map((path) => firstTree.get(path));
  return files.loadEntries(
    [...paths.map((path) => files.entry(path)), ...atFirst, ...attributes].flatMap((entry) => entry ?? []),
  );
}

function fitByTokens(
  { history, files, merger }: Pick<Site, 'history' | 'files' | 'merger'>,
  places: ReadonlyMap<KitFile, Place>,
): Fit {
  const prints = [...places.values()].flatMap(({ path, kitPath }) => {
    const text = files.text(path);
    return text === null ? [] : [merger.fingerprint(kitPath, text)];
  });
  const known = new Set(prints);
  return bestFit(history, ({ oid }) => known.has(history.facts.blobs[oid]?.[2] ?? ''));
}

/** A barrel file can pass on modules of the owner's, which decide what it exports. */
function loadBarrels(files: AppFiles, layout: Layout, conventions: Conventions): Promise<void> {
  const barrels = layout.paths.filter((path) => isScript(path) && files.bytes(path)?.includes('* from'));
  return files.load(barrels.flatMap((path) => starExports(path, files.text(path) ?? '', conventions).flat()));
}

export async function surveySite(
  known: Pick<Site, 'app' | 'history' | 'catalog' | 'files' | 'merger'> & { era?: number },
  options: EngineOptions,
): Promise<Site> {
  const { app, history, catalog, files, merger } = known;
  files.knownBlob = (oid) => history.bytes(oid);
  const firstTree = await files.earliestTree();
  const atFirst = fitOfTree(history, firstTree);
  const today = firstTree === files.tree ? atFirst : fitOfTree(history, files.tree);
  let era = known.era ?? estimateEra(atFirst, today);
  const places = placeByName(history, files, era);
  const arrivesLater = history.files.filter(
    (file) => !places.has(file) && file.steps.some(({ before, commit }) => !before && commit > era),
  );
  const [layout, onceHad] = await Promise.all([
    Layout.read(history, files, places, era),
    files.onceHad(arrivesLater.flatMap(({ paths }) => paths)),
    loadKitFiles(files, places, firstTree),
  ]);
  if (known.era === undefined && Math.max(atFirst.matches, today.matches) < places.size * FEW_UNCHANGED) {
    era = fitByTokens(known, places).commit;
  }

  const conventions = readConventions(files);
  const [guard] = await Promise.all([WriteGuard.read(files, options), loadBarrels(files, layout, conventions)]);
  const routeFiles = [...files.tree.keys(), ...history.files.flatMap(({ paths }) => paths)].filter(isRoutesFile);
  const resolver = new Resolver(conventions, [...new Set(routeFiles)]);
  const packages = new Packages(files);
  const profile = readProfile({ history, files, packages, resolver, variant: app.variant, era });
  const needs = new Map<string, Map<string, ReadonlyMap<string, Need>>>();
  return {
    ...{ app, history, catalog, files, merger, firstTree, era, layout, profile, packages, resolver, guard, onceHad },
    kit: new InstalledKit(history, layout, profile, conventions, merger),
    mentions: new Mentions(files, (path) => layout.fileAt(path) !== undefined),
    asksForUntouched: options.settings.untouched === 'ask',
    needsOf: (path, text) =>
      remember(
        remember(needs, path, () => new Map()),
        text ?? '',
        () => needsOf(path, text ?? '', conventions),
      ),
  };
}
