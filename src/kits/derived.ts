import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CODE_STAMP } from '../code-stamp.js';
import { writeWhole } from './mirror.js';

export interface Derived<T> {
  facts: T;
  bytes: Buffer;
}

function unpack<T>(file: Buffer): Derived<T> {
  const end = 8 + file.readUInt32BE(0);
  if (end + file.readUInt32BE(4) !== file.length) throw new Error('The file was cut short.');
  return { facts: JSON.parse(file.toString('utf8', 8, end)), bytes: file.subarray(end) };
}

function pack<T>({ facts, bytes }: Derived<T>): Buffer {
  const json = Buffer.from(JSON.stringify(facts));
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32BE(json.length, 0);
  lengths.writeUInt32BE(bytes.length, 4);
  return Buffer.concat([lengths, json, bytes]);
}

/**
 * Reads what was worked out from a kit before, or works it out and stores it. The file is named after the kit's state
 * and this code, so another release never reads it and a damaged one is simply made again.
 */
export async function derived<T>(
  place: { dir: string; name: string; state: string },
  compute: () => Promise<Derived<T>>,
): Promise<Derived<T>> {
  const file = `${place.name}.${place.state}.${CODE_STAMP}.cache`;
  try {
    return unpack(await readFile(join(place.dir, file)));
  } catch {
    const value = await compute();
    await writeWhole(join(place.dir, file), pack(value));
    const outdated = (await readdir(place.dir)).filter(
      (name) => name.startsWith(`${place.name}.`) && name.endsWith('.cache') && name !== file,
    );
    await Promise.all(outdated.map((name) => rm(join(place.dir, name), { force: true })));
    return value;
  }
}
