import type { Document, Versions } from '../document.js';
import { bindingsOf, codeBlocks } from '../imports/bindings.js';
import { isFileImport, nameOf } from '../structure/identity.js';
import { leavesOf, walk } from '../syntax/tree.js';
import { declaredIn } from './declarations.js';
import { freeNames } from './names.js';

export type Flaw = 'duplicate' | 'unbound-name' | 'loses-text';

/** What is wrong with a merged file that was wrong with neither side, if anything. */
export function findFlaw(documents: Versions, merged: Document): Flaw | null {
  if (losesOwnText(documents, merged)) return 'loses-text';
  if (isNew(merged, documents, duplicates)) return 'duplicate';
  return isNew(merged, documents, (document) => freeNames(document)) ? 'unbound-name' : null;
}

function isNew(merged: Document, { theirs, ours }: Versions, find: (document: Document) => Set<string>): boolean {
  let found = [...find(merged)];
  for (const side of [ours, theirs]) {
    if (found.length === 0) break;
    const known = find(side);
    found = found.filter((entry) => !known.has(entry));
  }
  return found.length > 0;
}

/** Names that stand twice in one list, and names that are both imported and declared. */
function duplicates(document: Document): Set<string> {
  const found = new Set<string>();
  const note = (names: (string | null)[]): void => {
    const seen = new Set<string>();
    for (const name of names) if (name !== null) (seen.has(name) ? found : seen).add(name);
  };
  walk(document.tree, (node) => {
    if (node.type !== 'list' || node.items.length < 2) return;
    note(node.items.map((item) => (isFileImport(item, node) ? null : nameOf(item, node))));
    const traits = node.items.filter((item) => item.role === 'import' && !isFileImport(item, node));
    note(traits.flatMap((item) => leavesOf(item).slice(1)).map((leaf) => leaf.key));
  });
  const imported = bindingsOf(document.tree).map((binding) => binding.local);
  note([
    ...imported,
    ...(document.isPhp ? [] : codeBlocks(document.tree).flatMap((block) => declaredIn(block, false))),
  ]);
  return found;
}

/** Every word that the owner has more often than the kit had is still there that often. */
function losesOwnText({ base, ours }: Versions, merged: Document): boolean {
  const owed = new Map<string, number>();
  const count = (document: Document, step: number): void => {
    for (const { kind, key } of leavesOf(document.tree)) {
      if (kind === 'punctuation') continue;
      const words = kind === 'classes' || kind === 'string' || kind === 'comment' ? key.match(/[^\s"]+/g) : [key];
      for (const word of words ?? []) owed.set(word, (owed.get(word) ?? 0) + step);
    }
  };
  count(ours, 1);
  count(base, -1);
  count(merged, -1);
  return [...owed.values()].some((missing) => missing > 0);
}
