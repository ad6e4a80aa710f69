import type { FileMode } from '../git/repository.js';
import { byCommit, type KitFile, type Step } from '../kits/history.js';
import { isMigration } from '../kits/paths.js';
import type { Site } from './app/site.js';
import { fitSteps } from './fit.js';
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

export function textOf(port: Port): string | null {
  return typeof port.content === 'string' ? port.content : null;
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
  const result = fitSteps(site, copy, copy.text, edits, options);
  return result && { ...base, steps: byCommit([...wanted, ...result.helpers]), to, content: result.text, mode };
}
