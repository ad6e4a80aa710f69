import { stripVTControlCharacters } from 'node:util';

const MAX_LINES = 40;
const MAX_LINE_LENGTH = 240;
const MAX_LENGTH = 4000;
/** These would crowd out the message above them. */
const LIBRARY_FRAME = /^\s*(at|#\d+) (.*[(/])?(node_modules\/|vendor\/|node:)/;

/** A log as plain lines: no terminal codes, and of a line that redrew itself only the last state. */
export function plainLines(output: string): string[] {
  return output.split(/\r*\n/).map((line) =>
    stripVTControlCharacters(line.slice(line.lastIndexOf('\r') + 1).slice(0, 2000))
      .replace(/[^\P{Cc}\t]/gu, '')
      .trimEnd(),
  );
}

/** The end of a log, where tools say what went wrong, short enough for a pull request. */
export function excerpt(output: string): string | null {
  const lines = plainLines(output).filter((line) => line !== '' && !LIBRARY_FRAME.test(line));
  const shown = lines.slice(-MAX_LINES).map((line) => line.slice(0, MAX_LINE_LENGTH));
  while (shown.join('\n').length > MAX_LENGTH) shown.shift();
  return shown.length === 0 ? null : shown.join('\n');
}
