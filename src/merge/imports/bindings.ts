import { memo } from '../memo.js';
import { isFileImport } from '../structure/identity.js';
import { isLeaf, type List, type Node, type Phrase } from '../syntax/tree.js';

/** One name that an import statement brings into a file. */
export interface Binding {
  local: string;
  /** The module, or for PHP the full name. */
  source: string;
  /** The export's name, `default` or `*`; empty for PHP. */
  imported: string;
  isType: boolean;
  statement: Phrase;
  /** Its entry between the statement's braces. */
  specifier: Phrase | null;
  /** The block of code that holds the statement. */
  block: List;
}

/** The file's outermost lists of statements: the file itself, or its script and PHP blocks. */
export function codeBlocks(tree: List): List[] {
  if (tree.role === 'statements') return [tree];
  return tree.items
    .flatMap((item) => item.parts)
    .filter((part): part is List => part.type === 'list' && part.role === 'statements');
}

export const bindingsOf = memo((tree: List): readonly Binding[] =>
  codeBlocks(tree).flatMap((block) =>
    block.items
      .filter((statement) => isFileImport(statement, block))
      .flatMap((statement) => {
        const read = statement.parts[0]?.key === 'use' ? phpBindings : scriptBindings;
        return read(statement.parts.slice(1)).map((binding) => ({ ...binding, statement, block }));
      }),
  ),
);

export function namesOf(statement: Phrase): List | undefined {
  return statement.parts.find((part): part is List => part.type === 'list' && part.open === '{');
}

export function isSame(a: Binding, b: Binding): boolean {
  return a.local === b.local && isSameExport(a, b) && a.isType === b.isType;
}

export function isSameExport(a: Binding, b: Binding): boolean {
  return a.source === b.source && a.imported === b.imported;
}

type Found = Omit<Binding, 'statement' | 'block'>;

function scriptBindings(parts: Node[]): Found[] {
  const from = parts.findLastIndex((part) => part.key === 'from');
  const source = parts[from + 1]?.key.slice(1) ?? '';
  const isType = parts[0]?.key === 'type' && from > 1;
  return parts.slice(isType ? 1 : 0, from).flatMap((part, index, clause): Found[] => {
    if (part.type === 'list') {
      return entries(part).map((specifier) => {
        const words = specifier.parts.map((word) => word.key);
        const isInlineType = words[0] === 'type' && words.length % 2 === 0;
        const imported = words[isInlineType ? 1 : 0] ?? '';
        return { local: words.at(-1) ?? '', source, imported, isType: isType || isInlineType, specifier };
      });
    }
    if (!isLeaf(part, 'word') || part.key === 'as') return [];
    return [
      { local: part.key, source, imported: clause[index - 1]?.key === 'as' ? '*' : 'default', isType, specifier: null },
    ];
  });
}

function phpBindings(parts: Node[]): Found[] {
  const found = (words: Node[], prefix: string, specifier: Phrase | null): Found => {
    const source = (prefix + (words[0]?.key ?? '')).replace(/^\\/, '');
    const local = words[1]?.key === 'as' ? (words[2]?.key ?? '') : source.slice(source.lastIndexOf('\\') + 1);
    return { local, source, imported: '', isType: false, specifier };
  };
  const clause = /^(?:function|const)$/.test(parts[0]?.key ?? '') ? parts.slice(1) : parts;
  const names = clause.find((part): part is List => part.type === 'list');
  if (!names) return [found(clause, '', null)];
  const prefix = names.open === '{' ? (clause[0]?.key ?? '') : '';
  return entries(names).map((entry) => found(entry.parts, prefix, names.open === '{' ? entry : null));
}

function entries(names: List): Phrase[] {
  return names.items.filter((item) => item.role !== 'comment');
}
