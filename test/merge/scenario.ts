import { expect } from 'vitest';
import { type MergeOutcome, mergeChange } from '../../src/merge/merge-change.js';

/** Pairs of a text that stands once in a file, and what takes its place. */
export type Edits = readonly (readonly [string, string])[];

export interface File {
  path: string;
  text: string;
}

export function edited(text: string, edits: Edits): string {
  return edits.reduce((current, [from, to]) => {
    if (current.split(from).length !== 2) throw new Error(`The sample does not hold this exactly once: ${from}`);
    return current.replace(from, () => to);
  }, text);
}

export function merge({ path, text }: File, kit: Edits, owner: Edits): MergeOutcome {
  return mergeChange({ path, before: text, after: edited(text, kit), ours: edited(text, owner) });
}

/** The result is the owner's file with the edits in `expected`, byte for byte, and it then counts as present. */
export function expectMerged(file: File, kit: Edits, owner: Edits, expected: Edits = kit): void {
  const text = edited(edited(file.text, owner), expected);
  expect(merge(file, kit, owner)).toMatchObject({ kind: 'merged', text });
  const again = mergeChange({ path: file.path, before: file.text, after: edited(file.text, kit), ours: text });
  expect(again).toEqual({ kind: 'present' });
}

export function expectConflict(file: File, kit: Edits, owner: Edits): void {
  expect(merge(file, kit, owner)).toEqual({ kind: 'conflict' });
}
