import { createHash } from 'node:crypto';
import { encodeLike } from '../../text/codec.js';
import type { Site } from '../app/site.js';
import type { FileEdit, Item, PlannedFile } from '../plan.js';
import type { Port } from '../port.js';

/** One part of a draft, as the owner sees it. */
export interface Entry {
  file: PlannedFile;
  items: Item[];
}

export function newItem(fields: Pick<Item, 'id' | 'kind' | 'path' | 'summary'> & Partial<Item>): Item {
  const item = {
    lossless: true,
    edits: [],
    upstreamChange: null,
    take: null,
    waitsFor: [],
    keys: [],
    brings: [],
    ...fields,
  };
  const hash = createHash('sha1').update(item.id);
  for (const { path, from, to, mode } of [
    ...item.edits,
    ...(item.take ?? []),
    ...(item.upstreamChange ? [item.upstreamChange] : []),
  ]) {
    hash
      .update(`\0${path}\0${mode}\0${from?.length}\0${to?.length}\0`)
      .update(from ?? '')
      .update(to ?? '');
  }
  return { ...item, fingerprint: hash.digest('hex').slice(0, 12) };
}

export function plannedFile(
  fields: Pick<PlannedFile, 'path' | 'upstreamPath' | 'status' | 'reason' | 'action'> & Partial<PlannedFile>,
): PlannedFile {
  return { note: null, item: null, waitsFor: [], edits: [], editedLater: false, ...fields };
}

/** A rename is a deletion and a creation. What is written keeps the line ends and encoding of the app's file. */
export function editsOf(
  { files }: Site,
  { from, to, content, mode }: Pick<Port, 'from' | 'to' | 'content' | 'mode'>,
): FileEdit[] {
  const old = from === null ? null : (files.bytes(from) ?? null);
  const encode = (text: string): Buffer => (old ? encodeLike(old, text) : Buffer.from(text));
  const bytes = typeof content === 'string' ? encode(content) : content;
  if (from !== null && from === to) return [{ path: files.fullPath(from), from: old, to: bytes, mode }];
  return [
    ...(from === null ? [] : [{ path: files.fullPath(from), from: old, to: null, mode }]),
    ...(to === null ? [] : [{ path: files.fullPath(to), from: null, to: bytes, mode }]),
  ];
}
