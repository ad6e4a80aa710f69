import { describe, expect, it } from 'vitest';
import { mergeChange } from '../../src/merge/merge-change.js';
import { bladePage, reactPage, sveltePage, vuePage } from './samples.js';
import { type Edits, edited, expectConflict, expectMerged, merge } from './scenario.js';

const secretField: Edits = [
  ["import Field from '@/components/Field.vue';\n", ''],
  ["Notice.vue';\n", "Notice.vue';\nimport Secret from '@/components/Secret.vue';\n"],
  ['<Field id="card" type="password"', '<Secret id="card"'],
];

describe('merging Vue', () => {
  it('merges attributes on one line', () => {
    expectMerged(vuePage, [[' />', ' autofocus />']], [[':tabindex="1"', ':tabindex="4"']]);
  });

  it('merges class lists', () => {
    expectMerged(vuePage, [['gap-4', 'gap-6']], [['rounded-md', 'rounded-md bg-white']]);
  });

  it('swaps a component and its import', () => {
    expectMerged(vuePage, secretField, [[':tabindex="1"', ':tabindex="4"']]);
  });

  it('drops an import whose last use in the owner’s file goes', () => {
    const name = '        <Field id="name" />\n';
    const file = { ...vuePage, text: edited(vuePage.text, [['        <button', `${name}        <button`]]) };
    expectMerged(file, secretField.slice(1), [[name, '']], secretField);
  });

  it('follows an element into the owner’s wrapper', () => {
    expectMerged(vuePage, secretField, [
      ['<Field id', '<fieldset><legend>Card</legend><Field id'],
      ['"1" />', '"1" /></fieldset>'],
    ]);
  });

  it('follows an element by its id when little else is left of it', () => {
    const own = '<div><Field id="card" type="password" v-model="form.card" :disabled="busy" size="xl" round /></div>';
    expectMerged(vuePage, secretField, [['<Field id="card" type="password" :tabindex="1" />', own]]);
  });

  it('adds an element beside its neighbour inside the owner’s wrapper', () => {
    expectMerged(
      vuePage,
      [['    <section', '    <aside>Closed on Sundays</aside>\n    <section']],
      [
        ['<template>\n', '<template>\n<Shell>\n'],
        ['</template>', '</Shell>\n</template>'],
      ],
    );
  });

  it('adds props to the owner’s own defineProps', () => {
    expectMerged(
      vuePage,
      [['const days', 'defineProps<{ limit: number }>();\nconst days']],
      [['const label', 'const props = defineProps<{ shelf: string; row: number }>();\nconst label']],
      [['row: number', 'row: number; limit: number']],
    );
  });

  it('writes in the owner’s indentation, quotes and semicolons', () => {
    const restyled = (text: string): string =>
      text.replaceAll('    ', '\t').replaceAll(';\n', '\n').replaceAll("'", '"');
    const after = edited(vuePage.text, [
      ['const label', "const renew = () => {\n    days.value += 7;\n    log('renewed');\n};\nconst label"],
      ['        <button', '        <p>\n            Bring your card\n        </p>\n        <button'],
    ]);
    const own: Edits = [['Borrow a book', 'Take one home']];
    const ours = restyled(edited(vuePage.text, own));
    expect(mergeChange({ path: vuePage.path, before: vuePage.text, after, ours })).toMatchObject({
      text: restyled(edited(after, own)),
    });
  });

  it.each<[string, Edits, Edits]>([
    ['both set one attribute', [[' />', ' size="sm" />']], [['<Field id', '<Field :size="wide" id']]],
    ['both style one property', [['rounded-md', 'rounded-md p-4']], [['"flex ', '"px-8 flex ']]],
    ['the owner translated the text', [['Borrow a book', 'Borrow']], [['Borrow a book', 'Buch ausleihen']]],
    ['the owner replaced the component', [[' />', ' reveal />']], [['<Field id', '<UInput id']]],
    [
      'both declare props, in different ways',
      [['const days', 'defineProps<{ limit: number }>();\nconst days']],
      [['const label', 'const props = defineProps({ shelf: String });\nconst label']],
    ],
    [
      'the owner removed the element',
      [['tone="calm"', 'tone="warm"']],
      [['<Notice tone="calm">{{ label }}</Notice>', '']],
    ],
  ])('refuses when %s', (_, kit, owner) => expectConflict(vuePage, kit, owner));
});

