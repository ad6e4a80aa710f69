import { describe, expect, it } from 'vitest';
import { decodeText, encodeLike } from '../../src/text/codec.js';

const utf16 = (text: string): Buffer => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('text codec', () => {
  it.each<[string, (text: string) => Buffer]>([
    ['UTF-8', (text) => Buffer.from(text)],
    ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16 LE', utf16],
    ['UTF-16 BE', (text) => utf16(text).swap16()],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('reads and keeps %s', (_, save) => {
    expect(decodeText(save('café\nbar\n'))).toBe('café\nbar\n');
    expect(encodeLike(save('café\nbar\n'), 'café\nthé\nbar\n')).toEqual(save('café\nthé\nbar\n'));
  });

  it('keeps each line’s own end where they are mixed, and gives new lines the commoner one', () => {
    expect(encodeLike(Buffer.from('a\r\nb\nc\r\n'), 'a\nnew\nb\nc\n').toString()).toBe('a\r\nnew\r\nb\nc\r\n');
  });

  it('does not cut a character that Latin-1 lacks to one byte', () => {
    const written = encodeLike(Buffer.from('é', 'latin1'), 'é→');
    expect(written).toEqual(Buffer.concat([Buffer.from('é', 'latin1'), Buffer.from('→')]));
  });

  it.each([[[0x89, 0x50, 0x00, 0x47]], [[0x89, 0x02, 0xff]], [[0xff, 0xfe, 0x41]]])('takes %j for binary', (bytes) => {
    expect(decodeText(Buffer.from(bytes))).toBeNull();
  });
});
