import { SettingsError } from './settings.js';

function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second] = bytes;
  // YAML starts with an ASCII character, so a zero byte gives UTF-16 away even without a byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** The file's text with LF line ends and ordinary spaces, however it was pasted and saved. */
export function decodeSettings(bytes: Buffer, path: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
  // A code page cannot be told from the bytes. In a comment that does no harm; in a value it would be a guess.
  const unreadable = text
    .split('\n')
    .findIndex((line) => /[\uFFFD\0]/.test(line.replace(/(^|\s)#[^'"]*$|^\s*#.*/, '')));
  if (unreadable >= 0) {
    throw new SettingsError(path, [{ line: unreadable + 1, message: 'this is not UTF-8. Save the file as UTF-8.' }]);
  }
  const fence = text.split('\n').findIndex((line) => line.startsWith('```'));
  if (fence >= 0) {
    throw new SettingsError(path, [
      { line: fence + 1, message: 'this is a Markdown code fence. Remove the ``` lines.' },
    ]);
  }
  return text;
}
