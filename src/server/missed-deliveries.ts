import type { Octokit } from '@octokit/rest';
import type { Ledger } from '../../jobs/queue/backend.js';

/** GitHub keeps deliveries for three days. */
const KEPT_MS = 3 * 24 * 60 * 60_000;
/** A delivery is listed only some time after it began. */
const OVERLAP_MS = 2 * 60_000;
const MAX_REDELIVERIES = 10;
const SEEN_UNTIL = 'deliveries-seen-until';

type Delivery = Awaited<ReturnType<Octokit['apps']['listWebhookDeliveries']>>['data'][number];

/** The deliveries since then that never got through, oldest first, and the time of the newest of all. */
async function findMissed(octokit: Octokit, since: number): Promise<{ missed: Delivery[]; newest: number }> {
  const arrived = new Set<string>();
  const failed = new Map<string, Delivery>();
  let newest = 0;
  for await (const page of octokit.paginate.iterator(octokit.apps.listWebhookDeliveries, { per_page: 100 })) {
    const recent = page.data.filter((delivery) => Date.parse(delivery.delivered_at) >= since);
    for (const delivery of recent) {
      newest = Math.max(newest, Date.parse(delivery.delivered_at));
      if (delivery.status_code >= 200 && delivery.status_code < 300) arrived.add(delivery.guid);
      else failed.set(delivery.guid, delivery);
    }
    if (recent.length < page.data.length) break;
  }
  return { missed: [...failed.values()].filter(({ guid }) => !arrived.has(guid)).reverse(), newest };
}

/** GitHub never repeats a webhook by itself. Asks it to, for each that failed since the last look; returns how many. */
export async function redeliverMissed(octokit: Octokit, ledger: Ledger): Promise<number> {
  const seenUntil = Number(await ledger.read(SEEN_UNTIL));
  const { missed, newest } = await findMissed(octokit, Math.max(seenUntil - OVERLAP_MS, Date.now() - KEPT_MS));
  let asked = 0;
  for (const { id, guid, delivered_at: deliveredAt } of missed) {
    // A repeat that fails is listed as a new failure, and so is found by the next look.
    if ((await ledger.count(`redeliveries-${guid}`, KEPT_MS)) > MAX_REDELIVERIES) continue;
    await octokit.apps.redeliverWebhookDelivery({ delivery_id: id });
    asked += 1;
    // After a long outage a rate limit may stop us half-way; the next look goes on from here.
    await ledger.write(SEEN_UNTIL, String(Math.max(seenUntil, Date.parse(deliveredAt))));
  }
  await ledger.write(SEEN_UNTIL, String(Math.max(seenUntil, newest)));
  return asked;
}
