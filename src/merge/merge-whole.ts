import { Document, type Versions } from './document.js';
import { type Flaw, findFlaw } from './guards/meaning.js';
import { mergeImports } from './imports/merge-imports.js';
import { mergeLines } from './lines.js';
import { haveSameStyle, restyle } from './restyle.js';
import { type Conflict, type ConflictCause, TreeMerge } from './structure/tree-merge.js';

export type MergeMethod = 'lines' | 'tokens' | 'structure';

interface Merged {
  kind: 'merged';
  merged: Document;
  method: MergeMethod;
}

interface Refusal {
  kind: 'conflict';
  cause: ConflictCause | Flaw | 'imports' | 'unreadable' | 'incomplete';
  /** Where, if it can be said. */
  conflicts: Conflict[];
}

export type Attempt = { kind: 'present' } | Merged | Refusal;

/** Merges the whole change. A result has passed every guard but the language's own parser. */
export function mergeWhole(documents: Versions): Attempt {
  const { base, theirs, ours } = documents;
  if (theirs.tree.key === ours.tree.key || theirs.tree.key === base.tree.key) return { kind: 'present' };
  if (ours.tree.key === base.tree.key) return mergeReformatted(documents);

  const attempt = mergeEitherWay(documents);
  if (attempt.kind === 'conflict') return attempt;
  const { merged } = attempt;
  if (merged.tree.key === ours.tree.key) return { kind: 'present' };
  const flaw = findFlaw(documents, merged);
  if (flaw) return refusal(flaw);
  // A result that holds all of the change is left as it is by a second merge.
  const again = mergeEitherWay({ base, theirs, ours: merged });
  if (again.kind === 'merged' ? again.merged.tree.key !== merged.tree.key : !onlyDoubtsRemovals(again))
    return refusal('incomplete');
  return preferLines(documents, attempt);
}

/** Once the kit's item is gone, a like one of the owner's that stood beside it may be taken for its edited version. */
function onlyDoubtsRemovals({ conflicts }: Refusal): boolean {
  return conflicts.length > 0 && conflicts.every(({ cause }) => cause === 'removes-edited');
}

/** The owner has only reformatted the file, so the result must be upstream's program, in their layout if possible. */
function mergeReformatted(documents: Versions): Merged {
  const { theirs, ours } = documents;
  const attempt = mergeByShape(documents);
  if (attempt.kind === 'merged' && attempt.merged.tree.key === theirs.tree.key) return preferLines(documents, attempt);
  const restyled = Document.read(ours.language, restyle(theirs, theirs.tree, ours, ''));
  return { kind: 'merged', merged: restyled?.tree.key === theirs.tree.key ? restyled : theirs, method: 'tokens' };
}

/** Lines can follow code that the owner has nested anew. They never overrule a doubt about meaning or place. */
function mergeEitherWay(documents: Versions): Merged | Refusal {
  const byShape = mergeByShape(documents);
  if (byShape.kind === 'merged' || byShape.conflicts.length === 0) return byShape;
  if (byShape.conflicts.some(({ cause }) => cause !== 'not-found' && cause !== 'both-changed')) return byShape;
  const text = mergeByLines(documents);
  const merged = text === null ? null : Document.read(documents.ours.language, text);
  return merged ? { kind: 'merged', merged, method: 'lines' } : byShape;
}

/** Where lines give the same program, they also carry upstream's layout of it. */
function preferLines(documents: Versions, attempt: Merged): Merged {
  const { base, ours } = documents;
  const text = attempt.method === 'lines' ? null : mergeByLines(documents);
  if (text === attempt.merged.text) return { ...attempt, method: 'lines' };
  const merged = text !== null && haveSameStyle(base, ours) ? Document.read(ours.language, text) : null;
  return merged?.tree.key === attempt.merged.tree.key ? { kind: 'merged', merged, method: 'lines' } : attempt;
}

function mergeByLines({ base, theirs, ours }: Versions): string | null {
  return mergeLines({ base: base.text, theirs: theirs.text, ours: ours.text }, 'apart').text;
}

function mergeByShape(documents: Versions): Merged | Refusal {
  const { ours } = documents;
  const merge = new TreeMerge(documents);
  const text = merge.run();
  const [first] = merge.conflicts;
  if (first) return refusal(first.cause, merge.conflicts);
  const body = text === ours.text ? ours : Document.read(ours.language, text);
  if (!body) return refusal('unreadable');
  const whole = mergeImports(documents, body);
  if (whole === null) return refusal('imports');
  const merged = whole === text ? body : Document.read(ours.language, whole);
  if (!merged) return refusal('unreadable');
  return { kind: 'merged', merged, method: merge.reshapedList || merged !== body ? 'structure' : 'tokens' };
}

function refusal(cause: Refusal['cause'], conflicts: Conflict[] = []): Refusal {
  return { kind: 'conflict', cause, conflicts };
}
