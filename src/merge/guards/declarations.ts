import { codeBlocks } from '../imports/bindings.js';
import { withoutModifiers } from '../structure/identity.js';
import { isBlock } from '../syntax/statement-ends.js';
import { isLeaf, type List, leavesOf, type Node, type Phrase, walk } from '../syntax/tree.js';

const SCRIPT_DECLARATION = /^(?:function|class|interface|enum|type|const|let|var)$/;
const CONTROL = /^(?:if|elseif|while|switch|match)$/;

/** The names that the statements of a block declare for all of it. */
export function declaredIn(list: List, php: boolean): string[] {
  if (list.role === 'children') return php ? [] : list.items.flatMap(svelteConstants);
  if (list.role !== 'statements') return [];
  return list.items.flatMap((item) => {
    const parts = withoutModifiers(item.parts);
    if (php) return phpDeclarations(item, parts);
    return SCRIPT_DECLARATION.test(parts[0]?.key ?? '') ? patternNames(parts[1]) : [];
  });
}

/** The names that a phrase declares for itself: parameters, loop variables and slot props. */
export function declaredBy(phrase: Phrase, php: boolean): string[] {
  const { parts } = phrase;
  if (phrase.role === 'element') return php ? [] : slotNames(parts[1]);
  if (phrase.role === 'block') return blockNames(parts, php);
  const names: string[] = [];
  for (let index = 0; index < parts.length - 1; index++) {
    const part = parts[index] as Node;
    const before = parts[index - 1]?.key ?? '';
    if (php) {
      if (part.key === 'function' || part.key === 'fn') names.push(...phpFunctionNames(parts.slice(index + 1)));
    } else if (isLeaf(part, 'word') && parts[index + 1]?.key === '=>') names.push(part.key);
    else if (part.type === 'list' && part.open === '(' && !CONTROL.test(before) && opensFunction(parts, index)) {
      names.push(...part.items.flatMap(parameterNames));
    }
  }
  return names;
}

/** A Vue template sees the props by name. They are looked for among the keys of the script's types and `defineProps`. */
export function templateNames(tree: List): string[] {
  const names: string[] = [];
  for (const statement of codeBlocks(tree).flatMap((block) => block.items)) {
    const isType = /^(?:type|interface)$/.test(withoutModifiers(statement.parts)[0]?.key ?? '');
    if (!isType && !statement.key.includes('defineProps')) continue;
    walk(statement, (node) => {
      if (node.type === 'list' && node.role === 'members')
        names.push(...node.items.map((item) => item.parts[0]?.key ?? ''));
    });
  }
  return names;
}

function opensFunction(parts: readonly Node[], index: number): boolean {
  const next = parts[index + 1];
  if (next?.key === '=>' || isBlock(next) || parts[index - 1]?.key === 'for') return true;
  return next?.key === ':' && parts.slice(index + 2).some((part) => part.key === '=>' || isBlock(part));
}

function parameterNames({ parts }: Phrase): string[] {
  return patternNames(parts.find((part) => !/^(?:\.\.\.|const|let|var)$/.test(part.key)));
}

function patternNames(pattern: Node | undefined): string[] {
  if (pattern?.type !== 'list') return isLeaf(pattern, 'word') ? [pattern.key] : [];
  return pattern.items.flatMap((item) =>
    pattern.open === '{' && item.parts[1]?.key === ':' ? patternNames(item.parts[2]) : parameterNames(item),
  );
}

function slotNames(attributes: Node | undefined): string[] {
  if (attributes?.type !== 'list') return [];
  return attributes.items.flatMap(({ parts: [name, , value] }) => {
    if (name?.key.startsWith('let:')) return [name.key.slice('let:'.length)];
    if (value?.type !== 'list' || !/^(?:v-for|v-slot|#)/.test(name?.key ?? '')) return [];
    return value.items.flatMap(parameterNames);
  });
}

/** `{#each list as item, index}`, `{#snippet row(item)}` and `@foreach ($list as $item)`. */
function blockNames([tag, head]: readonly Node[], php: boolean): string[] {
  if (head?.type !== 'list') return [];
  const words = leavesOf(head).map((leaf) => leaf.key);
  if (!php && tag?.key === '{#snippet') return words;
  return words.includes('as') ? words.slice(words.indexOf('as') + 1) : [];
}

function svelteConstants({ parts: [tag, head] }: Phrase): string[] {
  if (head?.type !== 'list' || (tag?.key !== '{@const' && tag?.key !== '{#snippet')) return [];
  return head.items.flatMap(parameterNames);
}

/** Members of a class, as `->name`. Variables belong to the function, and are found with it. */
function phpDeclarations(item: Phrase, parts: readonly Node[]): string[] {
  const [first, second] = parts;
  if (/^(?:class|trait|interface|enum)$/.test(first?.key ?? '')) return patternNames(second);
  if (first?.key === 'function' && isLeaf(second, 'word')) {
    const promoted = second.key === '__construct' && parts[2] ? variablesIn(parts[2]) : [];
    return [second.key, `->${second.key}`, ...promoted.map((name) => `->${name.slice(1)}`)];
  }
  if (first?.key === 'const' || first?.key === 'case') return [`->${second?.key}`, `->${parts[2]?.key}`];
  const variable = parts.find((part) => part.key.startsWith('$'))?.key;
  if (!variable) return [];
  if (parts.length < item.parts.length) return [variable, `->${variable.slice(1)}`];
  return first?.key === variable && second?.key === '=' ? [variable] : [];
}

function phpFunctionNames(rest: readonly Node[]): string[] {
  const parameters = rest.find((part) => part.type === 'list');
  const names = parameters ? variablesIn(parameters) : [];
  const body = rest.find(isBlock);
  if (!body) return names;
  walk(body, (node) => {
    if (node.type !== 'phrase') return;
    for (const [index, part] of node.parts.entries()) {
      const before = node.parts[index - 1]?.key;
      if (node.parts[index + 1]?.key === '=' || before === 'catch') names.push(...variablesIn(part));
      else if (before === 'as') names.push(...node.parts.slice(index).flatMap(variablesIn));
    }
  });
  return names;
}

function variablesIn(node: Node): string[] {
  return leavesOf(node)
    .map((leaf) => leaf.key)
    .filter((key) => key.startsWith('$'));
}
