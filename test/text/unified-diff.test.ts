import { applyPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { unifiedDiff } from '../../src/text/unified-diff.js';

function diff(from: string | null, to: string | null): string {
  const bytes = (text: string | null): Buffer | null => (text === null ? null : Buffer.from(text));
  return unifiedDiff({ path: 'file', from: bytes(from), to: bytes(to) });
}

describe('unifiedDiff', () => {
  it('shows three lines around a change', () => {
    expect(diff('1\n2\n3\n4\n5\n6\n', '1\n2\n3\n4\nfive\n6\n')).toBe('@@ -2,5 +2,5 @@\n 2\n 3\n 4\n-5\n+five\n 6\n');
  });

  it('shows a new and a deleted file', () => {
    expect(diff(null, 'a\n')).toBe('@@ -0,0 +1,1 @@\n+a\n');
    expect(diff('a', null)).toBe('@@ -1,1 +0,0 @@\n-a\n\\ No newline at end of file\n');
  });

  it('shows no line ends and no byte-order mark', () => {
    expect(diff('\ufeffa\r\n', 'a\n')).toBe('');
  });

  it('gives a binary file one line', () => {
    expect(diff('a\0', 'ab\0')).toBe('Binary file changed (2 to 3 bytes)\n');
  });

  it('is a patch that another implementation applies', () => {
    const lines = fc.array(fc.constantFrom('a', 'b', 'c', 'd', '}', ''), { maxLength: 40, size: 'max' });
    const texts = lines.map((list) => list.map((line) => `${line}\n`).join(''));
    const property = fc.property(texts, texts, (from, to) => {
      expect(applyPatch(from, diff(from, to))).toBe(to);
    });
    fc.assert(property, { seed: 5, numRuns: 300 });
  });
});
