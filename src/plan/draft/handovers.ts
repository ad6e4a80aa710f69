import { exportsOf } from '../../imports/resolve.js';
import { pathOf, type Step, type Version } from '../../kits/history.js';
import { isScript, isTest } from '../../kits/paths.js';
import type { Site } from '../app/site.js';
import type { Port } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

/** What serves or guards other code from outside, with no import between them. */
const PROVIDER = /<\w+Provider\b/g;
const MIDDLEWARE = /'(?:auth|verified|signed|password\.confirm|throttle:[\w,-]+)'(?! =>)/g;

function wrappersIn({ kit }: Site, { file }: Step, version: Version | null): string[] {
  if (!version || isTest(version.path) || !(isScript(version.path) || /^(app|routes)\//.test(version.path))) return [];
  const text = kit.text(file, version)?.replaceAll('RequirePassword::class', "'password.confirm'");
  return text?.match(isScript(version.path) ? PROVIDER : MIDDLEWARE) ?? [];
}

/** How many more of them the file has after the step. */
function gain(site: Site, step: Step, wrapper: string): number {
  const count = (version: Version | null): number =>
    wrappersIn(site, step, version).filter((other) => other === wrapper).length;
  return count(step.after) - count(step.before);
}

/** The old place may have applied a middleware under a condition, so the new one does not start on its own. */
function giversTo(site: Site, step: Step): Step[] {
  const taken = wrappersIn(site, step, step.after).filter((one) => one.startsWith("'") && gain(site, step, one) > 0);
  const siblings = taken.length > 0 ? (site.history.commits[step.commit]?.steps ?? []) : [];
  return siblings.filter((other) => other.after && taken.some((wrapper) => gain(site, other, wrapper) < 0));
}

function awaitHeirs(draft: Draft, port: Port, step: Step, wrapper: string): Obstacle | null {
  const { site, judge } = draft;
  const heirs = (site.history.commits[step.commit]?.steps ?? []).filter((other) => gain(site, other, wrapper) > 0);
  const reachable = heirs.filter((heir) => judge.verdict(heir).kind !== 'skip');
  const [first] = heirs;
  if (first && reachable.length === 0)
    return { note: `It needs ${pathOf(first)} to take over ${wrapper.replace('<', '')}, and that cannot be written.` };
  return firstObstacle(reachable, (heir) => {
    if (judge.verdict(heir).kind === 'present') return null;
    draft.wait(port.file, heir.file);
    return bringStep(draft, heir, heir.commit);
  });
}

/** Types that were split off into a new file leave their old one with it. Else the app has two of each, and they may differ. */
function moveTypes(draft: Draft, port: Port): Obstacle | null {
  const { site, judge } = draft;
  const [creation] = port.steps;
  if (!creation || creation.before || !port.to?.includes('/types/')) return null;
  const exportsAt = ({ file }: Step, version: Version | null): Set<string> =>
    exportsOf((version && site.kit.text(file, version)) ?? '');
  const names = [...exportsAt(creation, creation.after)];
  const origins = (site.history.commits[creation.commit]?.steps ?? []).filter((step) => {
    const own = exportsOf(judge.copyOf(step.file)?.text ?? '');
    return step.after && names.some((name) => own.has(name) && !exportsAt(step, step.after).has(name));
  });
  return firstObstacle(origins, (origin) => {
    draft.wait(port.file, origin.file);
    return bringStep(draft, origin, origin.commit);
  });
}

/** Where a commit moves a context provider or a middleware to another file, the old place keeps it until then. */
export function awaitHandovers(draft: Draft, port: Port): Obstacle | null {
  if (port.to === null) return null;
  if (port.from === null) return moveTypes(draft, port);
  return firstObstacle(port.steps, (step) => {
    const given = new Set(wrappersIn(draft.site, step, step.before));
    const lost = [...given].filter((wrapper) => gain(draft.site, step, wrapper) < 0);
    for (const giver of giversTo(draft.site, step)) draft.wait(port.file, giver.file);
    return firstObstacle(lost, (wrapper) => awaitHeirs(draft, port, step, wrapper));
  });
}
