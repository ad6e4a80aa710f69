import { memo } from '../memo.js';
import { isLeaf, type List, type Node, type Phrase } from '../syntax/tree.js';

const MODIFIER = /^(?:export|default|declare|async|abstract|final|public|protected|private|static|readonly)$/;
const DECLARATION = /^(?:function|class|trait|interface|enum|type|const|let|var|case)$/;
const ONE_PER_PAGE = /^<(?:html|head|body|title|Head|svelte:head)$/;
const NAMED_SETTINGS = /^<(?:meta|env|server|ini|testsuite)$/;
const NAMED_CALL = /^(?:test|it|describe|Route::(?:post|put|patch|delete))$/;
const PAGE_ROUTE = /^(?:Route::(?:get|view|redirect|inertia|livewire)|Volt::route)$/;

/** What the item is called in its list, where two of one name would clash: a key, an attribute, a method. */
export function nameOf(item: Phrase, list: List): string | null {
  if (item.role === 'comment') return null;
  switch (list.role) {
    case 'attributes':
      return attributeName(item);
    case 'members':
    case 'elements':
      return entryName(item, list);
    case 'names':
      return item.key;
    case 'statements':
      return statementName(item, list);
    case 'rules':
      return item.parts[1]?.type === 'list' || !item.key.startsWith('@') ? (item.parts[0]?.key ?? null) : null;
    case 'children':
      return elementName(item);
    case 'lines':
      return yamlName(item);
    case 'arguments':
      return null;
  }
}

export const namesIn = memo((list: List): readonly (string | null)[] => list.items.map((item) => nameOf(item, list)));

/** The kind of thing that the item is. Only items of one kind are taken for versions of each other on weak evidence. */
export function kindOf(item: Phrase): string {
  const [first] = item.parts;
  if (item.role === 'text' || item.role === 'comment' || !first) return item.role;
  if (first.type === 'list') return first.open;
  if (first.type === 'phrase') return kindOf(first);
  return first.kind === 'string' || /^\d/.test(first.key) ? 'literal' : first.key;
}

/**
 * What a statement sets up, where a second one would override the first: `RateLimiter::for('login', …)`, or a static
 * call that takes only a closure or options, such as `Fortify::loginView(…)`.
 */
export function registrationOf({ parts: [receiver, access, method, input] }: Phrase): string | null {
  if (access?.key !== '::' || input?.type !== 'list' || /^(?:Route|Event|DB|Schema)$/.test(receiver?.key ?? ''))
    return null;
  const setting = input.items.findIndex(
    ({ parts: [first] }) => first?.type === 'list' || /^(?:fn|function|static)$/.test(first?.key ?? ''),
  );
  if (setting < 0 || setting > 1) return null;
  return `${receiver?.key}::${method?.key} ${setting === 1 ? input.items[0]?.key : ''}`;
}

/** An import of the file, as opposed to a trait that a class uses. */
export function isFileImport(item: Phrase, list: List): boolean {
  return item.role === 'import' && list.open !== '{';
}

export function isSpread(item: Phrase): boolean {
  const [first] = item.parts;
  if (first?.type === 'list') return first.items.some((inner) => inner.parts[0]?.key === '...');
  return first?.key === '...' || first?.key === 'v-bind';
}

/** The parts of a statement from its first word that is neither a modifier nor an attribute. */
export function withoutModifiers(parts: readonly Node[]): readonly Node[] {
  const isPrefix = (part: Node): boolean =>
    part.type === 'list' ? part.open === '#[' : isLeaf(part, 'comment') || MODIFIER.test(part.key);
  const index = parts.findIndex((part) => !isPrefix(part));
  return index < 0 ? [] : parts.slice(index);
}

function attributeName(item: Phrase): string | null {
  const [first] = item.parts;
  if (item.role !== 'attribute' || !first) return null;
  if (first.type === 'list') return isSpread(item) ? null : (first.items[0]?.key ?? null);
  if (/^:(?:class|style)$/.test(first.key)) return first.key;
  return first.key.replace(/^(?:v-bind:|:|bind:)/, '').replace(/^(wire:model|v-model|@[\w:-]+)\..*/, '$1');
}

