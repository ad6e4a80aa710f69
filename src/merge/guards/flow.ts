import type { Document, Versions } from '../document.js';
import { phraseCounts } from '../structure/counts.js';
import { type Phrase, walk } from '../syntax/tree.js';

const ENDS_BLOCK = /^(?:return|throw)$/;
const STILL_REACHED = /^(?:function|case|default)$/;

/** Statements that follow a `return` or `throw` in their block. */
export function unreachable(document: Document): Set<string> {
  const found = new Set<string>();
  walk(document.tree, (list) => {
    if (list.type !== 'list' || list.role !== 'statements') return;
    const code = list.items.filter((item) => item.role !== 'comment');
    code.forEach((item, index) => {
      const follows = ENDS_BLOCK.test(code[index - 1]?.parts[0]?.key ?? '');
      if (follows && !STILL_REACHED.test(item.parts[0]?.key ?? '')) found.add(item.key);
    });
  });
  return found;
}

/** Whether a `v-else` that one side wrote would answer to another condition, or to none. */
export function rewiresBranch({ base, theirs, ours }: Versions, merged: Document): boolean {
  if (merged.language !== 'vue' || !merged.text.includes('v-else')) return false;
  const [now, original] = [branchesOf(merged), phraseCounts(base.tree)];
  const isRewired = (side: Document): boolean =>
    [...branchesOf(side)].some(
      ([branch, conditions]) => !original.has(branch) && now.has(branch) && now.get(branch) !== conditions,
    );
  const orphans = (document: Document): number => [...branchesOf(document).values()].filter((text) => !text).length;
  return isRewired(ours) || isRewired(theirs) || orphans(merged) > orphans(ours);
}

/** Each `v-else` element with the condition that stands before it. */
function branchesOf(document: Document): Map<string, string> {
  const branches = new Map<string, string>();
  walk(document.tree, (list) => {
    if (list.type !== 'list' || list.role !== 'children') return;
    const elements = list.items.filter((item) => item.role !== 'comment');
    elements.forEach((item, index) => {
      if (attribute(item, /^v-else/)) branches.set(item.key, attribute(elements[index - 1], /^v-(?:else-)?if/));
    });
  });
  return branches;
}

function attribute(element: Phrase | undefined, name: RegExp): string {
  const attributes = element?.role === 'element' ? element.parts[1] : undefined;
  return (attributes?.type === 'list' && attributes.items.find((item) => name.test(item.key))?.key) || '';
}
