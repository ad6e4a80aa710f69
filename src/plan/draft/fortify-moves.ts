import { droppedFortifyRoutes } from '../../catalog/routes.js';
import { routeNamesOf } from '../../imports/resolve.js';
import { pathOf, type Step } from '../../kits/history.js';
import type { Port } from '../port.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

/** What makes up the app's sign-in, in either form. */
const SIGN_IN = /^routes\/|^app\/.*Fortify|^config\/fortify|^app\/.*\/Auth\/|\/(pages|livewire)\/auth\//;
const SIGN_IN_TEST = /^tests\/.*\/Auth\//;

/** The commit hands routes to Fortify that this app still serves itself. */
function isPendingMove({ site, judge }: Draft, steps: readonly Step[]): boolean {
  return steps.some((step) => {
    const dropped = droppedFortifyRoutes(site.history, step);
    const own = dropped.length > 0 ? routeNamesOf(judge.copyOf(step.file)?.text ?? '') : undefined;
    return dropped.some((name) => own?.has(name)) && judge.verdict(step).kind !== 'present';
  });
}

/**
 * Pages, routes and provider only work together on one side of a move to Fortify, so it is made whole and when asked
 * for. A controller that the owner changed stops being called then, which takes their yes to its deletion.
 */
export function keepMoveWhole(draft: Draft, port: Port): Obstacle | null {
  const { site, judge } = draft;
  const belongs = (step: Step): boolean =>
    SIGN_IN.test(pathOf(step)) || (SIGN_IN_TEST.test(pathOf(step)) && draft.isOwn(step));
  const steps = port.from === null ? [] : port.steps.filter(belongs);
  return firstObstacle(steps, (step) => {
    const siblings = site.history.commits[step.commit]?.steps ?? [];
    if (!isPendingMove(draft, siblings)) return null;
    if (!draft.isOwn(step)) {
      const id = site.catalog.changes[step.commit]?.feature.id;
      return {
        note: `It builds on a move of your sign-in to Fortify, which is never made on the way. Ask for ${id} first.`,
      };
    }
    for (const other of siblings) {
      const isHarmlessToKeep =
        !other.after && !pathOf(other).startsWith('routes/') && judge.copyOf(other.file)?.isUntouched;
      if (SIGN_IN.test(pathOf(other)) && !isHarmlessToKeep) draft.wait(port.file, other.file);
    }
    return null;
  });
}
