import type { MarkedPull } from '../../src/github/pulls.js';
import type { Item } from '../../src/plan/plan.js';
import { boxName, takeKey } from '../../src/render/markdown/box-keys.js';
import { OFFER_CHANGED } from '../../src/render/markdown/notices.js';
import { CATCH_UP } from '../../src/render/markdown/pull-body.js';
import { takeOffer } from '../../src/render/markdown/replies.js';
import { codeList, paragraphs } from '../../src/render/markdown/text.js';
import { inspectBranch } from '../pulls/branch.js';
import { build } from '../pulls/build.js';
import { syncPull } from '../pulls/sync.js';
import { renderPage } from '../session/page.js';
import { refusal } from '../session/refusal.js';
import type { Call, Confirmation } from './call.js';
import { commandedPull } from './on-pull.js';

const MAX_LISTED_PATHS = 20;
const NOT_TAKEABLE =
  "That file cannot be taken. Either this pull request does not ask about it, or the kit's whole file would not work " +
  'in your app: it needs something that you removed, or lacks something that you use.';

type Takeable = Item & { path: string };

/** One item for each file that can be taken, on the base that a tick would be applied to. */
async function takeable({ session }: Call, pull: MarkedPull): Promise<Takeable[]> {
  const { marker } = pull;
  if (marker.id === CATCH_UP) {
    throw refusal('take-in-catch-up', "`take` is for one feature's pull request. Ask for the feature by name.");
  }
  const workspace = await session.workspace();
  const { shared } = await inspectBranch(workspace, pull);
  const base = shared && (await workspace.clone.has(marker.base)) ? marker.base : workspace.tip(pull.baseBranch);
  const { items } = (await build(workspace, marker, base, new Set())).steps[0].plan;
  const offered = items.filter((item): item is Takeable => item.take !== null && item.path !== null);
  // Of a file's two boxes, the one for the merge by hand comes last, and is what other files wait for.
  return [...new Map(offered.map((item) => [item.path, item])).values()];
}

function show({ session, asker, room }: Call, item: Takeable): Promise<string> {
  return renderPage(session, `take-${asker.request}-${item.path}`, takeOffer(item, item.path), room);
}

/** A file's name, or the end of its path, will do when only one file has it. */
export async function offerTake(call: Call, typed: string): Promise<string> {
  const items = await takeable(call, await commandedPull(call, 'take'));
  const wanted = `/${typed.replaceAll('\\', '/')}`.toLowerCase();
  const fitting = items.filter(({ path }) => `/${path}`.toLowerCase().endsWith(wanted));
  const item = items.find(({ path }) => path === typed) ?? (fitting.length === 1 ? fitting[0] : undefined);
  if (item) return show(call, item);
  const paths = (fitting.length > 0 ? fitting : items).slice(0, MAX_LISTED_PATHS).map(({ path }) => path);
  const problem = fitting.length > 0 ? 'That path fits several files.' : NOT_TAKEABLE;
  return paragraphs(problem, paths.length > 0 && `Name one of ${codeList(paths)}.`);
}

export async function confirmTake(call: Call, key: string): Promise<Confirmation> {
  const pull = await commandedPull(call, 'take');
  const item = (await takeable(call, pull)).find((one) => boxName(takeKey(one)) === boxName(key));
  if (!item) return { outcome: 'This file is no longer one of the questions, so nothing was taken.' };
  if (takeKey(item) !== key) return { offer: paragraphs(OFFER_CHANGED, await show(call, item)) };
  const { steps } = await syncPull(call.session, pull, { take: key });
  const written = steps[0].resolution.writes.some(({ path }) => path === item.path);
  const state = written ? 'Taken.' : 'Noted. It is written once the boxes that it waits for are ticked.';
  return { outcome: `${state} Untick its box in the description to get yours back.` };
}
