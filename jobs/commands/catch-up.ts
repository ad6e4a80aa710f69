import { catchUp } from '../../src/apply/catch-up.js';
import type { ListedPull } from '../../src/github/issues.js';
import type { FeaturePlan } from '../../src/plan/plan.js';
import { catchUpKey, stepKey } from '../../src/render/markdown/box-keys.js';
import { catchUpOffer, leftOutOfCatchUp } from '../../src/render/markdown/catch-up.js';
import { OFFER_CHANGED } from '../../src/render/markdown/notices.js';
import { CATCH_UP } from '../../src/render/markdown/pull-body.js';
import { outcomeText } from '../../src/render/markdown/replies.js';
import { paragraphs } from '../../src/render/markdown/text.js';
import { openPull } from '../pulls/open.js';
import { alreadyOpen } from '../pulls/request.js';
import { pullFor } from '../pulls/standing.js';
import { renderPage } from '../session/page.js';
import type { Call, Confirmation } from './call.js';

interface Offer {
  plans: FeaturePlan[];
  left: FeaturePlan[];
}

async function openCatchUp({ openings }: Call): Promise<ListedPull | undefined> {
  return (await openings()).pulls.find(({ marker, state }) => marker.id === CATCH_UP && state === 'open');
}

/** A feature whose own pull request is open, merged or declined stays out. */
async function workOut({ session, asker, openings }: Call): Promise<Offer> {
  const [workspace, { pulls }] = [await session.workspace(), await openings()];
  const { steps, left } = await catchUp({
    upgrader: await workspace.upgrader(),
    repository: workspace.repository,
    identity: workspace.identity(asker.date),
    skip: (feature) => pullFor(pulls, feature) !== null,
  });
  return { plans: steps.map(({ plan }) => plan), left };
}

async function show({ session, asker, room }: Call, { plans, left }: Offer): Promise<string> {
  if (plans.length > 0) return renderPage(session, `catch-up-${asker.request}`, catchUpOffer(plans, left), room);
  return paragraphs('**There is nothing to catch up on** that can be brought in without you.', leftOutOfCatchUp(left));
}

export async function offerCatchUp(call: Call): Promise<string> {
  if (call.onPullRequest && (await call.session.info()).hasIssues) {
    return '`catch-up` opens a pull request of its own. Ask for it on an issue.';
  }
  const open = await openCatchUp(call);
  return open ? `A catch-up is already open as #${open.id}.` : show(call, await workOut(call));
}

/** The key stands for every diff of the offer. If one has changed since, the owner sees the new offer instead. */
export async function confirmCatchUp(call: Call, key: string): Promise<Confirmation> {
  const { session, asker } = call;
  const open = await openCatchUp(call);
  if (open) return { outcome: outcomeText(await alreadyOpen(session, asker, open)) };
  const offer = await workOut(call);
  const [first] = offer.plans;
  if (!first || catchUpKey(offer.plans) !== key) return { offer: paragraphs(OFFER_CHANGED, await show(call, offer)) };
  const features = offer.plans.map(({ feature }) => feature);
  const order = { ...asker, id: CATCH_UP, app: first.app, features, keys: new Set(offer.plans.map(stepKey)) };
  return { outcome: outcomeText(await openPull(session, order)) };
}
