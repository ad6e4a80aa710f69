/** A text as the set of its neighbouring words, which no formatter changes. */
export type WordPairs = ReadonlySet<string>;

export function wordPairs(text: string): WordPairs {
  const pairs = new Set<string>();
  let previous = '';
  for (const word of text.match(/\w+/g) ?? []) {
    pairs.add(`${previous} ${word}`);
    previous = word;
  }
  return pairs;
}

export function countIn(these: Iterable<string>, those: WordPairs): number {
  let count = 0;
  for (const pair of these) if (those.has(pair)) count += 1;
  return count;
}

/** From 0, nothing in common, to 1. */
export function resemblance(one: WordPairs, other: WordPairs): number {
  return (2 * countIn(one, other)) / Math.max(1, one.size + other.size);
}

export function lacking(these: WordPairs, from: WordPairs): string[] {
  return [...these].filter((pair) => !from.has(pair));
}
