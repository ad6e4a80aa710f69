import type { Hunk } from '../../text/align.js';
import type { Versions } from '../document.js';
import { isBlock } from '../syntax/statement-ends.js';
import { type List, type Node, type Phrase, phrase } from '../syntax/tree.js';

/** Upstream declares what a function returns, and the owner returns something else from it. */
export function typesOwnResult(hunk: Hunk, { base, theirs, ours }: Versions<Phrase>): boolean {
  const parameters = base.parts.findLastIndex((part) => part.type === 'list' && part.open === '(');
  const isReturnType = parameters >= 0 && hunk.fromStart > parameters && isBlock(base.parts[hunk.fromEnd]);
  if (!isReturnType || theirs.parts[hunk.toStart - 1]?.key === 'else') return false;
  const known = [...resultsOf(base), ...resultsOf(theirs)];
  return resultsOf(ours).some((result) => !known.includes(result));
}

/** What each `return` starts with, which stands in for its type. Nested functions are left out. */
function resultsOf({ parts }: Phrase): string[] {
  return parts.filter(isBlock).flatMap((body) =>
    (body as List).items.flatMap((item) => {
      if (item.parts[0]?.key === 'return') return [resultOf(item.parts.slice(1))];
      return item.parts.some((part) => part.key === 'function') ? [] : resultsOf(item);
    }),
  );
}

function resultOf(parts: Node[]): string {
  const [first] = parts;
  if (first?.type === 'phrase') return first.role === 'element' ? '<' : resultOf(first.parts);
  if (first?.type === 'list' && first.role === 'members') return first.items.map((item) => item.parts[0]?.key).join();
  if (first?.type === 'list') return first.open;
  const call = parts.findIndex((part) => part.type === 'list');
  return phrase('code', call < 0 ? parts : parts.slice(0, call)).key;
}