describe('merging TSX', () => {
  const dropNotice: Edits = [
    ["import { Notice } from '@/components/notice';\n", ''],
    ['title, saved', 'title'],
    ['            <Notice show={saved}>Saved for later</Notice>\n', ''],
  ];

  it('merges the names of one import', () => {
    expectMerged(
      reactPage,
      [
        ['{ useState }', '{ useId, useState }'],
        ['id="card"', 'id={useId()}'],
      ],
      [['{ useState }', '{ useState, useTransition }']],
      [
        ['{ useState', '{ useId, useState'],
        ['id="card"', 'id={useId()}'],
      ],
    );
  });

  it('removes an element with its prop and import', () => {
    expectMerged(reactPage, dropNotice, [['<Menu links={links} />', '<Menu links={links} compact />']]);
  });

  it('does not remove a prop that the owner uses', () => {
    expectConflict(reactPage, dropNotice, [['<Menu links={links} />', '<Menu links={links} hidden={saved} />']]);
  });

  describe('with a wrapper', () => {
    const notice = '            <Notice show={saved}>Saved for later</Notice>\n';
    const wrapped = `            <Fade>\n    ${notice}            </Fade>\n`;
    const translated: Edits = [['Saved for later', 'Gemerkt']];

    it('puts it around an element that the owner edited', () => {
      const inFade = (text: string): string => text.replace('Saved for later', 'Gemerkt');
      expectMerged(reactPage, [[notice, wrapped]], translated, [[inFade(notice), inFade(wrapped)]]);
    });

    it('takes it from around one', () => {
      const file = { ...reactPage, text: edited(reactPage.text, [[notice, wrapped]]) };
      expect(merge(file, [[wrapped, notice]], translated)).toMatchObject({ text: edited(reactPage.text, translated) });
    });

    it('leaves one that the owner edited', () => {
      const file = { ...reactPage, text: edited(reactPage.text, [[notice, wrapped]]) };
      expectConflict(file, [[wrapped, notice]], [['<Fade>', '<Fade slow>']]);
    });
  });

  it('edits the kit’s entry and not the owner’s like one', () => {
    expectMerged(
      reactPage,
      [["href: '/loans'", "href: '/my/loans'"]],
      [["    { title: 'Loans'", "    { title: 'Late', href: '/late' },\n    { title: 'Loans'"]],
    );
  });

  it('does not choose between two copies', () => {
    const notice = '            <Notice show={saved}>Saved for later</Notice>\n';
    expectConflict(reactPage, [['Saved for later', 'Saved']], [[notice, notice + notice]]);
  });

  it('brings back an import that the owner dropped and the change needs', () => {
    const [dropImport, , dropElement] = dropNotice as [Edits[0], Edits[0], Edits[0]];
    const addNotice: Edits[0] = ['        </form>', '            <Notice>Due soon</Notice>\n        </form>'];
    const outcome = merge(reactPage, [addNotice], [dropImport, dropElement]);
    expect(outcome).toMatchObject({ text: edited(reactPage.text, [dropElement, addNotice]) });
  });
});

describe('merging Svelte', () => {
  it('merges props and attributes', () => {
    expectMerged(
      sveltePage,
      [
        ['overdue }', 'overdue, rules }'],
        ['required', 'required {rules}'],
      ],
      [
        ['{ title', '{ shelf, title'],
        ['id="card"', 'id="card" name={shelf}'],
      ],
    );
  });

  it('merges inside a block whose condition the owner changed', () => {
    expectMerged(sveltePage, [['Please return it', 'It is overdue']], [['{#if overdue}', '{#if overdue && title}']]);
  });
});

describe('merging Blade', () => {
  it('merges attributes of one tag', () => {
    expectMerged(bladePage, [['required', 'required viewable']], [["__('Card')", "__('Library card')"]]);
  });

  it('merges neighbouring lines', () => {
    expectMerged(bladePage, [['class="mt-2"', 'class="mt-4"']], [['($overdue)', '($overdue && $strict)']]);
  });

  it('does not remove a block that the owner added to', () => {
    const block = bladePage.text.slice(bladePage.text.indexOf('    @if'), bladePage.text.indexOf('    <flux:input'));
    expectConflict(bladePage, [[block, '']], [['    @endif', '        <x-fine />\n    @endif']]);
  });
});
