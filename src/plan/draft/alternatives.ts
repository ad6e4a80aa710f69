import type { KitFile } from '../../kits/history.js';
import { mergeChange } from '../../merge/merge-change.js';
import type { Port } from '../port.js';
import { settle } from './bring.js';
import type { Draft, Obstacle } from './draft.js';

function footprint({ ports, manifests }: Draft): string {
  return [
    ...[...ports.values()].map(({ steps }) => steps.length),
    ...Object.values(manifests).map(({ writes }) => writes.length),
  ].join();
}

/** Settles a port that is only an option, and so may not make the plan any larger. */
function settleWithinPlan(draft: Draft, port: Port): Obstacle | null {
  const size = footprint(draft);
  return (
    settle(draft, port) ?? (footprint(draft) === size ? null : { note: 'It needs more than this feature brings.' })
  );
}

/** Upstream's whole file can stand in for the owner's only if the app has, or gets, all that it needs. */
export function checkTake(draft: Draft, file: KitFile): void {
  const { site, judge } = draft;
  const last = (draft.ports.get(file)?.steps ?? draft.own.get(file))?.at(-1);
  const content = last?.after && site.kit.text(file, last.after);
  if (!last?.after || typeof content !== 'string') return;
  const from = judge.copyOf(file)?.place.path ?? null;
  const port: Port = {
    file,
    wanted: [last],
    steps: [last],
    from,
    to: judge.pathOf(last),
    content,
    mode: last.after.mode,
  };
  const known = draft.waits.flatMap(([waiter, supplier]) => (waiter === file ? [supplier] : []));
  // A clean merge shares its item with the take, and should not wait for what only the take needs.
  const waitsLonger = (): Obstacle | null =>
    !draft.hands.has(file) && draft.waits.some(([waiter, supplier]) => waiter === file && !known.includes(supplier))
      ? { note: '' }
      : null;
  if (draft.attempt(() => settleWithinPlan(draft, port) ?? waitsLonger())) draft.untakeable.add(file);
}

/** Offers the hunks that fit a file which has to be merged by hand, if they need nothing beyond the plan. */
export function offerPartial(draft: Draft, file: KitFile): void {
  const { site, judge } = draft;
  const [hand, copy, steps = []] = [draft.hands.get(file), judge.copyOf(file), draft.own.get(file)];
  const [step] = steps;
  if (
    !hand ||
    !copy ||
    copy.text === null ||
    steps.length > 1 ||
    !step?.before ||
    step.before.path !== step.after?.path
  )
    return;
  const [before, after] = [site.kit.text(file, step.before), site.kit.text(file, step.after)];
  if (before === null || after === null) return;
  const { path } = copy.place;
  const outcome = mergeChange({ path, before, after, ours: copy.text });
  if (outcome.kind !== 'partial') return;

  const mode = site.files.entry(path)?.mode ?? step.after.mode;
  const port: Port = { file, wanted: steps, steps, from: path, to: path, content: outcome.text, mode };
  const obstacle = draft.attempt(() => settleWithinPlan(draft, port));
  if (!obstacle) draft.hands.set(file, { ...hand, partial: { port, upstream: outcome.rest.from } });
}
