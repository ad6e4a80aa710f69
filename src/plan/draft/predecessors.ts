import { type KitFile, pathOf } from '../../kits/history.js';
import { isTest } from '../../kits/paths.js';
import { resemblance, wordPairs } from '../app/resemblance.js';
import type { Copy } from '../copy.js';
import type { Draft } from './draft.js';

const INHERITED_SHARE = 0.25;

/** The app's files that the kit deleted when it made this one out of them, the closest first. */
export function predecessors({ site, judge }: Draft, file: KitFile, commit: number): Copy[] {
  const steps = site.history.commits[commit]?.steps ?? [];
  const created = steps.find((step) => step.file === file && !step.before)?.after;
  const deleted = steps.filter((step) => !step.after && judge.copyOf(step.file));
  if (!created || deleted.length === 0 || isTest(created.path)) return [];
  const own = wordPairs(site.history.text(created.oid) ?? '');
  const ending = (path: string): string => path.replace(/.*\./, '');
  const ranked = deleted
    .filter((step) => ending(pathOf(step)) === ending(created.path))
    .map((step) => ({ step, share: resemblance(own, wordPairs(site.history.text(step.before?.oid ?? '') ?? '')) }))
    .sort((a, b) => b.share - a.share);
  return ranked.flatMap(({ step, share }) => (share >= INHERITED_SHARE && judge.copyOf(step.file)) || []);
}
