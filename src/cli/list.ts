import { openUpgrader } from '../engine/upgrader.js';
import { featureDocument } from './documents.js';
import type { Outcome } from './outcome.js';
import { catalogText } from './text/catalog.js';
import type { AppContext } from './with-app.js';

export async function list({ engine, app, output }: AppContext): Promise<Outcome> {
  const upgrader = await openUpgrader(engine, app);
  const catalog = await upgrader.catalog();
  return {
    exit: 'done',
    document: { window: upgrader.window, features: catalog.map(featureDocument) },
    text: catalogText(upgrader, catalog, output.style),
  };
}
