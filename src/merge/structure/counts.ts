import { memo } from '../memo.js';
import { type Node, walk } from '../syntax/tree.js';

/** How often each phrase stands in a file, at any depth. */
export const phraseCounts = memo((tree: Node): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  walk(tree, (node) => {
    if (node.type === 'phrase') counts.set(node.key, (counts.get(node.key) ?? 0) + 1);
  });
  return counts;
});
