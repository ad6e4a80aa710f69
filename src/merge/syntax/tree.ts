/**
 * The shape of a source file, in as much detail as comparing and merging need. Two nodes have the same `key` exactly
 * when they differ in formatting only. Whatever lies between the spans of sibling nodes is formatting.
 */
export type Node = Leaf | Phrase | List;

export interface Span {
  start: number;
  end: number;
}

/** `verbatim` is text whose whitespace counts: heredocs, template chunks, `<pre>`. */
export type LeafKind =
  'word' | 'punctuation' | 'string' | 'verbatim' | 'comment' | 'text' | 'tag' | 'classes' | 'value';

export interface Leaf extends Span {
  type: 'leaf';
  kind: LeafKind;
  key: string;
}

export type PhraseRole = 'code' | 'comment' | 'import' | 'element' | 'block' | 'attribute' | 'text' | 'style';

/** Parts that read left to right: a statement, an entry, an argument, an element, an attribute. */
export interface Phrase extends Span {
  type: 'phrase';
  role: PhraseRole;
  parts: Node[];
  key: string;
  /** The end, with the comma or semicolon that follows. */
  stop: number;
  /** In markup: how it meets the sibling before it, where that shows on the page. */
  joint: 'free' | 'space' | 'tight';
}

export type ListRole =
  'statements' | 'members' | 'elements' | 'arguments' | 'names' | 'attributes' | 'children' | 'rules' | 'lines';

/** Phrases side by side. The span holds the brackets, and `inner` what is between them. */
export interface List extends Span {
  type: 'list';
  role: ListRole;
  open: string;
  inner: Span;
  items: Phrase[];
  key: string;
}

/** The file cannot be read as its language, so it is compared and merged by lines. */
export class UnreadableError extends Error {
  override name = 'UnreadableError';
}

// Keys are joined with control characters, which `readTree` does not accept in a source.
const PART = '\x01';
const ITEM = '\x02';
const OPEN = '\x03';
const CLOSE = '\x04';
const JOINTS = { free: '', space: '', tight: '\x05' } as const;

export function leaf(kind: LeafKind, start: number, end: number, key: string): Leaf {
  return { type: 'leaf', kind, start, end, key };
}

export function phrase(role: PhraseRole, parts: Node[]): Phrase {
  const end = parts[parts.length - 1]?.end ?? 0;
  let key = parts[0]?.key ?? '';
  for (let index = 1; index < parts.length; index++) key += PART + parts[index]?.key;
  return { type: 'phrase', role, parts, start: parts[0]?.start ?? 0, end, stop: end, key, joint: 'free' };
}

export function list(role: ListRole, open: string, span: Span, inner: Span, items: Phrase[]): List {
  const key = OPEN + open + itemKeys(role, items).join(ITEM) + CLOSE;
  return { type: 'list', role, open, start: span.start, end: span.end, inner, items, key };
}

/** Imports are sorted within each run. One that is there for its side effects ends the run, as its place counts. */
function itemKeys(role: ListRole, items: Phrase[]): string[] {
  const keys = items.map((item) => JOINTS[item.joint] + item.key);
  if (role === 'names') return keys.sort();
  if (role !== 'statements') return keys;
  for (let start = 0; start < items.length; start++) {
    let end = start;
    while (items[end]?.role === 'import') end++;
    if (end - start > 1) keys.splice(start, end - start, ...keys.slice(start, end).sort());
    start = end;
  }
  return keys;
}

export function childrenOf(node: Node): readonly Node[] {
  if (node.type === 'leaf') return [];
  return node.type === 'list' ? node.items : node.parts;
}

export function leavesOf(node: Node, found: Leaf[] = []): Leaf[] {
  if (node.type === 'leaf') found.push(node);
  else {
    // Counted loops: this runs mostly before the optimizer has started, where iterators are slow.
    const children = node.type === 'list' ? node.items : node.parts;
    for (let index = 0; index < children.length; index++) leavesOf(children[index] as Node, found);
  }
  return found;
}

/** A leaf's key, with a class list in alphabetical order. */
export function tokenOf({ kind, key }: Leaf): string {
  return kind === 'classes' && key.startsWith('"') ? `"${key.slice(1).split(' ').sort().join(' ')}` : key;
}

/** Calls `visit` on the node and everything in it, outermost first. */
export function walk(node: Node, visit: (node: Node) => void): void {
  visit(node);
  if (node.type === 'leaf') return;
  const children = node.type === 'list' ? node.items : node.parts;
  for (let index = 0; index < children.length; index++) walk(children[index] as Node, visit);
}

export function isLeaf<Kind extends LeafKind>(node: Node | undefined, kind: Kind): node is Leaf & { kind: Kind } {
  return node?.type === 'leaf' && node.kind === kind;
}
