import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codeFingerprint } from '../../src/merge/fingerprint.js';
import { parses } from '../../src/merge/guards/parsers.js';
import { mergeChange } from '../../src/merge/merge-change.js';
import { build, edits, formats, type Item, KIT_FORMAT, print, SYNTAXES, shapes, withEdits } from './generate.js';
import * as samples from './samples.js';

const RUNS = { seed: Number(process.env.PROPERTY_SEED ?? 5), numRuns: Number(process.env.PROPERTY_RUNS ?? 250) };

function wordsOf(text: string): Set<string> {
  return new Set(text.match(/(?:base|kit|own)\d+x/g));
}

/** Each item's name with its values, in the order in which they are written. */
function headsOf(items: Item[]): string[][] {
  return items.flatMap(({ name, values, children }) => [[name, ...values], ...headsOf(children)]);
}

/** The name of the item that each value belongs to: the nearest name before it. */
function ownersIn(text: string, names: Set<string>): Map<string, string> {
  let name = '';
  const owners = new Map<string, string>();
  for (const word of text.match(/(?:base|kit|own)\d+x/g) ?? []) {
    if (names.has(word)) name = word;
    else owners.set(word, name);
  }
  return owners;
}

describe.each(Object.entries(SYNTAXES))('random edits to %s', (path, syntax) => {
  it('merge to exactly both sides’ words, in their places, once and for all', () => {
    let merges = 0;
    const property = fc.property(shapes, edits, edits, formats, (shape, kitEdits, ownEdits, format) => {
      const base = build(shape);
      const [kit, own] = [withEdits(base, kitEdits, 'kit'), withEdits(base, ownEdits, 'own')];
      const [before, after] = [print(base, syntax, KIT_FORMAT), print(kit, syntax, KIT_FORMAT)];
      const ours = print(own, syntax, format);
      const outcome = mergeChange({ path, before, after, ours });
      if (outcome.kind === 'conflict') return;

      const text = outcome.kind === 'present' ? ours : outcome.text;
      const reached = outcome.kind === 'partial' ? outcome.rest.from : after;
      const [inBase, inKit, inOwn] = [wordsOf(before), wordsOf(reached), wordsOf(ours)];
      const expected = [...inKit, ...inOwn].filter((word) => !inBase.has(word) || (inKit.has(word) && inOwn.has(word)));
      expect(wordsOf(text)).toEqual(new Set(expected));
      expect(text).not.toMatch(/^(?:<{7}|={7}|>{7})/m);
      expect(parses(path, text)).toBe(true);

      const heads = [...headsOf(kit), ...headsOf(own)];
      const owners = ownersIn(text, new Set(heads.map(([name]) => name as string)));
      // A CSS declaration may stand after a nested rule, where the nearest name is not its own.
      for (const [name, ...values] of path === 'app.css' ? [] : heads)
        for (const value of values) expect(owners.get(value) ?? name).toBe(name);

      expect(['present', 'conflict']).toContain(mergeChange({ path, before, after: reached, ours: text }).kind);
      if (outcome.kind === 'merged') merges++;
    });
    fc.assert(property, RUNS);
    expect(merges).toBeGreaterThan(RUNS.numRuns / 2);
  });

  it('always merge into a file that was only reformatted', () => {
    const property = fc.property(shapes, edits, formats, (shape, kitEdits, format) => {
      const base = build(shape);
      const [before, after] = [base, withEdits(base, kitEdits, 'kit')].map((items) => print(items, syntax, KIT_FORMAT));
      const ours = print(base, syntax, format);
      const outcome = mergeChange({ path, before: before as string, after: after as string, ours });
      const text = outcome.kind === 'merged' ? outcome.text : ours;
      expect(codeFingerprint(path, text)).toBe(codeFingerprint(path, after as string));
    });
    fc.assert(property, { ...RUNS, numRuns: 50 });
  });
});

describe('random damage to a file', () => {
  const damage = fc.tuple(fc.nat(600), fc.nat(12), fc.constantFrom('', '"', '{', ')', '<a>', '/*', '\n', '@if', 'é'));
  const damaged = (text: string, [at, length, insert]: [number, number, string]): string =>
    text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);

  it.each(Object.values(samples))('never throws or yields a broken $path', ({ path, text }) => {
    const property = fc.property(damage, damage, (kit, own) => {
      const [after, ours] = [damaged(text, kit), damaged(text, own)];
      const outcome = mergeChange({ path, before: text, after, ours });
      if ('text' in outcome && parses(path, after) && parses(path, ours)) expect(parses(path, outcome.text)).toBe(true);
    });
    fc.assert(property, RUNS);
  });
});
