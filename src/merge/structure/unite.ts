import { applyEdits, type Edit } from '../edits.js';
import { childrenOf, type List, type Node, type Phrase } from '../syntax/tree.js';
import { namesIn } from './identity.js';
import type { TreeMerge } from './tree-merge.js';

/**
 * Both sides added something of one name, such as Vite's `server`. If they differ only in which named entries they
 * hold, this is the owner's with upstream's entries added. Otherwise null.
 */
export function unite(merge: TreeMerge, theirs: Phrase, ours: Phrase): string | null {
  const edits: Edit[] = [];
  const collect = (theirPart: Node, ourPart: Node | undefined): boolean => {
    if (theirPart.key === ourPart?.key) return true;
    if (theirPart.type === 'leaf' || theirPart.type !== ourPart?.type) return false;
    if (
      theirPart.type === 'list' &&
      ourPart.type === 'list' &&
      hasNamedEntries(theirPart) &&
      hasNamedEntries(ourPart)
    ) {
      const base = { ...theirPart, items: [], key: '' };
      const text = merge.attempt(() => merge.merge({ base, theirs: theirPart, ours: ourPart }));
      if (text !== null) edits.push({ start: ourPart.start, end: ourPart.end, text });
      return text !== null;
    }
    const [theirChildren, ourChildren] = [childrenOf(theirPart), childrenOf(ourPart)];
    const isAligned = theirChildren.length === ourChildren.length;
    return isAligned && theirChildren.every((child, index) => collect(child, ourChildren[index]));
  };
  // The owner may keep in a variable what upstream only calls: `const props = defineProps(…)`.
  const assigned = theirs.parts[0]?.key === 'defineProps' ? ours.parts.findIndex((part) => part.key === '=') + 1 : 0;
  const ourParts = ours.parts.slice(assigned);
  const isAlike =
    theirs.parts.length === ourParts.length && theirs.parts.every((part, at) => collect(part, ourParts[at]));
  return isAlike ? applyEdits(merge.documents.ours.text, edits, ours) : null;
}

function hasNamedEntries(list: List): boolean {
  const isKeyed = list.role === 'members' || list.role === 'elements' || list.role === 'lines';
  return isKeyed && namesIn(list).every((name, index) => name !== null || list.items[index]?.role === 'comment');
}
