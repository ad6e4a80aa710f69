import { captures } from '../imports/need.js';
import { byCommit, type Step } from '../kits/history.js';
import { isMigration, stemOf } from '../kits/paths.js';
import type { Site } from './app/site.js';
import { isMajor, lackedFoundation } from './barriers.js';
import type { Copy } from './copy.js';

const NAMESPACE = /^namespace [\w\\]+;/m;

function linesOf(site: Site, step: Step, side: 'before' | 'after'): string[] {
  const version = step[side];
  const text = version && site.kit.text(step.file, version);
  return (text ?? '').split('\n').flatMap((line) => (/\w/.test(line) ? [line.trim()] : []));
}

/** The lines that a step replaces or stands next to. */
function touchedLines(site: Site, step: Step): string[] {
  const [before, after] = [linesOf(site, step, 'before'), linesOf(site, step, 'after')];
  const [old, current] = [new Set(before), new Set(after)];
  const beside = after.filter((_, at) =>
    [after[at - 1], after[at + 1]].some((line) => line !== undefined && !old.has(line)),
  );
  return [...before.filter((line) => !current.has(line)), ...beside];
}

/** The candidates that wrote the lines which the steps touch, and so on back. */
function authorsOf(site: Site, steps: readonly Step[], candidates: readonly Step[]): Step[] {
  const lines = new Set(steps.flatMap((step) => touchedLines(site, step)));
  return candidates.toReversed().filter((candidate) => {
    const old = new Set(linesOf(site, candidate, 'before'));
    if (!linesOf(site, candidate, 'after').some((line) => lines.has(line) && !old.has(line))) return false;
    for (const line of touchedLines(site, candidate)) lines.add(line);
    return true;
  });
}

interface Run {
  text: string;
  helpers: Step[];
}

/** An earlier step may have moved the class in the kit. Here the file stays where it is. */
function inNamespaceOf(original: string, text: string): string {
  return text.replace(NAMESPACE, (line) => NAMESPACE.exec(original)?.[0] ?? line);
}

/** Every wanted step must fit. A helper that does not, or that changes nothing, is left out. */
function run(copy: Copy, start: string, wanted: readonly Step[], helpers: readonly Step[]): Run | null {
  const result: Run = { text: start, helpers: [] };
  for (const step of byCommit([...wanted, ...helpers])) {
    const isWanted = wanted.includes(step);
    const merged = copy.merge(step, result.text);
    const text = isWanted || merged === null ? merged : inNamespaceOf(result.text, merged);
    if (text === null && isWanted) return null;
    if (text === null || text === result.text) continue;
    if (!isWanted) result.helpers.push(step);
    result.text = text;
  }
  return result;
}

/** A file under a new name has a new job, and in PHP a new class. Its text alone would not work under the old name. */
function givesNewJob({ before, after }: Step, { place }: Copy): boolean {
  const stem = stemOf(place.kitPath);
  return stemOf(before?.path ?? '') === stem && stemOf(after?.path ?? '') !== stem && !isMigration(place.kitPath);
}

function earlierSteps(site: Site, copy: Copy, wanted: readonly Step[]): Step[] {
  const last = wanted.at(-1)?.commit ?? 0;
  const { floor } = copy;
  return copy.file.steps.filter(
    (step) =>
      step.commit > floor &&
      step.commit < last &&
      step.before &&
      step.after &&
      !wanted.includes(step) &&
      !givesNewJob(step, copy) &&
      !isMajor(site, step.commit),
  );
}

/** Finds earlier steps that make the wanted ones fit, then drops each that turns out not to be needed. */
function runWithHelpers(site: Site, copy: Copy, start: string, wanted: readonly Step[]): Run | null {
  const candidates = earlierSteps(site, copy, wanted);
  const authors = authorsOf(site, wanted, candidates);
  const isNative = ({ commit }: Step): boolean => lackedFoundation(site, commit) === undefined;
  let best: Run | null = null;
  for (const helpers of [authors.filter(isNative), candidates.filter(isNative), authors, candidates]) {
    if (helpers.length > 0) best ??= run(copy, start, wanted, helpers);
  }
  for (const helper of best && best.helpers.length > 1 ? best.helpers.toReversed() : []) {
    const rest = best?.helpers.filter((other) => other !== helper) ?? [];
    if (rest.length > 0 && rest.length < (best?.helpers.length ?? 0)) best = run(copy, start, wanted, rest) ?? best;
  }
  return best;
}

/** A ref that older kit code typed for a component outlives the swap of that component, unless its step comes too. */
function withoutStaleTypes(site: Site, copy: Copy, start: string, wanted: readonly Step[], plain: Run): Run {
  const stale = captures(plain.text, /InstanceType<typeof (\w+)>/g).filter((name) => !plain.text.includes(`<${name}`));
  const removes = (step: Step, name: string): boolean => {
    const has = (side: 'before' | 'after'): boolean => linesOf(site, step, side).join().includes(`typeof ${name}>`);
    return has('before') && !has('after');
  };
  const helpers = stale.flatMap((name) => earlierSteps(site, copy, wanted).filter((step) => removes(step, name)));
  return (helpers.length > 0 && run(copy, start, wanted, helpers)) || plain;
}

/** The text with the wanted steps in it, and the earlier steps that it took. Null when they do not fit. */
export function fitSteps(
  site: Site,
  copy: Copy,
  start: string,
  wanted: readonly Step[],
  options: { withHelpers: boolean },
): Run | null {
  const plain = run(copy, start, wanted, []);
  if (!options.withHelpers) return plain;
  return plain ? withoutStaleTypes(site, copy, start, wanted, plain) : runWithHelpers(site, copy, start, wanted);
}
