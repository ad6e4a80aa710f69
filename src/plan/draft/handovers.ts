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
  return kit.text(file, version)?.match(isScript(version.path) ? PROVIDER : MIDDLEWARE) ?? [];
}

/** How many more of them the file has after the step. */
function gain(site: Site, step: Step, wrapper: string): number {
  const count = (version: Version | null): number =>
    wrappersIn(site, step, version).filter((other) => other === wrapper).length;
  return count(step.after) - count(step.before);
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

/** Where a commit moves a context provider or a middleware to another file, the old place keeps it until then. */
export function awaitHandovers(draft: Draft, port: Port): Obstacle | null {
  if (port.from === null || port.to === null) return null;
  return firstObstacle(port.steps, (step) => {
    const given = new Set(wrappersIn(draft.site, step, step.before));
    const lost = [...given].filter((wrapper) => gain(draft.site, step, wrapper) < 0);
    return firstObstacle(lost, (wrapper) => awaitHeirs(draft, port, step, wrapper));
  });
}
