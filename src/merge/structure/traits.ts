import { leavesOf, type Phrase } from '../syntax/tree.js';
import { isFileImport } from './identity.js';
import type { Pairing, Row } from './pairing.js';
import type { TreeMerge } from './tree-merge.js';

/**
 * Some formatters give each trait a statement of its own. Upstream's new traits are then written that way, after the
 * owner's last. Returns the rows of the kit's trait statements that this has dealt with.
 */
export function mergeSplitTraits(merge: TreeMerge, { lists, rows }: Pairing, texts: Map<Row, string>): Row[] {
  const isTraitUse = (item: Phrase | undefined): item is Phrase =>
    item?.role === 'import' && !isFileImport(item, lists.base);
  const own = rows.ours.filter((row) => isTraitUse(row.ours));
  const original = rows.base.filter((row) => isTraitUse(row.base));
  const last = own.at(-1);
  if (!last?.ours || own.length <= original.length || original.some((row) => !row.theirs)) return [];

  const traitsIn = (version: keyof typeof rows, source: Row[]): string[] =>
    source.flatMap((row) => leavesOf(row[version] as Phrase).slice(1)).map((leaf) => leaf.key);
  const [before, after, used] = [traitsIn('base', original), traitsIn('theirs', original), traitsIn('ours', own)];
  if (before.some((name) => !after.includes(name) && used.includes(name))) return [];
  const { ours } = merge.documents;
  const added = after.filter((name) => !before.includes(name) && !used.includes(name));
  const statements = [ours.source(last.ours), ...added.map((name) => `use ${name}`)];
  texts.set(last, statements.join(`;\n${ours.indentAt(last.ours.start)}`));
  return original;
}
