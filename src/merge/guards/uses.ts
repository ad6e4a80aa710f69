import type { Document, Versions } from '../document.js';
import { codeBlocks } from '../imports/bindings.js';
import { memo } from '../memo.js';
import { withoutModifiers } from '../structure/identity.js';
import { isLeaf, type List, leavesOf, type Node, walk } from '../syntax/tree.js';

const NEEDS_VALUE = /^(?:ref|shallowRef|computed|toRef|useTemplateRef|useRef)$/;

/** Upstream changed how a function is called or a variable is read, and the owner has uses of their own. */
export function outdatesOwnUse({ base, theirs, ours }: Versions): boolean {
  const [after, own] = [usagesOf(theirs), usagesOf(ours)];
  return [...usagesOf(base)].some(([name, usage]) => {
    const next = after.get(name);
    const isChanged = next !== undefined && next !== usage && own.get(name) !== next;
    return isChanged && mentions(ours, name) > mentions(base, name);
  });
}

/** For each declared name, what its users depend on: the number of required parameters, or being a ref. */
const usagesOf = memo((document: Document): ReadonlyMap<string, string> => {
  const usages = new Map<string, string>();
  const read = (list: Node): void => {
    if (list.type !== 'list' || list.role !== 'statements') return;
    for (const item of list.items) {
      const [keyword, name, ...rest] = withoutModifiers(item.parts);
      if (!isLeaf(name, 'word')) continue;
      if (keyword?.key === 'function') usages.set(name.key, requiredCount(rest));
      else if (keyword?.key === 'const' || keyword?.key === 'let') usages.set(name.key, variableUsage(rest));
    }
  };
  for (const block of codeBlocks(document.tree)) walk(block, read);
  return usages;
});

function variableUsage(rest: Node[]): string {
  const value = rest.slice(rest.findIndex((part) => part.key === '=') + 1);
  if (value.some((part) => part.key === '=>')) return requiredCount(value);
  return NEEDS_VALUE.test(value[0]?.key ?? '') ? 'ref' : 'value';
}

function requiredCount(parts: Node[]): string {
  const parameters = parts.find((part): part is List => part.type === 'list' && part.open === '(');
  const isOptional = (part: Node, index: number): boolean =>
    part.key === '=' || part.key === '...' || (part.key === '?' && index === 1);
  // A lone parameter has no list: its parentheses are formatting.
  return String(parameters?.items.filter((item) => !item.parts.some(isOptional)).length ?? 1);
}

/** In code only: a Vue template reads a ref as it reads a value. */
function mentions(document: Document, name: string): number {
  const words = codeBlocks(document.tree).flatMap((block) => leavesOf(block));
  return words.filter((word, index) => word.key === name && (document.isPhp || words[index - 1]?.key !== '.')).length;
}
