import type { Versions } from '../document.js';
import { applyEdits, type Edit } from '../edits.js';
import { type List, type Node, type Phrase, type Span, walk } from '../syntax/tree.js';
import { isAlreadyGone, isRestyledOnly } from './gone.js';
import { isFileImport, kindOf, nameOf } from './identity.js';
import { matchChange } from './pairing.js';
import { Similarity } from './similarity.js';
import type { TreeMerge } from './tree-merge.js';
import { holdsPlaces } from './wrapping.js';

const ALIKE = 0.7;
const MARGIN = 0.15;
/** Shorter code, such as `<slot />` or `return null`, is too common to be told by its text. */
const MIN_KEY_LENGTH = 24;

interface Place {
  item: Phrase;
  list: List;
}

/**
 * The owner has nested the code anew, so the lists do not pair up. Each element or statement that upstream changed is
 * looked for at every depth of the owner's list, and is merged where it is found. Null unless all are found, once each.
 */
export function followChange(merge: TreeMerge, lists: Versions<List>): string | null {
  const follower = new Follower(merge, lists);
  if (!follower.followList(lists.base, lists.theirs)) return null;
  const edits = follower.edits.toSorted((a, b) => a.start - b.start);
  const overlap = edits.some((edit, index) => index > 0 && edit.start < (edits[index - 1] as Edit).end);
  return overlap ? null : applyEdits(merge.documents.ours.text, edits, lists.ours);
}

class Follower {
  readonly edits: Edit[] = [];
  private readonly own: Place[];
  private readonly original: Place[];
  private readonly similarity: Similarity;

  constructor(
    private readonly merge: TreeMerge,
    private readonly lists: Versions<List>,
  ) {
    this.own = placesIn(lists.ours);
    this.original = placesIn(lists.base);
    this.similarity = new Similarity([lists.base.items, lists.ours.items]);
  }

  followList(base: List, theirs: List): boolean {
    const matches = matchChange(base, theirs);
    const isCode = (item: Phrase): boolean => !isFileImport(item, base);
    const targets = matches.filter((_, index) => isCode(base.items[index] as Phrase));
    const isReshaped =
      targets.length !== theirs.items.filter(isCode).length ||
      targets.some((target, index) => target <= (targets[index - 1] ?? -1));
    if (isReshaped) return this.followReshaped(base, theirs, matches);
    return base.items.every(
      (item, index) =>
        !isCode(item) || this.followItem({ item, list: base }, theirs.items[matches[index] ?? -1] as Phrase),
    );
  }

  /** Items come and go in the one list of the owner's that holds what they replace or stand next to. */
  private followReshaped(base: List, theirs: List, matches: readonly number[]): boolean {
    const isNew = (index: number): boolean => index >= 0 && index < theirs.items.length && !matches.includes(index);
    const anchors = base.items.filter((_, index) => {
      const target = matches[index] ?? -1;
      return target < 0 || isNew(target - 1) || isNew(target + 1);
    });
    const added = theirs.items.filter((_, index) => isNew(index));
    const found = [
      ...anchors.map((item) => this.find({ item, list: base })),
      ...added.map((item) => only(this.own.filter((place) => place.item.key === item.key && isTelling(item)))),
    ];
    const ours = only([...new Set(found.flatMap((place) => place?.list ?? []))]);
    if (!ours || ours.role !== base.role || (base === this.lists.base && ours === this.lists.ours)) return false;
    // In a function, condition or route group of the owner's, a statement belongs only in place of one that was there.
    const replaces = anchors.some((item, index) => found[index] && matches[base.items.indexOf(item)] === -1);
    const isThere = found.slice(anchors.length).every((place) => place !== undefined);
    if (base.role === 'statements' && !replaces && !isThere) return false;
    return this.replace(ours, () => this.merge.merge({ base, theirs, ours }));
  }

  private followItem(place: Place, theirs: Phrase): boolean {
    const base = place.item;
    if (base.key === theirs.key || isAlreadyGone(this.merge.documents, base, theirs)) return true;
    const ours = (this.find(place) ?? this.findDone(theirs))?.item;
    if (ours && this.replace(ours, () => this.merge.merge({ base, theirs, ours }))) return true;
    return !ours && (isRestyledOnly(base, theirs) || this.followParts(base, theirs));
  }

  private followParts(base: Node, theirs: Node | undefined): boolean {
    if (base.key === theirs?.key) return true;
    if (base.type === 'list' && theirs?.type === 'list') {
      if (base.role !== theirs.role) return false;
      if (holdsPlaces(base)) return this.followList(base, theirs);
      const isAligned = base.role === 'arguments' && base.items.length === theirs.items.length;
      return isAligned && base.items.every((item, index) => this.followParts(item, theirs.items[index]));
    }
    if (base.type !== 'phrase' || theirs?.type !== 'phrase' || base.parts.length !== theirs.parts.length) return false;
    return base.parts.every((part, index) => this.followParts(part, theirs.parts[index]));
  }

  /** The owner's version of an item of the kit's, if one stands out and fits no other item as well. */
  private find({ item, list }: Place): Place | undefined {
    if (!isTelling(item)) return undefined;
    const kind = kindOf(item);
    const name = nameOf(item, list);
    const namesakes = (places: Place[]): Place[] => places.filter((place) => nameOf(place.item, place.list) === name);
    const hasOwnId = name?.startsWith('id ') && namesakes(this.original).length === 1;
    const namesake = hasOwnId ? only(namesakes(this.own)) : undefined;
    if (namesake) return namesake;
    const isCandidate = (place: Place): boolean => {
      const other = nameOf(place.item, place.list);
      return kindOf(place.item) === kind && (name === null || other === null || other === name);
    };
    const likeness = (a: Phrase, b: Phrase): number => (a.key === b.key ? 1 + MARGIN : this.similarity.of(a, b));
    const [best, second] = this.own
      .filter(isCandidate)
      .map((place) => ({ place, score: likeness(item, place.item) }))
      .sort((a, b) => b.score - a.score);
    if (!best || best.score < ALIKE || (second && second.score > best.score - MARGIN)) return undefined;
    if (list.role === 'statements' && name === null && best.place.item.key !== item.key) return undefined;
    const isRival = (other: Place): boolean =>
      other.item !== item && isCandidate(other) && likeness(other.item, best.place.item) > best.score - MARGIN;
    return this.original.some(isRival) ? undefined : best.place;
  }

  private findDone(theirs: Phrase): Place | undefined {
    const isNew = isTelling(theirs) && this.merge.count('base', theirs.key) === 0;
    return isNew ? only(this.own.filter((place) => place.item.key === theirs.key)) : undefined;
  }

  private replace(span: Span, merge: () => string): boolean {
    const text = this.merge.attempt(merge);
    if (text !== null) this.edits.push({ start: span.start, end: span.end, text });
    return text !== null;
  }
}

function placesIn(root: List): Place[] {
  const places: Place[] = [];
  walk(root, (list) => {
    if (list.type === 'list' && holdsPlaces(list)) for (const item of list.items) places.push({ item, list });
  });
  return places;
}

function isTelling(item: Phrase): boolean {
  return (
    (item.key.length >= MIN_KEY_LENGTH || /^<[A-Z]/.test(item.key)) && item.role !== 'comment' && item.role !== 'import'
  );
}

function only<T>(values: readonly T[]): T | undefined {
  return values.length === 1 ? values[0] : undefined;
}
