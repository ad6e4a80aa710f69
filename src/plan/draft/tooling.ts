import { captures } from '../../imports/need.js';
import { isWorkflow } from '../../kits/paths.js';
import { type ManifestName, valueAt } from '../../manifests/json.js';
import { type Port, textOf } from '../port.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';
import { kitManifest } from './manifest-draft.js';

const SCRIPT_CALLS: readonly [ManifestName, RegExp][] = [
  ['composer.json', /\bcomposer (?:run(?:-script)? )?([\w:-]+)/g],
  ['package.json', /\bnpm run ([\w:-]+)/g],
];
const VENDOR_FILE = /\bvendor\/([\w-]+\/[\w-]+)\//g;

function newMatches({ site }: Draft, port: Port, pattern: RegExp): string[] {
  const known = captures(site.files.text(port.from ?? '') ?? '', pattern);
  return captures(textOf(port) ?? '', pattern).filter((name) => !known.includes(name));
}

function awaitScript(draft: Draft, port: Port, manifest: ManifestName, script: string): Obstacle | null {
  const { site } = draft;
  const key = ['scripts', script];
  if (valueAt(site.packages.manifest(manifest) ?? {}, key) !== undefined) return null;
  if (valueAt(draft.manifests[manifest].result ?? {}, key) !== undefined) {
    draft.wait(port.file, manifest);
    return null;
  }
  // Any other word is one of the tool's own commands, such as install.
  const isKitScript = site.history
    .filesAt(manifest)
    .some(({ steps }) => steps.some(({ after }) => valueAt(kitManifest(site, after) ?? {}, key) !== undefined));
  return isKitScript ? { note: `It runs the script ${script}, which your ${manifest} does not have.` } : null;
}

/** A workflow waits for the scripts that it runs, and a tool's settings for the package that they load. */
export function awaitTooling(draft: Draft, port: Port): Obstacle | null {
  const added = draft.manifests['composer.json'].writes.filter(({ yours }) => yours === undefined);
  const loaded = added.length > 0 ? newMatches(draft, port, VENDOR_FILE) : [];
  if (added.some(({ key }) => loaded.includes(key[1] ?? ''))) draft.wait(port.file, 'composer.json');
  if (!isWorkflow(port.to ?? '')) return null;
  return firstObstacle(SCRIPT_CALLS, ([manifest, pattern]) =>
    firstObstacle(newMatches(draft, port, pattern), (script) => awaitScript(draft, port, manifest, script)),
  );
}
