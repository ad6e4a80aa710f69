import { isBlock } from '../syntax/statement-ends.js';
import { childrenOf, type List, leavesOf, type Node, type Phrase } from '../syntax/tree.js';
import { isSpread, nameOf } from './identity.js';

const LEAVES_EARLY = /^(?:return|throw|exit|die|break|continue|abort\w*)$/;
const FUNCTION = /^(?:function|fn|=>)$/;

/** Whether the item means the same wherever it stands in its list. */
export function isUnordered(list: List, item: Phrase): boolean {
  if (list.role === 'names') return true;
  if (item.role === 'comment') return false;
  if (list.role === 'statements')
    return /^(?:public|protected|private|function|type|interface|test|it|use)$/.test(firstWord(item));
  if (list.role === 'rules') return item.key.startsWith('--');
  if (list.role === 'lines') return item.parts[0]?.key !== '-';
  if (list.role === 'children' || list.role === 'arguments') return false;
  return nameOf(item, list) !== null && !list.items.some(isSpread);
}

/** Both sides added at one place. Statements may swap if they touch no common variable and neither leaves early. */
export function canGoEitherWay(list: List, added: readonly Phrase[], own: readonly Phrase[]): boolean {
  const ownCode = own.filter((item) => item.role !== 'comment' && item.role !== 'import');
  if (ownCode.length === 0 || added.length === 0) return true;
  if (list.role === 'arguments') return false;
  if (list.role === 'children') return [...added, ...ownCode].every((item) => item.role !== 'text');
  if (list.role === 'rules' || list.role === 'lines') return true;
  if (list.role !== 'statements') return !ownCode.some(isSpread) || list.role === 'elements' || !added.some(isSpread);
  const steps = (items: readonly Phrase[]): Phrase[] => items.filter((item) => !isUnordered(list, item));
  const [theirs, ours] = [steps(added), steps(ownCode)];
  const wordsOf = (items: Phrase[]): string[] => items.flatMap((item) => leavesOf(item).map((leaf) => leaf.key));
  const dependsOn = (a: Phrase[], b: Phrase[]): boolean =>
    b.flatMap(assignedNames).some((name) => wordsOf(a).includes(name));
  const isCutShort = list.open === '{' && [...theirs, ...ours].some(leavesEarly);
  return ours.length === 0 || !(isCutShort || dependsOn(theirs, ours) || dependsOn(ours, theirs));
}

/**
 * Both sides filled a block that the kit left empty, such as `boot()`. Upstream's statements can go first, so that the
 * owner's have the last word, unless they end the block or make one of the owner's calls.
 */
export function canGoFirst(added: readonly Phrase[], own: readonly Phrase[]): boolean {
  const ownCalls = own.flatMap(callsIn);
  const ownNames = own.flatMap((item) => (calleeOf(item) ? [] : assignedNames(item)));
  const clashes = (item: Phrase): boolean => {
    const callee = calleeOf(item);
    return callee ? ownCalls.includes(callee) : assignedNames(item).some((name) => ownNames.includes(name));
  };
  return !added.some((item) => leavesEarly(item) || clashes(item));
}

/** `$exceptions->report` of a statement that starts with that call. */
function calleeOf({ parts }: Phrase): string | null {
  const [receiver, access, method, input] = parts;
  const isCall = /^(?:->|::|\.)$/.test(access?.key ?? '') && input?.type === 'list' && input.open === '(';
  return isCall ? `${receiver?.key} ${method?.key}` : null;
}

function callsIn(node: Node): string[] {
  const callee = node.type === 'phrase' ? calleeOf(node) : null;
  return [...(callee ? [callee] : []), ...childrenOf(node).flatMap(callsIn)];
}

/** A `return` in a function of its own does not count. */
function leavesEarly({ parts }: Phrase): boolean {
  const end = parts.findIndex((part) => FUNCTION.test(part.key));
  return parts
    .slice(0, end < 0 ? parts.length : end)
    .some((part) => (isBlock(part) ? (part as List).items.some(leavesEarly) : LEAVES_EARLY.test(part.key)));
}

/** What a statement assigns to or calls a method on. */
function assignedNames(item: Phrase): string[] {
  const [first, second] = item.parts;
  if (/^(?:const|let|var)$/.test(first?.key ?? '') && second) return leavesOf(second).map((leaf) => leaf.key);
  const changesFirst =
    /^(?:\.|->|\+\+|--|[^=!<>]*=)$/.test(second?.key ?? '') || (second?.type === 'list' && second.open === '[');
  return first && changesFirst && first.key !== '$this' ? [first.key] : [];
}

function firstWord(item: Phrase): string {
  return item.parts.find((part) => part.type === 'leaf' && !/^(?:export|async)$/.test(part.key))?.key ?? '';
}
