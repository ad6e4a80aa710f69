import { Document, type Versions } from './document.js';
import { parses } from './guards/parsers.js';
import { type MergeMethod, mergeWhole } from './merge-whole.js';
import { standAloneChange } from './partial.js';
import { mergePlain } from './plain.js';
import { languageOf } from './syntax/language.js';

export interface MergeInput {
  path: string;
  before: string;
  after: string;
  ours: string;
  /** Answer `conflict` instead of looking for the hunks that fit, which saves time. */
  wholeOnly?: boolean;
}

export type MergeOutcome =
  | { kind: 'present' }
  | { kind: 'merged'; text: string; method: MergeMethod }
  /** `rest` is what remains to merge by hand: upstream's file with the fitted hunks, and `after`. */
  | { kind: 'partial'; text: string; rest: { from: string; to: string } }
  | { kind: 'conflict' };

/** Brings the change from `before` to `after` into `ours`. In doubt the outcome is `conflict`. */
export function mergeChange({ path, before, after, ours, wholeOnly }: MergeInput): MergeOutcome {
  if (ours === after || before === after) return { kind: 'present' };
  if (ours === before) return { kind: 'merged', text: after, method: 'lines' };

  const texts = { base: before, theirs: after, ours };
  const language = languageOf(path);
  const [base, theirs, own] = [before, after, ours].map((text) => Document.read(language, text));
  if (base && theirs && own) return mergeCode(path, { base, theirs, ours: own }, wholeOnly ?? false);

  // Without its shape no guard can judge code, so only a file that none of the three versions has one for goes on.
  const text = (base || theirs || own) && language !== 'yaml' ? null : mergePlain(path, texts);
  if (text === ours) return { kind: 'present' };
  return text !== null && parses(path, text) ? { kind: 'merged', text, method: 'lines' } : { kind: 'conflict' };
}

function mergeCode(path: string, documents: Versions, wholeOnly: boolean): MergeOutcome {
  const attempt = mergeWhole(documents);
  if (attempt.kind === 'present') return attempt;
  if (attempt.kind === 'merged') {
    const { merged, method } = attempt;
    const isUpstreamProgram = merged.tree.key === documents.theirs.tree.key && method === 'lines';
    return isUpstreamProgram || parses(path, merged.text)
      ? { kind: 'merged', text: merged.text, method }
      : { kind: 'conflict' };
  }

  const theirs = wholeOnly ? null : standAloneChange(documents, attempt.conflicts);
  const partial = theirs && mergeWhole({ ...documents, theirs });
  if (!theirs || partial?.kind !== 'merged' || !parses(path, partial.merged.text)) return { kind: 'conflict' };
  return { kind: 'partial', text: partial.merged.text, rest: { from: theirs.text, to: documents.theirs.text } };
}
