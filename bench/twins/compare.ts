import { diffArrays } from 'diff';

export const AGREEMENTS = ['same bytes', 'same but for layout', 'the answer does more', 'different'] as const;
export type Agreement = (typeof AGREEMENTS)[number];

const IMPORT = /^\s*(?:import\s[^;'"]*from\s*['"][^'"]*['"];|use [\w\\]+\\[\w ]+;)$/gm;

/** How a result compares with the known answer. It uses none of the merge's own code. */
export function compare(original: string, result: string, answer: string): Agreement {
  if (result === answer) return 'same bytes';
  const [start, ours, theirs] = [original, result, answer].map(tokensOf) as [string[], string[], string[]];
  const remaining = distance(ours, theirs);
  if (remaining === 0) return 'same but for layout';
  // Each of our edits is on a shortest way from the original to the answer.
  return distance(start, ours) + remaining === distance(start, theirs) ? 'the answer does more' : 'different';
}

/** Words and signs, without spacing, closing separators and parentheses around markup; the imports first and sorted. */
function tokensOf(text: string): string[] {
  const code = text.replace(IMPORT, '').replace(/[,;](?=\s*[)\]}])|\((?=\s*\n\s*<)|(?<=>\s*\n\s*)\)/g, '');
  return [...(text.match(IMPORT) ?? []).flatMap(importedNames).sort(), ...(code.match(/\w+|\S/g) ?? [])];
}

/** One token for each name, however the statements group them. */
function importedNames(statement: string): string[] {
  const [, isType, names, source] = /import (type )?([^;]*)from(.*)/.exec(statement) ?? [];
  if (names === undefined) return [statement.trim()];
  return (names.match(/\w[\w ]*/g) ?? []).map((name) => `${isType ?? ''}${name.trim()}${source}`);
}

function distance(from: string[], to: string[]): number {
  return diffArrays(from, to).reduce((sum, part) => sum + (part.added || part.removed ? part.count : 0), 0);
}
