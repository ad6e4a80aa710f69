import { plainLines } from '../sandbox/excerpt.js';

export interface TypeDiagnostic {
  /** The file and the kind of error, without the position. */
  key: string;
  line: string;
}

const TYPESCRIPT_ERROR = /^(\S.*?)(?:\(\d+,\d+\):|:\d+:\d+ -) error (TS\d+):/;
/** svelte-check gives no codes, and puts the place on the line above. */
const SVELTE_PLACE = /^(\S.*?):\d+:\d+$/;

/** The errors in the output of tsc, vue-tsc or svelte-check. */
export function typeErrorsIn(output: string): TypeDiagnostic[] {
  const lines = plainLines(output);
  return lines.flatMap((line, index) => {
    const typescript = TYPESCRIPT_ERROR.exec(line);
    if (typescript) return [{ key: `${typescript[1]} ${typescript[2]}`, line }];
    const place = line.startsWith('Error: ') ? SVELTE_PLACE.exec(lines[index - 1] ?? '') : null;
    return place ? [{ key: `${place[1]} ${line.replace(/'.*'/, '')}`, line: `${place[0]} ${line}` }] : [];
  });
}

/** The errors beyond those that each file had before. Positions and type names move, so only kinds are compared. */
export function addedTypeErrors(before: readonly TypeDiagnostic[], after: readonly TypeDiagnostic[]): string[] {
  const known = new Map<string, number>();
  for (const { key } of before) known.set(key, (known.get(key) ?? 0) + 1);
  return after.flatMap(({ key, line }) => {
    const left = known.get(key) ?? 0;
    known.set(key, left - 1);
    return left > 0 ? [] : [line];
  });
}
