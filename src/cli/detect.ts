import type { Outcome } from './outcome.js';
import { appName } from './text/wording.js';
import { type AppContext, evidenceLines } from './with-app.js';

export async function detect({ app, evidence, output }: AppContext): Promise<Outcome> {
  const text = [output.style.bold(appName(app)), ...evidenceLines(evidence)].join('\n');
  return { exit: 'done', document: { evidence, features: [] }, text };
}
