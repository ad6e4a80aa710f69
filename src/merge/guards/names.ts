import type { Document } from '../document.js';
import { bindingsOf, codeBlocks } from '../imports/bindings.js';
import { memo } from '../memo.js';
import { isFileImport } from '../structure/identity.js';
import { childrenOf, isLeaf, type Leaf, type List, type Node, type Phrase } from '../syntax/tree.js';
import { declaredBy, declaredIn, templateNames } from './declarations.js';

const MEMBER_ACCESS = /^(?:\.|\?\.)$/;
const PHP_MEMBER_ACCESS = /^(?:\??->|::)$/;

/** How often each name may be used outside the imports. It errs towards too many: comments count, for their types. */
export const mentionedNames = memo((document: Document): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  const count = (name: string): void => void counts.set(name, (counts.get(name) ?? 0) + 1);
  const visit = (node: Node, parent: List | undefined): void => {
    if (node.type === 'phrase' && parent && isFileImport(node, parent)) return;
    if (node.type === 'list') for (const item of node.items) visit(item, node);
    if (node.type !== 'phrase') return;
    node.parts.forEach((part, index) => {
      if (part.type !== 'leaf') visit(part, undefined);
      else if (part.kind !== 'comment') referencesOf(part, node, index, parent, document).forEach(count);
      else if (part.key.includes('@')) part.key.match(/\w+/g)?.forEach(count);
    });
  };
  visit(document.tree, undefined);
  return counts;
});

/**
 * The names that the file uses and that no scope around the use declares: globals, keywords and mistakes.
 * Only the difference between two versions of a file says something. A member of the PHP class reads `->name`.
 */
export const freeNames = memo((document: Document): ReadonlySet<string> => {
  const imported = new Set(bindingsOf(document.tree).map((binding) => binding.local));
  return new Set([...undeclaredNames(document)].filter((name) => !imported.has(name)));
});

/** The free names and the imported names that are used. */
export const undeclaredNames = memo((document: Document): ReadonlySet<string> => {
  const free = new Set<string>();
  const top = new Set(codeBlocks(document.tree).flatMap((block) => declaredIn(block, document.isPhp)));
  const scopes: ReadonlySet<string>[] = [top];

  const note = (name: string): void => {
    if (!free.has(name) && !scopes.some((scope) => scope.has(name))) free.add(name);
  };
  const visit = (node: Node, parent: List | undefined): void => {
    if (node.type === 'leaf' || (node.type === 'phrase' && parent && isFileImport(node, parent))) return;
    const isTemplate =
      document.language === 'vue' && parent === document.tree && childrenOf(node)[0]?.key === '<template';
    const declared = node.type === 'list' ? declaredIn(node, document.isPhp) : declaredBy(node, document.isPhp);
    if (isTemplate) declared.push(...templateNames(document.tree));
    if (declared.length > 0) scopes.push(new Set(declared));
    if (node.type === 'list') for (const item of node.items) visit(item, node);
    else {
      node.parts.forEach((part, index) => {
        if (part.type !== 'leaf') visit(part, undefined);
        else if (part.kind !== 'punctuation') referencesOf(part, node, index, parent, document).forEach(note);
      });
    }
    if (declared.length > 0) scopes.pop();
  };
  visit(document.tree, undefined);
  return free;
});

function referencesOf(leaf: Leaf, phrase: Phrase, index: number, list: List | undefined, document: Document): string[] {
  const { key } = leaf;
  if (leaf.kind === 'tag') return document.isPhp ? [] : componentNames(key, document);
  if (leaf.kind === 'verbatim') return key.startsWith('$"') || key.startsWith('<<<') ? (key.match(/\$\w+/g) ?? []) : [];
  if (leaf.kind === 'value') return phrase.role === 'attribute' ? directiveNames(key, phrase) : [];
  if (leaf.kind !== 'word' || /^\d/.test(key)) return [];

  const before = phrase.parts[index - 1]?.key ?? '';
  const after = phrase.parts[index + 1]?.key ?? '';
  if (document.isPhp) {
    if (PHP_MEMBER_ACCESS.test(before)) {
      return /^(?:\$this|self|static)$/.test(phrase.parts[index - 2]?.key ?? '') ? [`->${key.replace('$', '')}`] : [];
    }
    return before === 'function' || (index === 0 && after === ':') ? [] : [key.replace(/(?<=.)\\.*/, '')];
  }
  if (MEMBER_ACCESS.test(before)) return [];
  const isKey = list?.role === 'members' && index === 0 && (after === ':' || after === '?' || isMethod(phrase));
  if (isKey) return [];
  return [document.language === 'svelte' && /^\$[a-z]/.test(key) ? key.slice(1) : key];
}

function isMethod({ parts }: Phrase): boolean {
  return parts[1]?.type === 'list' && parts[1].open === '(';
}

function componentNames(tag: string, document: Document): string[] {
  const name = /^<([A-Za-z][\w-]*)/.exec(tag)?.[1];
  if (!name) return [];
  if (document.language === 'vue' && name.includes('-')) return [camelCase(`-${name}`)];
  return /^[A-Z]/.test(name) || tag.includes('.') ? [name] : [];
}

/** Vue's `v-focus` is `vFocus`; Svelte's `use:action` and `bind:value` name what they use. */
function directiveNames(attribute: string, phrase: Phrase): string[] {
  if (/^v-(?!if|else|for|show|model|slot|bind|on|html|text|once|memo|cloak|pre)/.test(attribute)) {
    return [camelCase(attribute.replace(/[:.].*/, ''))];
  }
  const named = /^(?:use|transition|in|out|animate):(\w+)/.exec(attribute)?.[1];
  const shorthand = isLeaf(phrase.parts.at(-1), 'value')
    ? /^(?:bind:|class:|:)([\w-]+)$/.exec(attribute)?.[1]
    : undefined;
  const name = named ?? shorthand;
  return name ? [camelCase(name)] : [];
}

function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}