function entryName(item: Phrase, list: List): string | null {
  const [first, second] = item.parts;
  const arrow = item.parts.findIndex((part) => part.key === '=>');
  const keyParts = item.parts.slice(0, Math.max(arrow, 0));
  const isPhpKey = arrow > 0 && keyParts.every((part) => part.type === 'leaf' && part.key !== ':');
  if (isPhpKey && (isLeaf(first, 'string') || arrow > 1)) return keyParts.map((part) => part.key).join('');
  if (list.role === 'elements' || !first) return null;
  if (isLeaf(first, 'string')) return first.key.slice(1);
  if (!isLeaf(first, 'word')) return null;
  if (!isLeaf(second, 'word')) return first.key;
  return first.key === 'get' || first.key === 'set' ? `${first.key} ${second.key}` : second.key;
}

function statementName(item: Phrase, list: List): string | null {
  if (item.role === 'import') {
    if (!isFileImport(item, list)) return null;
    return item.parts[0]?.key === 'use'
      ? item.key
      : `import ${item.parts[1]?.key === 'type'} ${item.parts.at(-1)?.key}`;
  }
  const parts = withoutModifiers(item.parts);
  const [first, second] = parts;
  if (item.parts[0]?.key === 'export' && item.parts[1]?.key === 'default') return 'export default';
  if (!first) return null;
  if (first.key === 'namespace' || first.key === 'declare' || first.key === 'defineOptions') return first.key;
  // A PHP file has one class, whatever the owner has renamed it to.
  if (first.key === 'class' && list.open === '<?php') return 'class';
  if (parts.some((part) => part.key === 'defineProps')) return 'defineProps';
  if (DECLARATION.test(first.key) && isLeaf(second, 'word')) {
    const assigned = first.key === 'const' && isLeaf(parts[2], 'word') ? parts[2] : second;
    return `${/^(?:type|interface)$/.test(first.key) ? 'type' : 'value'} ${assigned.key}`;
  }
  const isProperty = /^(?:public|protected|private)$/.test(item.parts.find((part) => part.type === 'leaf')?.key ?? '');
  if (isProperty) return parts.find((part) => part.key.startsWith('$'))?.key ?? null;
  return callName(parts);
}

function callName(parts: readonly Node[]): string | null {
  const call = parts.findIndex((part) => part.type === 'list');
  const list = parts[call];
  if (call > 3 || list?.type !== 'list') return null;
  const callee = parts
    .slice(0, call)
    .map((part) => part.key)
    .join('');
  const [argument] = list.items;
  if (!argument?.key.startsWith('"')) return null;
  const subject = argument.key.replace(/^"\/?/, '');
  if (PAGE_ROUTE.test(callee)) return `Route::get ${subject}`;
  return NAMED_CALL.test(callee) ? `${callee} ${subject}` : null;
}

/** A key; or for a step of a workflow, its action or else its name. */
function yamlName({ parts: [key, value] }: Phrase): string | null {
  if (key?.key !== '-') return key?.key ?? null;
  const entries = value?.type === 'list' ? value.items : [];
  const entry = (name: string): string | undefined =>
    entries.find(({ parts }) => parts[0]?.key === name)?.parts[1]?.key;
  return entry('uses:')?.replace(/@.*/, '') ?? entry('name:') ?? null;
}

function elementName(item: Phrase): string | null {
  const [tag, attributes] = item.parts;
  if (item.role !== 'element' || attributes?.type !== 'list') return null;
  if (tag && ONE_PER_PAGE.test(tag.key)) return tag.key;
  for (const { parts } of attributes.items) {
    const name = parts[0]?.key ?? '';
    if (name === 'setup' && tag?.key === '<script') return '<script setup';
    if (name === 'name' && parts[2] && NAMED_SETTINGS.test(tag?.key ?? '')) return `${tag?.key} ${parts[2].key}`;
    if (tag?.key === '<template' && /^(?:#|v-slot:)/.test(name)) return name.replace('v-slot:', '#');
    if (name === 'id' && isLeaf(parts[2], 'string')) return `id ${parts[2].key}`;
  }
  return null;
}
