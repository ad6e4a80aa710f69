import { shipsBehaviour } from '../../catalog/kind.js';
import { pathOf, type Step } from '../../kits/history.js';
import { isScript, isTest } from '../../kits/paths.js';
import type { Site } from '../app/site.js';
import { type Port, textOf } from '../port.js';
import type { Draft, Obstacle } from './draft.js';

const CONFIRMATION = /<x-action-message\b|\brecentlySuccessful\b/;
const TOAST_HOSTS = ['<flux:toast', '<Toaster'];
/** The kits use the sidebar layout; the others are spares. */
const SPARE_LAYOUT = /\/auth\/|header/i;

function onlyRemoves(before: string, after: string): boolean {
  const [old = [], current = []] = [before, after].map((text): string[] => text.match(/\w+/g) ?? []);
  const known = new Set(old);
  return current.length < old.length && current.every((word) => known.has(word));
}

function hostsToasts({ history }: Site, step: Step): boolean {
  const has = (oid = ''): boolean => TOAST_HOSTS.some((tag) => history.text(oid)?.includes(tag));
  return !SPARE_LAYOUT.test(pathOf(step)) && has(step.after?.oid) && step.before !== null && !has(step.before.oid);
}

/** A form gives up its own "Saved." for a toast, which only shows in a layout that hosts toasts. */
function awaitToasts(draft: Draft, port: Port, siblings: readonly Step[]): Obstacle | null {
  const { site, judge } = draft;
  const host = siblings.find((step) => hostsToasts(site, step));
  if (!host) return null;
  draft.wait(port.file, host.file);
  if (judge.verdict(host).kind !== 'skip') return null;
  const language = isScript(pathOf(host)) ? 'script' : 'php';
  const ownHosts = site.mentions.find({ language, needles: TOAST_HOSTS }).filter((path) => !site.layout.fileAt(path));
  return ownHosts.length > 0
    ? null
    : { note: `It swaps "Saved." for a toast. First give your layout what upstream adds to ${pathOf(host)}.` };
}

/**
 * Where a feature only takes something out of a file, or deletes a test, the replacement is in its other files.
 * A shared type likewise keeps a field until the files that read it are changed.
 */
export function awaitReplacements(draft: Draft, port: Port): Obstacle | null {
  const { history, files } = draft.site;
  const step = port.steps.findLast((one) => draft.isOwn(one));
  if (!step || port.from === null) return null;
  const isTypes = port.from.includes('/types/');
  if (!isTypes && history.facts.changes[step.commit]?.kind !== 'feature') return null;
  const siblings = history.commits[step.commit]?.steps ?? [];
  const [before, after] = [files.text(port.from) ?? '', textOf(port)];
  const isRemoval =
    after === null
      ? port.to === null && isTest(port.from)
      : (isTypes || shipsBehaviour(pathOf(step))) && onlyRemoves(before, after);
  for (const other of isRemoval ? siblings : [])
    if (other.after && shipsBehaviour(other.after.path)) draft.wait(port.file, other.file);
  const dropsConfirmation = after !== null && CONFIRMATION.test(before) && !CONFIRMATION.test(after);
  const sendsToasts = after?.includes('Flux::toast(') && !before.includes('Flux::toast(');
  return dropsConfirmation || sendsToasts ? awaitToasts(draft, port, siblings) : null;
}
