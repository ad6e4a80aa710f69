import { FORTIFY_CONFIG, routeNamesOf } from '../../imports/resolve.js';
import { pathOf, type Step, type Version } from '../../kits/history.js';
import { enabledFeatures, fortifyRouteFeature } from '../../kits/installer/fortify.js';
import { type Port, textOf } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

const FORTIFY_SETUP = [FORTIFY_CONFIG, 'app/Providers/FortifyServiceProvider.php'];
const FEATURE_SETUP = /^(app\/(Models|Providers|Actions)|database\/migrations)\//;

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

/** Fortify serves a feature's routes from the moment that it is turned on, so the model, limiters and tables come first. */
function turnOnLast(draft: Draft, port: Port): Obstacle | null {
  const { site, judge } = draft;
  const featuresIn = (step: Step, version: Version | null): Set<string> =>
    enabledFeatures((version && site.kit.text(step.file, version)) ?? '');
  const turnsOn = (step: Step): boolean =>
    [...featuresIn(step, step.after)].some((name) => !featuresIn(step, step.before).has(name));
  const setUp = port.steps
    .filter(turnsOn)
    .flatMap(({ commit }) => site.history.commits[commit]?.steps ?? [])
    .filter((step) => step.after && FEATURE_SETUP.test(step.after.path) && judge.verdict(step).kind !== 'present');
  return firstObstacle(setUp, (step) => {
    draft.wait(port.file, step.file);
    return bringStep(draft, step, step.commit);
  });
}

/** A new routes file is of no use until another one loads it. */
function awaitLoader(draft: Draft, port: Port, path: string): Obstacle | null {
  const { history, needsOf } = draft.site;
  const loads = (version: Version | null): boolean =>
    version?.path.startsWith('routes/') === true && needsOf(version.path, history.text(version.oid)).has(path);
  const loaders = (history.commits[port.steps[0]?.commit ?? 0]?.steps ?? []).filter(
    (step) => loads(step.after) && !loads(step.before) && draft.judge.verdict(step).kind !== 'present',
  );
  return firstObstacle(loaders, (step) => {
    draft.wait(port.file, step.file);
    return bringStep(draft, step, step.commit);
  });
}

export function protectRoutes(draft: Draft, port: Port): Obstacle | null {
  const { from } = port;
  if (port.to === FORTIFY_CONFIG) return turnOnLast(draft, port);
  if (from === null && port.to?.startsWith('routes/')) return awaitLoader(draft, port, port.to);
  if (!from?.startsWith('routes/')) return null;
  return keepLoading(draft, port, from) ?? handOverToFortify(draft, port, from);
}
