import type { Document, Versions } from '../document.js';
import { bindingsOf, codeBlocks } from '../imports/bindings.js';
import { memo } from '../memo.js';
import { phraseCounts } from '../structure/counts.js';
import { isFileImport, nameOf, registrationOf } from '../structure/identity.js';
import { leavesOf, type Phrase, walk } from '../syntax/tree.js';
import { declaredIn } from './declarations.js';
import { rewiresBranch, unreachable } from './flow.js';
import { freeNames } from './names.js';
import { exposesOwnRoute } from './routes.js';
import { outdatesOwnUse } from './uses.js';

const ONCE_PER_COMPONENT = ['defineProps', 'defineEmits', 'defineSlots', 'defineExpose', 'defineOptions', '$props'];

const HOLDS_UNITS = /^(?:statements|children|members|elements|rules|lines)$/;

export type Flaw =
  'duplicate' | 'unbound-name' | 'loses-text' | 'restores' | 'control-flow' | 'outdated-use' | 'exposes-route';

/** What is wrong with a merged file that was wrong with neither side, if anything. */
export function findFlaw(documents: Versions, merged: Document): Flaw | null {
  if (losesOwnText(documents, merged)) return 'loses-text';
  if (restoresDeleted(documents, merged)) return 'restores';
  if (exposesOwnRoute(documents, merged)) return 'exposes-route';
  if (isNew(merged, documents, unreachable) || rewiresBranch(documents, merged)) return 'control-flow';
  if (outdatesOwnUse(documents)) return 'outdated-use';
  if (isNew(merged, documents, duplicates)) return 'duplicate';
  return isNew(merged, documents, freeNames) ? 'unbound-name' : null;
}

function isNew(
  merged: Document,
  { theirs, ours }: Versions,
  find: (document: Document) => ReadonlySet<string>,
): boolean {
  let found = [...find(merged)];
  for (const side of [ours, theirs]) {
    if (found.length === 0) break;
    const known = find(side);
    found = found.filter((entry) => !known.has(entry));
  }
  return found.length > 0;
}

/** Names that stand twice in one list, things set up twice in the file, and names that are both imported and declared. */
function duplicates(document: Document): Set<string> {
  const found = new Set<string>();
  const note = (names: (string | null)[]): void => {
    const seen = new Set<string>();
    for (const name of names) if (name !== null) (seen.has(name) ? found : seen).add(name);
  };
  const registrations: (string | null)[] = [];
  walk(document.tree, (node) => {
    if (node.type !== 'list') return;
    if (node.role === 'statements' || node.role === 'elements')
      for (const item of node.items) registrations.push(registrationOf(item));
    if (node.items.length < 2) return;
    note(node.items.map((item) => (isFileImport(item, node) ? null : nameOf(item, node))));
    const traits = node.items.filter((item) => item.role === 'import' && !isFileImport(item, node));
    note(traits.flatMap((item) => leavesOf(item).slice(1)).map((leaf) => leaf.key));
  });
  note(registrations);
  for (const macro of ONCE_PER_COMPONENT) if ((wordCounts(document).get(macro) ?? 0) > 1) found.add(macro);
  const imported = bindingsOf(document.tree).map((binding) => binding.local);
  note([
    ...imported,
    ...(document.isPhp ? [] : codeBlocks(document.tree).flatMap((block) => declaredIn(block, false))),
  ]);
  return found;
}

/** Upstream only moved an item, and the result has more of it than the owner had: they had deleted or moved it. */
function restoresDeleted({ base, theirs, ours }: Versions, merged: Document): boolean {
  const count = (document: Document, key: string): number => phraseCounts(document.tree).get(key) ?? 0;
  const isRestored = ({ key, role }: Phrase): boolean =>
    !/^(?:import|comment|text)$/.test(role) &&
    count(merged, key) > count(ours, key) &&
    count(base, key) > 0 &&
    count(base, key) === count(theirs, key);
  let restores = false;
  walk(merged.tree, (list) => {
    if (list.type === 'list' && HOLDS_UNITS.test(list.role)) restores ||= list.items.some(isRestored);
  });
  return restores;
}

const wordCounts = memo((document: Document): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  const count = (word: string): void => void counts.set(word, (counts.get(word) ?? 0) + 1);
  leavesOf(document.tree).forEach(({ kind, key }) => {
    if (kind === 'classes' || kind === 'string' || kind === 'comment') key.match(/[^\s"]+/g)?.forEach(count);
    else if (kind !== 'punctuation') count(key);
  });
  return counts;
});

/** Every word that the owner has more often than the kit had is still there that often. */
function losesOwnText({ base, ours }: Versions, merged: Document): boolean {
  const [before, kept] = [wordCounts(base), wordCounts(merged)];
  return [...wordCounts(ours)].some(([word, count]) => count - (before.get(word) ?? 0) > (kept.get(word) ?? 0));
}
