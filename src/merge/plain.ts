import type { Versions } from './document.js';
import { type Closeness, mergeLines } from './lines.js';

const DOTENV = /(?:^|\/)\.env(?:\.[\w.]+)?$/;
const ENTRY_PER_LINE = /(?:^|\/)\.(?:\w+ignore|gitattributes|npmrc)$/;

/** Merges a file that we read as lines only. Null for a conflict. */
export function mergePlain(path: string, texts: Versions<string>): string | null {
  const { text } = mergeLines(texts, closenessFor(path));
  if (text === null || !(DOTENV.test(path) || path.endsWith('.npmrc'))) return text;
  const known = [...repeatedKeys(texts.ours), ...repeatedKeys(texts.theirs)];
  return repeatedKeys(text).every((key) => known.includes(key)) ? text : null;
}

function closenessFor(path: string): Closeness {
  if (DOTENV.test(path) || ENTRY_PER_LINE.test(path)) return 'entries';
  return /\.ya?ml$/.test(path) ? 'adjacent' : 'apart';
}

function repeatedKeys(text: string): string[] {
  const keys: string[] = text.match(/^[\w.-]+(?=\s*=)/gm) ?? [];
  return keys.filter((key, index) => keys.indexOf(key) !== index);
}
