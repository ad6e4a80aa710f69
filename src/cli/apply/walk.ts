import type { Choice, Decision, Decisions, FeaturePlan, Item, ItemKind } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import { bothFiles, diffText } from '../text/item.js';
import { itemText } from '../text/plan.js';
import { count, itemName, itemNames } from '../text/wording.js';
import type { Answer, Dialogue } from './dialogue.js';
import { type HandMerge, mergeByHand } from './hand-merge.js';

export interface Walk {
  plan: FeaturePlan;
  dialogue: Dialogue;
  editor: string | null;
  /** The app's file at a path, on the commit that the plan was made for. */
  readFile: (path: string) => Promise<Buffer | null>;
}

/** The words for yes and for no. A hand merge has no plain yes. */
const LABELS: Record<ItemKind, [string | null, string]> = {
  adopt: ["Adopt the kit's version", 'Skip this feature'],
  earlier: ['Bring them in', 'Leave them out'],
  merge: ['Merge', 'Keep mine'],
  moved: ['Merge', 'Keep mine'],
  partial: ['Merge the part that fits', 'Keep mine'],
  rename: ['Rename it', 'Keep mine'],
  delete: ['Delete it', 'Keep it'],
  migration: ['Apply it', 'Leave it out'],
  manifest: ['Change these keys', 'Keep mine'],
  hand: [null, 'Keep mine'],
};

const EDITABLE: readonly ItemKind[] = ['merge', 'moved', 'manifest', 'hand'];

/** Questions about the whole feature come first; hand merges last, after the parts of them that fit. */
function inAskingOrder(items: readonly Item[]): Item[] {
  const rank = ({ kind }: Item): number =>
    ({ adopt: 0, earlier: 1, manifest: 2, migration: 4, hand: 5 })[kind as string] ?? 3;
  return items.toSorted((a, b) => rank(a) - rank(b));
}

async function handMergeFor(item: Item, decisions: Decisions, walk: Walk): Promise<HandMerge | null> {
  const { path } = item;
  const reference = item.upstreamChange ?? item.edits[0];
  if (path === null || reference === undefined || !EDITABLE.includes(item.kind)) return null;
  const current = await walk.readFile(path);
  if (current === null || current.includes(0)) return null;
  const accepted = walk.plan.items.filter(({ id }) => decisions[id]?.choice === 'accept').flatMap(({ edits }) => edits);
  return { path, current, start: accepted.findLast((edit) => edit.path === path)?.to ?? current, reference };
}

type Reply = Choice | 'hand' | 'unsure';

function answersFor(item: Item, byHand: boolean, askedBefore: boolean): Answer<Reply>[] {
  const [yes, no] = LABELS[item.kind];
  const answers: Answer<Reply>[] = [{ value: 'keep', label: no }];
  if (yes !== null) answers.push({ value: 'accept', label: yes, hint: item.edits.length > 0 ? 'as shown' : undefined });
  if (byHand) answers.push({ value: 'hand', label: 'Merge by hand' });
  else if (yes === null) answers.push({ value: 'accept', label: 'I will see to it', hint: 'apply what waits for it' });
  if (item.take !== null) answers.push({ value: 'take', label: "Take upstream's file", hint: 'loses your changes' });
  const unsure = askedBefore
    ? { label: 'Still not sure', hint: 'keeps yours' }
    : { label: 'Not sure', hint: 'show more' };
  return [...answers, { value: 'unsure', ...unsure }];
}

async function decide(item: Item, decisions: Decisions, walk: Walk): Promise<Decision> {
  const { dialogue } = walk;
  const { fingerprint } = item;
  const merge = await handMergeFor(item, decisions, walk);
  let askedBefore = false;
  for (;;) {
    const choice: Reply = await dialogue.choose(itemName(item), answersFor(item, merge !== null, askedBefore));
    if (choice === 'unsure') {
      if (askedBefore) return { choice: 'keep', fingerprint };
      askedBefore = true;
      dialogue.show([...bothFiles(item, dialogue.style), itemText(walk.plan, item, dialogue.style)].join('\n\n'));
    } else if (choice === 'hand') {
      const content = merge && (await mergeByHand(merge, walk.editor, dialogue));
      if (content !== null) return { choice: 'accept', fingerprint, content };
    } else if (choice === 'take') {
      dialogue.show(diffText(item.take ?? [], dialogue.style));
      const sure = await dialogue.confirm("Your lines marked - are lost. Take upstream's file?", false);
      if (sure) return { choice, fingerprint };
    } else return { choice, fingerprint };
  }
}

/** Shows each open item of a plan with its diff, and asks. Enter alone keeps the owner's file. */
export async function walkThrough(walk: Walk, given: Decisions): Promise<Decisions> {
  const { plan, dialogue } = walk;
  const { style } = dialogue;
  const decisions = { ...given };
  const open = inAskingOrder(plan.items).filter(({ id }) => decisions[id] === undefined);
  if (open.length === 0) return decisions;

  dialogue.show(`${style.bold(terminalLine(plan.feature.title))}: ${count(open.length, 'question')}`);
  for (const item of open) {
    const declined = item.waitsFor.filter((id) => decisions[id]?.choice === 'keep');
    if (declined.length > 0) {
      dialogue.show(style.wrap(`${itemName(item)} is left out: it needs ${itemNames(plan, declined)}.`, '  '));
      continue;
    }
    dialogue.show(itemText(plan, item, style));
    const decision = await decide(item, decisions, walk);
    decisions[item.id] = decision;
    if (item.kind === 'adopt' && decision.choice === 'keep') break;
  }
  return decisions;
}
