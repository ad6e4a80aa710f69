import fc from 'fast-check';

/** A file as nested items. Every word in it is unique, so a test can tell whose it is and where it went. */
export interface Item {
  name: string;
  values: string[];
  children: Item[];
}

export interface Edit {
  kind: (typeof EDIT_KINDS)[number];
  target: number;
}

export interface Format {
  indent: string;
  quote: string;
  wraps: boolean;
}

const EDIT_KINDS = ['insert', 'append', 'remove', 'add-value', 'change-value', 'drop-value', 'wrap'] as const;

export const edits: fc.Arbitrary<Edit[]> = fc.array(
  fc.record({ kind: fc.constantFrom(...EDIT_KINDS), target: fc.nat(40) }),
  { minLength: 1, maxLength: 3 },
);
export const formats: fc.Arbitrary<Format> = fc.record({
  indent: fc.constantFrom('    ', '  ', '\t'),
  quote: fc.constantFrom("'", '"'),
  wraps: fc.boolean(),
});
/** How many children each outermost item has. */
export const shapes: fc.Arbitrary<number[]> = fc.array(fc.nat(3), { minLength: 2, maxLength: 4 });

export const KIT_FORMAT: Format = { indent: '    ', quote: "'", wraps: false };

function itemMaker(author: string): { word: () => string; item: (children?: Item[]) => Item } {
  let count = 0;
  const word = (): string => `${author}${++count}x`;
  return { word, item: (children = []) => ({ name: word(), values: [word(), word()], children }) };
}

export function build(shape: number[]): Item[] {
  const { item } = itemMaker('base');
  return shape.map((count) => item(Array.from({ length: count }, () => item())));
}

export function withEdits(original: Item[], changes: Edit[], author: string): Item[] {
  const items = structuredClone(original);
  const { word, item } = itemMaker(author);
  const placesIn = (list: Item[]): [Item[], Item][] =>
    list.flatMap((entry): [Item[], Item][] => [[list, entry], ...placesIn(entry.children)]);
  for (const { kind, target } of changes) {
    const places = placesIn(items);
    const [list, entry] = places[target % places.length] ?? [];
    if (!list || !entry) continue;
    const index = list.indexOf(entry);
    if (kind === 'insert') list.splice(index, 0, item());
    else if (kind === 'append') list.push(item());
    else if (kind === 'remove' && list.length > 1) list.splice(index, 1);
    else if (kind === 'add-value') entry.values.push(word());
    else if (kind === 'change-value') entry.values[0] = word();
    else if (kind === 'drop-value' && entry.values.length > 1) entry.values.pop();
    else if (kind === 'wrap') list[index] = item([entry]);
  }
  return items;
}

interface Syntax {
  file: (body: string) => string;
  depth: number;
  open: (name: string, values: string) => string;
  close: (name: string) => string;
  value: (word: string, quote: string) => string;
  separator: string;
}

const markup = (prefix: string, file: Syntax['file'], depth: number): Syntax => ({
  file,
  depth,
  open: (name, values) => `<${prefix}${name} ${values}>`,
  close: (name) => `</${prefix}${name}>`,
  value: (word) => `data-${word}="on"`,
  separator: '',
});

export const SYNTAXES: Record<string, Syntax> = {
  'page.vue': markup('', (body) => `<template>\n${body}</template>\n`, 1),
  'page.svelte': markup('', (body) => body, 0),
  'page.blade.php': markup('x-', (body) => body, 0),
  'page.tsx': markup('', (body) => `export default () => <>\n${body}</>;\n`, 1),
  'setup.php': {
    file: (body) => `<?php\n\n${body}`,
    depth: 0,
    open: (name, values) => `Setup::${name}([${values}], function () {`,
    close: () => '});',
    value: (word, quote) => quote + word + quote,
    separator: ',',
  },
  'config.ts': {
    file: (body) => `export default {\n${body}};\n`,
    depth: 1,
    open: (name, values) => `${name}: define([${values}], {`,
    close: () => '}),',
    value: (word, quote) => quote + word + quote,
    separator: ',',
  },
  'app.css': {
    file: (body) => body,
    depth: 0,
    open: (name, values) => `.${name} { ${values};`,
    close: () => '}',
    value: (word) => `--${word}: 1`,
    separator: ';',
  },
};

export function print(items: Item[], syntax: Syntax, format: Format): string {
  const lines = (list: Item[], depth: number): string[] =>
    list.flatMap(({ name, values, children }) => {
      const indent = format.indent.repeat(depth);
      const gap = syntax.separator + (format.wraps ? `\n${indent}${format.indent}` : ' ');
      const open = syntax.open(name, values.map((word) => syntax.value(word, format.quote)).join(gap));
      return [`${indent}${open}\n`, ...lines(children, depth + 1), `${indent}${syntax.close(name)}\n`];
    });
  return syntax.file(lines(items, syntax.depth).join(''));
}
