import { keptListing, type Listing, listFeatures } from '../engine/listing.js';
import type { EngineOptions } from '../engine/options.js';
import { featureDocument } from './documents.js';
import type { Outcome } from './outcome.js';
import type { Output } from './output.js';
import { catalogText } from './text/catalog.js';
import type { AppContext } from './with-app.js';

function outcomeOf(listing: Listing, { style }: Output): Outcome {
  const { app, window, plans } = listing;
  return {
    exit: 'done',
    document: { app, window, features: plans.map(featureDocument) },
    text: catalogText(listing, plans, style),
  };
}

export async function recallList(engine: EngineOptions, output: Output): Promise<Outcome | undefined> {
  const listing = await keptListing(engine);
  return listing && outcomeOf(listing, output);
}

export async function list({ engine, app, output }: AppContext): Promise<Outcome> {
  return outcomeOf(await listFeatures(engine, app), output);
}
