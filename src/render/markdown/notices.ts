import { inlineCode } from '../escape.js';
import type { CatalogEntry } from './catalog.js';
import type { ShownChecks } from './marker.js';
import { alert, bullets, codeList, count, featureName, message, paragraphs, sentence } from './text.js';

const MAX_LISTED = 20;

export const TICKS_UNDONE = 'The boxes are back as they were.';

export const OFFER_CHANGED = '⚠️ **This changed after it was shown to you, so nothing was done.** Here it is as of now.';

/** Plain text. */
export const DAMAGED_MARKER =
  'The hidden first line of this description is damaged, or from a later version of upgrade-kit, so its boxes do nothing. ' +
  'Ask for the feature by name to have it written again.';

export function regressionNotice({ regressed }: ShownChecks): string {
  const names = codeList(regressed.slice(0, MAX_LISTED));
  const advice = 'Do not merge it as it is. The description has the output, and how to revert.';
  return alert('CAUTION', `**Checks: REGRESSED.** ${names} passed before this pull request, and not now. ${advice}`);
}

export function outdatedNotice(baseBranch: string, answer: string): string {
  return `This pull request cannot be planned again on ${inlineCode(baseBranch)}. ${sentence(answer)}`;
}

export function conflictNotice(baseBranch: string, paths: readonly string[]): string {
  const base = inlineCode(baseBranch);
  const remedy = `Someone else has pushed to this branch, so it is not rebuilt. Merge ${base} into it yourself.`;
  return `This branch now conflicts with ${base} in ${codeList(paths.slice(0, MAX_LISTED))}. ${remedy}`;
}

export function retargetNotice(target: string): string {
  const remedy = 'Someone else has pushed to this one, so it is not moved. Rebase it and change its base yourself.';
  return `Pull requests now go to ${inlineCode(target)}. ${remedy}`;
}

export function newsNotice(entries: readonly CatalogEntry[]): string {
  const size = count(entries.length, 'new feature or fix', 'new features and fixes');
  const names = entries.slice(0, MAX_LISTED).map(({ plan }) => featureName(plan.feature));
  return paragraphs(`The list above has ${size}:`, bullets(names));
}

/** `cause` is plain text; `retry` is Markdown. */
export function failureNotice(cause: string, retry: string): string {
  return paragraphs('❌ **This failed, also when tried again.**', message(cause), retry);
}
