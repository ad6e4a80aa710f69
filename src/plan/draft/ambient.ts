import { captures } from '../../imports/need.js';
import { pathOf, type Version, versionAt } from '../../kits/history.js';
import { type Port, textOf } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';
import { lastCommit } from './supply.js';

const AUGMENTED = /declare module '([^/']+)/g;
const PAGE_TYPES = "declare module '@inertiajs/core'";

/** Without the kit's declaration of the shared props, all that a bare usePage() returns is unknown. */
function supplyPageTypes(draft: Draft, port: Port): Obstacle | null {
  const { history, files, layout } = draft.site;
  const isBare = (text: string | null): boolean => text?.includes('usePage()') ?? false;
  if (!port.to?.endsWith('.tsx') || !isBare(textOf(port)) || isBare(files.text(port.from ?? port.to))) return null;
  const commit = lastCommit(port);
  const declares = (version: Version | null): boolean =>
    history.text(version?.oid ?? '')?.includes(PAGE_TYPES) ?? false;
  const file = history.files.find((one) => one.paths.at(0)?.endsWith('.d.ts') && declares(versionAt(one, commit)));
  const step = file?.steps.findLast((one) => one.commit <= commit && !declares(one.before));
  if (!file || !step || files.text(layout.placeOf(file)?.path ?? '')?.includes(PAGE_TYPES)) return null;
  if (draft.judge.verdict(step).kind === 'present' || step.commit <= draft.site.era) return null;
  draft.wait(port.file, file);
  return bringStep(draft, step, step.commit);
}

/** A commit that adds to a package's types changes that package's users to match, and they import nothing that shows it. */
function supplyCommitTypes(draft: Draft, port: Port): Obstacle | null {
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

export function supplyAmbientTypes(draft: Draft, port: Port): Obstacle | null {
  return supplyCommitTypes(draft, port) ?? supplyPageTypes(draft, port);
}
