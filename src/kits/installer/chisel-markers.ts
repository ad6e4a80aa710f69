const OPENERS = String.raw`(?:\{\/\*|\/\*|<!--|\{\{--)`;
const CLOSERS = String.raw`(?:\*\/\}|\*\/|-->|--\}\})`;

function marker(word: string, tag: string): string {
  const text = String.raw`\s*@${word}-${tag}\s*`;
  // Only a marker that opens with a brace closes with one: an inline marker can stand before the code's own brace.
  return String.raw`(?:\{\/\*${text}\*\/\}|\/\*${text}\*\/|<!--${text}-->|\{\{--${text}--\}\})`;
}

const ANY_OPENER = marker('chisel', String.raw`[\w-]+?`);
const ANY_CLOSER = marker('end-chisel', String.raw`[\w-]+?`);
const ON_ITS_OWN_LINE = new RegExp(String.raw`^[ \t]*(?:${ANY_OPENER}|${ANY_CLOSER})[ \t]*(?:\n|$)`, 'gm');
const INLINE = new RegExp(String.raw`${ANY_OPENER}[ \t]*|[ \t]*${ANY_CLOSER}`, 'g');
const TAG = new RegExp(String.raw`${OPENERS}\s*@chisel-([\w-]+?)\s*${CLOSERS}`, 'g');

export function hasMarkers(text: string): boolean {
  return text.includes('@chisel-');
}

export function markedTags(text: string): string[] {
  return hasMarkers(text) ? [...new Set([...text.matchAll(TAG)].map(([, tag = '']) => tag))] : [];
}

/** Takes the markers out and keeps the code between them. */
export function stripMarkers(text: string): string {
  return hasMarkers(text) ? text.replace(ON_ITS_OWN_LINE, '').replace(INLINE, '') : text;
}

/** Takes out the code that is marked with the tag. */
export function dropBlocks(text: string, tag: string): string {
  const [open, close] = [marker('chisel', tag), marker('end-chisel', tag)];
  const block = new RegExp(String.raw`(?:(^[ \t]*)|)${open}[\s\S]*?${close}[ \t]*(\n)?`, 'gm');
  return text.replace(block, (_, indent?: string, lineEnd?: string) =>
    indent !== undefined && lineEnd !== undefined ? '' : `${indent ?? ''}${lineEnd ?? ''}`,
  );
}
