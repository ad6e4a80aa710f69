import { memo } from '../memo.js';
import { childrenOf, type List, type Node, type Phrase, walk } from '../syntax/tree.js';
import { kindOf } from './identity.js';
import type { Similarity } from './similarity.js';

/** Whether the list's items are elements or statements, which can be told apart wherever they are nested. */
export function holdsPlaces(list: List): boolean {
  return list.role === 'children' || list.role === 'statements';
}

/** `outer` is much like `item` only because it holds a version of it. */
export function isWrapped(item: Phrase, outer: Phrase, similarity: Similarity): boolean {
  if (item.key === outer.key || item.role === 'text' || headOf(item) === headOf(outer)) return false;
  const needsSameHead = item.role !== 'element' || kindOf(item) === kindOf(outer);
  const isBetter = (inner: Phrase): boolean =>
    kindOf(inner) === kindOf(item) &&
    (!needsSameHead || headOf(inner) === headOf(item)) &&
    similarity.of(item, inner) > similarity.of(item, outer);
  return nestedIn(outer).some(isBetter);
}

/** What stands before the first block or children: a start tag, a signature, a condition. */
const headOf = memo((item: Phrase): string => {
  const keys: string[] = [];
  const reachesBlock = (node: Node): boolean => {
    if (node.type === 'leaf') keys.push(node.key);
    return (node.type === 'list' && holdsPlaces(node)) || childrenOf(node).some(reachesBlock);
  };
  reachesBlock(item);
  return keys.join(' ');
});

export const nestedIn = memo((outer: Phrase): readonly Phrase[] => {
  const found: Phrase[] = [];
  walk(outer, (node) => {
    if (node.type === 'list' && holdsPlaces(node)) for (const item of node.items) found.push(item);
    else if (node !== outer && node.type === 'phrase' && node.role === 'element') found.push(node);
  });
  return [...new Set(found)];
});
