import { createRequire } from 'node:module';
import type names from './names.json';

/** A better name for a well-known kit change. It never decides what is offered or written. */
export interface KnownChange {
  subject: string;
  id: string;
  title: string;
  aliases?: string[];
  notes?: string[];
}

// A JSON import prints a warning on Node 20.
const data: typeof names = createRequire(import.meta.url)('./names.json');

export const KNOWN_CHANGES: readonly KnownChange[] = data;
