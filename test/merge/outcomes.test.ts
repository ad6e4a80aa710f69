import { describe, expect, it } from 'vitest';
import { parses } from '../../src/merge/guards/parsers.js';
import { mergeChange } from '../../src/merge/merge-change.js';
import * as samples from './samples.js';
import { type Edits, edited, expectConflict, merge } from './scenario.js';

const { model, reactPage, vuePage } = samples;

describe('an untouched file', () => {
  it('becomes upstream’s byte for byte, also when only formatting changed', () => {
    expect(merge(model, [['code()\n    {', 'code() {']], [])).toMatchObject({
      kind: 'merged',
      text: edited(model.text, [['code()\n    {', 'code() {']]),
    });
  });
});

describe('present', () => {
  const kit: Edits = [[' />', ' autofocus />']];

  it('is said of the change in other formatting, with more of the owner’s', () => {
    expect(merge(vuePage, kit, [['<Field id', '<Field\n  autofocus\n  wide\n  id']])).toEqual({ kind: 'present' });
  });

  it('is said of a renamed type that the owner extended', () => {
    const file = { path: 'props.ts', text: 'interface Props {\n  title: string;\n}\n' };
    const renamed: Edits = [['interface Props', 'type Props =']];
    expect(merge(file, renamed, [...renamed, ['string;', 'string;\n  wide: boolean;']])).toEqual({ kind: 'present' });
  });

  it('is said of a removal when the owner rewrote the page without the name that goes', () => {
    const [start, end] = [vuePage.text.indexOf('<section'), vuePage.text.indexOf('</template>')];
    const rewritten = (markup: string): Edits => [[vuePage.text.slice(start, end), markup]];
    const file = { ...vuePage, text: edited(vuePage.text, [['<button', '<button v-if="$page.canBorrow"']]) };
    const input = { path: file.path, before: file.text, after: vuePage.text };
    const outcomeFor = (markup: string): string =>
      mergeChange({ ...input, ours: edited(vuePage.text, rewritten(markup)) }).kind;
    expect(outcomeFor('<Kiosk />')).toBe('present');
    expect(outcomeFor('<Kiosk :open="$page.canBorrow" />')).toBe('conflict');
  });

  it('is not said when the same words stand on another element', () => {
    expect(merge(vuePage, kit, [['type="submit"', 'type="submit" autofocus']]).kind).toBe('merged');
  });

  it('is not said of half the change', () => {
    expect(merge(vuePage, [...kit, ['ref(14)', 'ref(21)']], kit).kind).toBe('merged');
  });

  it('is not said when the added line is commented out', () => {
    const call = (text: string): Edits => [['const label', `${text}\nconst label`]];
    expect(merge(vuePage, call('watchLoans();'), call('// watchLoans();')).kind).toBe('conflict');
  });

  it('is not said when what upstream removes has only moved', () => {
    const notice = '<Notice tone="calm">{{ label }}</Notice>';
    const outcome = merge(vuePage, [[`        ${notice}\n`, '']], [[notice, `<footer>${notice}<hr /></footer>`]]);
    expect(outcome.kind).not.toBe('present');
  });
});

describe('partial', () => {
  const fits: Edits = [['<Menu links={links} />', '<Menu links={links} sticky />']];
  const clashes: Edits = [["title: 'Loans'", "title: 'My loans'"]];
  const own: Edits = [["title: 'Loans'", "title: 'Ausleihen'"]];

  it('offers the hunks that stand alone, and leaves only the rest', () => {
    expect(merge(reactPage, [...fits, ...clashes], own)).toEqual({
      kind: 'partial',
      text: edited(reactPage.text, [...own, ...fits]),
      rest: { from: edited(reactPage.text, fits), to: edited(reactPage.text, [...fits, ...clashes]) },
    });
  });

  it('holds back a hunk that needs one that does not fit', () => {
    const extracted: Edits = [
      ['const links', "const heading = 'Loans';\n\nconst links"],
      ["title: 'Loans'", 'title: heading'],
    ];
    expectConflict(reactPage, extracted, own);
  });

  it('is not looked for under wholeOnly', () => {
    const { path, text } = reactPage;
    const input = { path, before: text, after: edited(text, [...fits, ...clashes]), ours: edited(text, own) };
    expect(mergeChange({ ...input, wholeOnly: true })).toEqual({ kind: 'conflict' });
  });
});

describe('files that cannot be read', () => {
  const kit: Edits = [['useState(14)', 'useState(21)']];

  it.each<[string, Edits]>([
    ['an open bracket', [['];', ';']]],
    ['a syntax error that only the parser sees', [['const links =', 'const const links =']]],
    ['conflict markers', [['const links', '<<<<<<< HEAD\nlet a;\n=======\nlet b;\n>>>>>>> topic\nconst links']]],
    ['nesting without end', [['const links = ', `const links = ${'['.repeat(50_000)}`]]],
  ])('are left to the owner: %s', (_, owner) => expectConflict(reactPage, kit, owner));
});

describe('the parsers', () => {
  const broken: Record<keyof typeof samples, Edits> = {
    model: [['$code = ', '$code = = ']],
    routes: [["('loans');", "('loans')"]],
    vuePage: [['</h2>', '']],
    reactPage: [['</form>', '</div>']],
    sveltePage: [['{/if}', '']],
    bladePage: [["__('Borrow')", "__('Borrow') +"]],
    styles: [['}', '']],
    tsconfig: [['true,', 'true']],
    workflow: [['        env:', '        run: twice\n        env:']],
  };

  it.each(Object.entries(samples))('tell a sound %s from a broken one', (name, { path, text }) => {
    expect(parses(path, text)).toBe(true);
    expect(parses(path, edited(text, broken[name as keyof typeof samples]))).toBe(false);
  });
});
