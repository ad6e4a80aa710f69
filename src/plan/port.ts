import type { FileMode } from '../git/repository.js';
import type { KitFile, Step } from '../kits/history.js';
import { isMigration, stemOf } from '../kits/paths.js';
import type { Site } from './app/site.js';
import { isMajor, lackedFoundation } from './barriers.js';
import type { Copy } from './copy.js';
import type { Judge } from './judge.js';

/** Kit steps carried out on one file of the app. */
export interface Port {
  file: KitFile;
  /** What was asked for, oldest first. */
  wanted: readonly Step[];
  /** Those, and the earlier steps without which they do not fit. */
  steps: readonly Step[];
  /** Null when the file is created. */
  from: string | null;
  /** Null when the file is deleted. */
  to: string | null;
  /** Text, or the bytes of a binary file. */
  content: string | Buffer | null;
  mode: FileMode;
}

export function byCommit(steps: Iterable<Step>): Step[] {
  return [...new Set(steps)].sort((a, b) => a.commit - b.commit);
}

export function textOf(port: Port): string | null {
  return typeof port.content === 'string' ? port.content : null;
}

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

/** Every wanted step must fit. A helper that does not, or that changes nothing, is left out. */
function run(copy: Copy, start: string, wanted: readonly Step[], helpers: readonly Step[]): Run | null {
  const result: Run = { text: start, helpers: [] };
  for (const step of byCommit([...wanted, ...helpers])) {
    const text = copy.merge(step, result.text);
    const isWanted = wanted.includes(step);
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

/** Finds earlier steps that make the wanted ones fit, then drops each that turns out not to be needed. */
function runWithHelpers(judge: Judge, copy: Copy, start: string, wanted: readonly Step[]): Run | null {
  const { site } = judge;
  const last = wanted.at(-1)?.commit ?? 0;
  const { floor } = copy;
  const candidates = copy.file.steps.filter(
    (step) =>
      step.commit > floor &&
      step.commit < last &&
      step.before &&
      step.after &&
      !wanted.includes(step) &&
      !givesNewJob(step, copy) &&
      !isMajor(site, step.commit),
  );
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

function wholeVersion({ kit, history }: Site, { file, after }: Step): string | Buffer | null {
  return after && (kit.text(file, after) ?? history.bytes(after.oid) ?? null);
}

/** Carries out the steps on the app's file, or creates it. Null when they do not fit. */
export function port(judge: Judge, steps: Iterable<Step>, options = { withHelpers: true }): Port | null {
  const { site } = judge;
  const wanted = byCommit(steps);
  const last = wanted.at(-1);
  if (!last) return null;
  const { file, after } = last;
  const copy = judge.copyOf(file);
  const base = { file, wanted, steps: wanted, from: copy?.place.path ?? null };
  if (!after) return { ...base, to: null, content: null, mode: '100644' };
  if (!copy)
    return { ...base, to: site.layout.destination(after), content: wholeVersion(site, last), mode: after.mode };

  const renames = wanted.some(
    (step) =>
      step.before && step.after && step.before.path !== step.after.path && step.before.path === copy.place.kitPath,
  );
  // Laravel knows a migration by its file name and would run a renamed one again.
  const to = renames && !isMigration(after.path) ? site.layout.destination(after) : copy.place.path;
  if (to !== copy.place.path && (copy.place.isMoved || site.files.has(to))) return null;
  const changesMode = wanted.some((step) => step.before && step.before.mode !== step.after?.mode);
  const mode = changesMode ? after.mode : (site.files.entry(copy.place.path)?.mode ?? after.mode);
  if (copy.text === null || site.kit.text(file, after) === null) {
    return copy.isUntouched ? { ...base, to, content: wholeVersion(site, last), mode } : null;
  }
  const edits = wanted.filter((step) => step.after);
  const result =
    run(copy, copy.text, edits, []) ?? (options.withHelpers ? runWithHelpers(judge, copy, copy.text, edits) : null);
  return result && { ...base, steps: byCommit([...wanted, ...result.helpers]), to, content: result.text, mode };
}
