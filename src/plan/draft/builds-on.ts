import { shipsBehaviour } from '../../catalog/kind.js';
import type { KitFile, Step } from '../../kits/history.js';
import type { Copy } from '../copy.js';
import { type Port, port } from '../port.js';
import { bringCommit, settle } from './bring.js';
import type { Draft, Obstacle } from './draft.js';
import { predecessors } from './predecessors.js';

const SMALL_CHANGE_FILES = 8;
/** A feature of more files touches each in passing: a swap of icons is no reason to bring in what shows them. */
const NARROW_FEATURE_FILES = 4;

function write(draft: Draft, ported: Port | null): Obstacle | null {
  if (!ported) return { note: 'Its change does not fit your version.' };
  draft.ports.set(ported.file, ported);
  return settle(draft, ported);
}

function mergeAll(copy: Copy, steps: readonly Step[]): string | null {
  return steps.reduce((text, step) => (text === null ? null : copy.merge(step, text)), copy.text);
}

/** The feature's change, made to the older file that holds the same code in this app. */
function portOnto({ site, ports }: Draft, copy: Copy, steps: readonly Step[]): Port | null {
  const { path } = copy.place;
  const [first] = steps;
  const isTaken = [...ports.values()].some(({ from }) => from === path);
  if (!first || isTaken || site.guard.refusal(path)) return null;
  const content = mergeAll(copy, steps);
  if (content === null || content === copy.text) return null;
  return {
    file: first.file,
    wanted: steps,
    steps,
    from: path,
    to: path,
    content,
    mode: site.files.entry(path)?.mode ?? '100644',
  };
}

/** The earlier commit's new files are of no use where none of its edits to the files around them can be made. */
function checkWiredIn({ site, judge, ports }: Draft, commit: number): Obstacle | null {
  const edits = (site.history.commits[commit]?.steps ?? []).filter(
    (step) => step.before && step.after && shipsBehaviour(step.after.path),
  );
  const isWiredIn = edits.some((step) => ports.has(step.file) || judge.verdict(step).kind === 'present');
  return edits.length === 0 || isWiredIn ? null : { note: 'Nothing in your app would use it.' };
}

/**
 * Deals with a file that came with an earlier commit which the app lacks. Alone it would be dead code, so it comes
 * with that whole commit, or its change goes to the file that it was made from, or it is left out.
 */
export function placeOnEarlier(draft: Draft, file: KitFile, commit: number, isAllThereIs: boolean): void {
  const { site, judge } = draft;
  const steps = draft.own.get(file) ?? [];
  const isAskedFor = draft.ports.has(file);
  const older = isAskedFor ? [] : predecessors(draft, file, commit);
  const isSmall = (site.history.commits[commit]?.steps.length ?? 0) <= SMALL_CHANGE_FILES;
  const isNarrow = (site.history.commits[steps[0]?.commit ?? 0]?.steps.length ?? 0) <= NARROW_FEATURE_FILES;
  const withOwnSteps = (): Obstacle | null =>
    write(draft, port(judge, [...(draft.ports.get(file)?.wanted ?? []), ...steps]));
  const ontoOlder = (): boolean =>
    older.some((copy) => !draft.attempt(() => write(draft, portOnto(draft, copy, steps))));

  // The closest older file decides: the others may lack the code in question altogether.
  const [closest] = older;
  if (closest?.text && mergeAll(closest, steps) === closest.text) return;
  if (!isSmall && ontoOlder()) return;
  const isWorthIt = isAllThereIs || isAskedFor || (isSmall && isNarrow) || older.length > 0;
  const obstacle = isWorthIt
    ? draft.attempt(
        () => (isAskedFor ? null : (bringCommit(draft, commit) ?? checkWiredIn(draft, commit))) ?? withOwnSteps(),
      )
    : undefined;
  if (obstacle === null || (isSmall && ontoOlder())) return;

  const title = site.catalog.changes[commit]?.feature.title;
  if (obstacle && (isAskedFor || older.length > 0)) {
    const instead = older[0] ? ` Yours is ${older[0].place.path}.` : '';
    draft.ports.delete(file);
    draft.hands.set(file, {
      ...obstacle,
      note: `It came with "${title}", which your app lacks.${instead} ${obstacle.note}`,
    });
  } else {
    const note = `It is part of "${title}", which your app does not have.`;
    draft.skips.set(file, {
      kind: 'skip',
      status: judge.copyOf(file) ? 'differs' : 'new',
      reason: 'needs-earlier',
      note,
    });
  }
}
