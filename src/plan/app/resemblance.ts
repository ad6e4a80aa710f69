/** A text as the set of its neighbouring words, which no formatter changes. Each pair is a 30-bit hash. */
export type WordPairs = ReadonlySet<number>;

function isWordCharacter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95;
}

/** Runs on every version of every customized file, so it makes no strings. */
export function wordPairs(text: string): WordPairs {
  const pairs = new Set<number>();
  let [previous, word] = [0, 0];
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 0;
    if (isWordCharacter(code)) word = Math.imul(word ^ code, 16777619) || 1;
    else if (word !== 0) {
      pairs.add((Math.imul(previous, 2654435761) + word) & 0x3fffffff);
      previous = word;
      word = 0;
    }
  }
  return pairs;
}

export function countIn(these: Iterable<number>, those: WordPairs): number {
  let count = 0;
  for (const pair of these) if (those.has(pair)) count += 1;
  return count;
}

/** From 0, nothing in common, to 1. */
export function resemblance(one: WordPairs, other: WordPairs): number {
  return (2 * countIn(one, other)) / Math.max(1, one.size + other.size);
}

export function lacking(these: WordPairs, from: WordPairs): number[] {
  return [...these].filter((pair) => !from.has(pair));
}
