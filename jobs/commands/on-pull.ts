import { isMarked, type MarkedPull, readPull } from '../../src/github/pulls.js';
import { inlineCode } from '../../src/render/escape.js';
import { renderLockfiles } from '../../src/render/markdown/checks.js';
import { DAMAGED_MARKER } from '../../src/render/markdown/notices.js';
import { count, paragraphs } from '../../src/render/markdown/text.js';
import { syncPull } from '../pulls/sync.js';
import { renderPage } from '../session/page.js';
import { refusal } from '../session/refusal.js';
import type { Call } from './call.js';

/** The pull request that the command was given on. It has to be an open one of ours. */
export async function commandedPull({ session, asker, onPullRequest }: Call, name: string): Promise<MarkedPull> {
  const pull = onPullRequest ? await readPull(session.access, asker.issue) : null;
  if (pull === null) throw refusal('not-our-pull', `\`${name}\` works only on a pull request that upgrade-kit opened.`);
  if (!pull.open)
    throw refusal('closed-pull', 'This pull request is closed. Reopen it, or ask for its feature by name.');
  if (!isMarked(pull)) throw refusal('damaged-marker', DAMAGED_MARKER);
  return pull;
}

export async function refresh(call: Call): Promise<string> {
  const pull = await commandedPull(call, 'refresh');
  const { marker } = await syncPull(call.session, pull, { refresh: true });
  const base = inlineCode(marker.baseBranch);
  const current = marker.baseline === (await call.session.workspace()).tip(marker.baseBranch);
  if (marker.shared) {
    const state = current ? `It is up to date with ${base}.` : `To bring it up to date, merge ${base} into it.`;
    return `Someone else has pushed to this branch, so it is not rebuilt. ${state}`;
  }
  if (!current) {
    return `The branch stays as it is, because the feature can no longer be applied to ${base}.`;
  }
  const stale = marker.askedAgain.length;
  return paragraphs(
    `${marker.head === pull.head ? 'Already up to date with' : 'Planned again on'} ${base} at ${marker.base.slice(0, 7)}.`,
    stale > 0 && `${count(stale, 'diff has', 'diffs have')} changed since your tick. Read and tick again.`,
  );
}

export async function lockfiles(call: Call): Promise<string> {
  const { marker } = await syncPull(call.session, await commandedPull(call, 'lockfiles'), { lockfiles: true });
  const nothing = 'No dependency has changed on this branch, so the lockfiles stay. Tick a manifest to change one.';
  const reports = marker.lockfiles?.reports ?? [];
  return renderPage(call.session, 'lockfiles', (layout) => renderLockfiles(reports, layout) || nothing, call.room);
}
