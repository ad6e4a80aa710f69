import { isUtf8 } from 'node:buffer';
import { align, splitLines } from './align.js';

type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'latin1';

interface Decoded {
  encoding: Encoding;
  mark: Buffer;
  /** With the file's own line ends. */
  raw: string;
}

const BYTE_ORDER_MARKS: readonly (readonly [Encoding, Buffer])[] = [
  ['utf8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf16le', Buffer.from([0xff, 0xfe])],
  ['utf16be', Buffer.from([0xfe, 0xff])],
];

/** The text with LF line ends and no byte-order mark, or null for a binary file. */
export function decodeText(bytes: Buffer): string | null {
  return decode(bytes)?.raw.replaceAll('\r\n', '\n') ?? null;
}

/** `text` as bytes, with the byte-order mark, encoding and line ends of `original`. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const decoded = decode(original);
  if (!decoded) return Buffer.from(text);
  return Buffer.concat([decoded.mark, encode(withLineEndsOf(decoded.raw, text), decoded.encoding)]);
}

function decode(bytes: Buffer): Decoded | null {
  const [marked, mark] = BYTE_ORDER_MARKS.find(([, prefix]) => prefix.equals(bytes.subarray(0, prefix.length))) ?? [
    'utf8',
    Buffer.alloc(0),
  ];
  const body = bytes.subarray(mark.length);
  if (marked !== 'utf8') {
    if (body.length % 2 !== 0) return null;
    const raw = (marked === 'utf16be' ? Buffer.from(body).swap16() : body).toString('utf16le');
    return raw.includes('\0') ? null : { encoding: marked, mark, raw };
  }
  if (body.includes(0)) return null;
  if (isUtf8(body)) return { encoding: 'utf8', mark, raw: body.toString('utf8') };
  // Latin-1 maps every byte to one character, so any single-byte encoding survives the round trip.
  const hasControlBytes = body.some((byte) => byte < 0x09 || (byte > 0x0d && byte < 0x1a));
  return hasControlBytes ? null : { encoding: 'latin1', mark, raw: body.toString('latin1') };
}

function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf16be') return Buffer.from(text, 'utf16le').swap16();
  if (encoding !== 'latin1') return Buffer.from(text, encoding);
  // A character that Latin-1 lacks came from upstream; it keeps upstream's bytes instead of being cut to one.
  return Buffer.from(
    text.replace(/[\u{100}-\u{10ffff}]+/gu, (wide) => Buffer.from(wide).toString('latin1')),
    'latin1',
  );
}

/** Where line ends are mixed, a line that stays keeps its own and a new one gets the commoner kind. */
function withLineEndsOf(raw: string, text: string): string {
  if (!raw.includes('\r\n')) return text;
  if (!/(?<!\r)\n/.test(raw)) return text.replaceAll('\n', '\r\n');

  const oldLines = splitLines(raw);
  const newLines = splitLines(text);
  const crlf = oldLines.filter((line) => line.endsWith('\r\n')).length;
  const usualEnd = crlf * 2 > oldLines.length ? '\r\n' : '\n';
  const kept = align(
    newLines,
    oldLines.map((line) => line.replace('\r\n', '\n')),
  );
  return newLines.map((line, index) => oldLines[kept[index] ?? -1] ?? line.replace('\n', usualEnd)).join('');
}
