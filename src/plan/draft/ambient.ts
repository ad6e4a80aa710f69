import { captures } from '../../imports/need.js';
import { pathOf } from '../../kits/history.js';
import { type Port, textOf } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';

const AUGMENTED = /declare module '([^/']+)/g;

/** A commit that adds to a package's types changes that package's users to match, and they import nothing that shows it. */
export function supplyAmbientTypes(draft: Draft, port: Port): Obstacle | null {
  const { site, judge } = draft;
  const text = textOf(port) ?? '';
  const siblings = port.steps.flatMap(({ commit }) => site.history.commits[commit]?.steps ?? []);
  const declarations = siblings.filter(
    (step) => step.file !== port.file && step.after && pathOf(step).endsWith('.d.ts'),
  );
  return firstObstacle(declarations, (step) => {
    const [before = [], after = []] = [step.before, step.after].map((version) =>
      captures(site.history.text(version?.oid ?? '') ?? '', AUGMENTED),
    );
    const isUser = after.some((scope) => !before.includes(scope) && text.includes(`from '${scope}`));
    if (!isUser || port.from === null || judge.verdict(step).kind === 'present') return null;
    draft.wait(port.file, step.file);
    return bringStep(draft, step, step.commit);
  });
}
