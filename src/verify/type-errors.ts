import { plainLines } from '../sandbox/excerpt.js';

const TYPESCRIPT_ERROR = /^(\S.*?)(?:\(\d+,\d+\):|:\d+:\d+ -) error (TS\d+):/;

function errorsIn(output: string): { kind: string; line: string }[] {
  return plainLines(output).flatMap((line) => {
    const match = TYPESCRIPT_ERROR.exec(line);
    return match ? [{ kind: `${match[1]} ${match[2]}`, line }] : [];
  });
}

/** TypeScript errors beyond those that each file had before. Positions and wording move, so only codes are compared. */
export function newTypeErrors(before: string, after: string): string[] {
  const known = new Map<string, number>();
  for (const { kind } of errorsIn(before)) known.set(kind, (known.get(kind) ?? 0) + 1);
  if (known.size === 0) return [];
  return errorsIn(after).flatMap(({ kind, line }) => {
    const left = known.get(kind) ?? 0;
    known.set(kind, left - 1);
    return left > 0 ? [] : [line];
  });
}
