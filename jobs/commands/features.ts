import type { Feature } from '../../src/catalog/feature.js';
import { outcomeLine, unmatchedName } from '../../src/render/markdown/replies.js';
import { paragraphs, sentence } from '../../src/render/markdown/text.js';
import { findFeature, requestFeature, updateCatalogLater } from '../pulls/request.js';
import { refusal } from '../session/refusal.js';
import type { Call } from './call.js';

/** Opens a pull request for each name that fits one feature, and asks about the others. */
export async function features(
  call: Call,
  names: string[],
  showProgress: (text: string) => Promise<void>,
): Promise<string> {
  const { session, asker } = call;
  const limit = session.config.maxFeaturesPerCommand;
  if (names.length > limit) {
    const cause = `One command can name ${limit} features at most, and this one names ${names.length}.`;
    throw refusal('too-many-features', `${cause} Split it, or use \`/upgrade-kit catch-up\`.`);
  }
  const [workspace, openings] = [await session.workspace(), await call.openings()];
  const found = new Map<string, Feature>();
  const questions: string[] = [];
  for (const name of names) {
    const match = await findFeature(workspace, name);
    if (match.outcome === 'found') found.set(match.feature.id, match.feature);
    else questions.push(unmatchedName(name, match, call.room / names.length));
  }
  const lines: string[] = [];
  for (const feature of found.values()) {
    if (lines.length > 0) await showProgress(lines.join('\n'));
    lines.push(outcomeLine(feature, await requestFeature(session, asker, feature, openings)));
  }
  if (found.size > 0) await updateCatalogLater(session, asker, openings);
  return paragraphs(lines.join('\n'), ...questions, ...[...workspace.warnings].map((text) => `⚠️ ${sentence(text)}`));
}
