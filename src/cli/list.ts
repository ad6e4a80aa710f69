import { listFeatures } from '../engine/listing.js';
import { featureDocument } from './documents.js';
import type { Outcome } from './outcome.js';
import { catalogText } from './text/catalog.js';
import type { AppContext } from './with-app.js';

export async function list({ engine, app, output }: AppContext): Promise<Outcome> {
  const listing = await listFeatures(engine, app);
  return {
    exit: 'done',
    document: { window: listing.window, features: listing.plans.map(featureDocument) },
    text: catalogText(listing, listing.plans, output.style),
  };
}
