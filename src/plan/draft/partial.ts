import type { KitFile } from '../../kits/history.js';
import { mergeChange } from '../../merge/merge-change.js';
import type { Port } from '../port.js';
import { settle } from './bring.js';
import type { Draft } from './draft.js';

function footprint({ ports, manifests }: Draft): string {
  return [
    ...[...ports.values()].map(({ steps }) => steps.length),
    ...Object.values(manifests).map(({ writes }) => writes.length),
  ].join();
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
  const size = footprint(draft);
  const obstacle = draft.attempt(() => settle(draft, port) ?? (footprint(draft) === size ? null : hand));
  if (!obstacle) draft.hands.set(file, { ...hand, partial: { port, upstream: outcome.rest.from } });
}
