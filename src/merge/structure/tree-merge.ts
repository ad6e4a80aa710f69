import type { Versions } from '../document.js';
import { haveSameStyle, restyle, shift } from '../restyle.js';
import type { Leaf, List, Node, Span } from '../syntax/tree.js';
import { looksLikeClasses, mergeClasses } from './classes.js';
import { mergeComments } from './comments.js';
import { phraseCounts } from './counts.js';
import { followChange } from './follow.js';
import { mergeList } from './list-merge.js';
import { mergePhrase } from './phrase-merge.js';
import { mergeRewrapped } from './rewrap.js';
import { holdsPlaces } from './wrapping.js';

/**
 * - `both-changed`: both sides changed the same thing.
 * - `entangled`: they changed different things that only make sense together, such as a function and its arguments.
 * - `both-added`: both added something of one name, or much alike.
 * - `not-found`: the owner's file has nothing that is surely the thing that upstream changed.
 * - `removes-edited`: upstream removes something that the owner changed.
 * - `no-place`: no one place for an addition, or the order matters.
 */
export type ConflictCause = 'both-changed' | 'entangled' | 'both-added' | 'not-found' | 'removes-edited' | 'no-place';

export interface Conflict {
  cause: ConflictCause;
  /** What of upstream's change it is about, in the file before and the file after. */
  base: Span | null;
  theirs: Span | null;
}

/** One three-way merge of trees. Each step returns the text that takes the place of the owner's node. */
export class TreeMerge {
  readonly conflicts: Conflict[] = [];
  /** Both sides changed one list, and upstream added, removed or moved an item of it. */
  reshapedList = false;
  private isRetrying = false;

  constructor(readonly documents: Versions) {}

  run(): string {
    const { base, theirs, ours } = this.documents;
    return this.merge({ base: base.tree, theirs: theirs.tree, ours: ours.tree });
  }

  merge(nodes: Versions<Node>): string {
    const { base, theirs, ours } = nodes;
    if (base.key === theirs.key || ours.key === theirs.key) return this.documents.ours.source(ours);
    if (ours.key !== base.key) return this.mergeBothChanged(nodes);

    if (!this.isLaidOutAlike(base, ours)) {
      const finer = this.attempt(() => this.descend(nodes));
      if (finer !== null) return finer;
    }
    return this.written(theirs, this.documents.ours.indentAt(ours.start));
  }

  /** Null, and no conflict is recorded, if `merge` meets one. */
  attempt(merge: () => string): string | null {
    const known = this.conflicts.length;
    const text = merge();
    return this.conflicts.splice(known).length === 0 ? text : null;
  }

  conflict(cause: ConflictCause, base: Span | undefined, theirs: Span | undefined): void {
    this.conflicts.push({ cause, base: base ?? null, theirs: theirs ?? null });
  }

  /** Upstream's text in the owner's style. */
  written(span: Span, indent: string): string {
    return restyle(this.documents.theirs, span, this.documents.ours, indent);
  }

  /** One docblock with the lines of upstream's and of the owner's. */
  joinDocblocks(theirs: Span, ours: Span): string {
    const sources = { base: '', theirs: this.documents.theirs.source(theirs), ours: this.documents.ours.source(ours) };
    const text = mergeComments(sources, this.documents.ours.indentAt(ours.start));
    if (text === null) this.conflict('both-added', undefined, theirs);
    return text ?? sources.ours;
  }

  /** How often a phrase stands in a version, at any depth. */
  count(version: keyof Versions, key: string): number {
    return phraseCounts(this.documents[version].tree).get(key) ?? 0;
  }

  private mergeBothChanged(nodes: Versions<Node>): string {
    const known = this.conflicts.length;
    const text = this.descend(nodes);
    const { base, theirs, ours } = nodes;
    if (this.conflicts.length === known || base.type !== 'phrase' || theirs.type !== 'phrase' || ours.type !== 'phrase')
      return text;
    const rewrapped = this.once(() => mergeRewrapped(this, { base, theirs, ours }));
    if (rewrapped !== null) this.conflicts.length = known;
    return rewrapped ?? text;
  }

  /** Runs a second way of merging, but not within another: that would take exponential time. */
  once(merge: () => string | null): string | null {
    if (this.isRetrying) return null;
    this.isRetrying = true;
    const text = merge();
    this.isRetrying = false;
    return text;
  }

  private descend({ base, theirs, ours }: Versions<Node>): string {
    let text: string | null = null;
    if (base.type === 'phrase' && theirs.type === 'phrase' && ours.type === 'phrase') {
      text = mergePhrase(this, { base, theirs, ours });
    } else if (base.type === 'list' && theirs.type === 'list' && ours.type === 'list') {
      const isAlike = base.role === theirs.role && base.role === ours.role;
      text = isAlike ? this.mergeLists({ base, theirs, ours }) : null;
    } else if (base.type === 'leaf' && theirs.type === 'leaf' && ours.type === 'leaf') {
      text = this.mergeLeaf({ base, theirs, ours });
    }
    if (text === null) this.conflict('both-changed', base, theirs);
    return text ?? this.documents.ours.source(ours);
  }

  private mergeLists(lists: Versions<List>): string {
    const known = this.conflicts.length;
    const text = mergeList(this, lists);
    const conflicts = this.conflicts.slice(known);
    if (conflicts.length === 0 || !holdsPlaces(lists.base)) return text;
    const followed = this.once(() => followChange(this, lists));
    if (followed === null) return text;
    // Where the owner has something like upstream's addition, following may only find that all of it is there.
    const hasRival = conflicts.some(({ cause }) => cause === 'both-added');
    if (hasRival && followed !== this.documents.ours.source(lists.ours)) return text;
    this.conflicts.length = known;
    this.reshapedList = true;
    return followed;
  }

  private mergeLeaf(leaves: Versions<Leaf>): string | null {
    const all = [leaves.base, leaves.theirs, leaves.ours];
    if (leaves.ours.key === leaves.base.key) return null;
    const indent = this.documents.ours.indentAt(leaves.ours.start);
    const sourceOf = (version: keyof Versions): string => this.documents[version].source(leaves[version]);
    if (all.every((leaf) => leaf.kind === 'comment')) {
      const atDepth = (version: keyof Versions): string =>
        shift(sourceOf(version), this.documents[version], leaves[version], indent);
      return mergeComments({ base: atDepth('base'), theirs: atDepth('theirs'), ours: sourceOf('ours') }, indent);
    }
    if (
      !all.every((leaf) => leaf.kind === 'classes' || (leaf.kind === 'string' && looksLikeClasses(leaf.key.slice(1))))
    )
      return null;
    const quote = /^["']/.exec(sourceOf('ours'))?.[0] ?? '';
    const content = (version: keyof Versions): string => sourceOf(version).replace(/^(["'])([\s\S]*)\1$/, '$2');
    const merged = mergeClasses({ base: content('base'), theirs: content('theirs'), ours: content('ours') });
    return merged === null ? null : quote + merged + quote;
  }

  /** If so, upstream's own layout of the new text suits the owner's file as well. */
  private isLaidOutAlike(base: Node, ours: Node): boolean {
    const { base: baseDocument, ours: oursDocument } = this.documents;
    const indent = oursDocument.indentAt(ours.start);
    const source = oursDocument.source(ours);
    if (baseDocument.source(base) === source && haveSameStyle(baseDocument, oursDocument)) return true;
    return restyle(baseDocument, base, oursDocument, indent) === source;
  }
}
