import { diffSequences, splitLines } from '../text/align.js';
import { codeFingerprint } from './fingerprint.js';

export interface MergeInput {
  path: string;
  before: string;
  after: string;
  ours: string;
}

export type MergeOutcome =
  | { kind: 'present' }
  | { kind: 'merged'; text: string; method: 'lines' | 'tokens' | 'structure' }
  /** `rest` is what remains to merge by hand: upstream's file with the fitted hunks, and `after`. */
  | { kind: 'partial'; text: string; rest: { from: string; to: string } }
  | { kind: 'conflict' };

/** Brings the change from `before` to `after` into `ours`. */
export function mergeChange({ path, before, after, ours }: MergeInput): MergeOutcome {
  if (ours === after || before === after) return { kind: 'present' };
  if (ours === before) return { kind: 'merged', text: after, method: 'lines' };
  const target = codeFingerprint(path, after);
  if (target === codeFingerprint(path, ours) || target === codeFingerprint(path, before)) return { kind: 'present' };

  const [base, theirs, mine] = [splitLines(before), splitLines(after), splitLines(ours)];
  const owned = diffSequences(base, mine);
  const result = [...mine];
  for (const hunk of diffSequences(base, theirs).reverse()) {
    const lines = theirs.slice(hunk.toStart, hunk.toEnd);
    const touching = owned.find((other) => other.fromStart <= hunk.fromEnd && hunk.fromStart <= other.fromEnd);
    if (touching) {
      const same = touching.fromStart === hunk.fromStart && touching.fromEnd === hunk.fromEnd;
      if (same && mine.slice(touching.toStart, touching.toEnd).join('') === lines.join('')) continue;
      return { kind: 'conflict' };
    }
    const above = owned.findLast((other) => other.fromEnd < hunk.fromStart);
    result.splice(hunk.fromStart + (above ? above.toEnd - above.fromEnd : 0), hunk.fromEnd - hunk.fromStart, ...lines);
  }
  const text = result.join('');
  return text === ours ? { kind: 'present' } : { kind: 'merged', text, method: 'lines' };
}
