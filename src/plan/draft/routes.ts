import { FORTIFY_CONFIG, routeNamesOf } from '../../imports/resolve.js';
import { pathOf } from '../../kits/history.js';
import { fortifyRouteFeature } from '../../kits/installer/fortify.js';
import { type Port, textOf } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

const FORTIFY_SETUP = [FORTIFY_CONFIG, 'app/Providers/FortifyServiceProvider.php'];

/** A routes file that is no longer loaded loses every route in it, also those that nothing names. */
function keepLoading(draft: Draft, port: Port, from: string): Obstacle | null {
  const { files, needsOf } = draft.site;
  const after = needsOf(from, textOf(port));
  const required = [...needsOf(from, files.text(from)).keys()].filter((label) => label.startsWith('routes/'));
  const dropped = required.filter((path) => !after.has(path) && files.has(path));
  return firstObstacle(dropped, (path) => {
    const deletion = draft.portAt(path);
    if (deletion?.to !== null) return { note: `It stops loading ${path}, and your app would lose those routes.` };
    draft.wait(port.file, deletion.file);
    return null;
  });
}

/** Fortify can only stand in for the app's own routes once it has been given their views and actions. */
function handOverToFortify(draft: Draft, port: Port, from: string): Obstacle | null {
  const { site, judge } = draft;
  const kept = routeNamesOf(textOf(port) ?? '');
  const lost = [...routeNamesOf(site.files.text(from) ?? '')].filter((name) => !kept.has(name));
  if (lost.every((name) => fortifyRouteFeature(name) === undefined)) return null;
  const setUp = site.history.commits
    .slice(site.era + 1, (port.steps.at(-1)?.commit ?? 0) + 1)
    .filter(({ steps }) => steps.some(({ file }) => file === port.file))
    .flatMap(({ steps }) => steps.filter((step) => FORTIFY_SETUP.includes(pathOf(step))));
  return firstObstacle(setUp, (step) => {
    if (judge.verdict(step).kind === 'present') return null;
    draft.wait(port.file, step.file);
    return bringStep(draft, step, step.commit);
  });
}

export function protectRoutes(draft: Draft, port: Port): Obstacle | null {
  const { from } = port;
  if (!from?.startsWith('routes/')) return null;
  return keepLoading(draft, port, from) ?? handOverToFortify(draft, port, from);
}
