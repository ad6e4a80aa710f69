import { closest, distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { checksSchema, settingsSchema } from './schema.js';

export interface Mistake {
  /** The keys and indexes that lead to the place in the file. */
  path: PropertyKey[];
  message: string;
}

const TOP_KEYS = Object.keys(settingsSchema.shape);
const CHECK_KEYS = Object.keys(checksSchema.shape);

/** Words that other tools use for our keys, where spelling would suggest the wrong one. */
const SYNONYMS = new Map([
  ['branch', 'base'],
  ['basebranch', 'base'],
  ['targetbranch', 'base'],
  ['directory', 'root'],
  ['dir', 'root'],
  ['path', 'root'],
  ['exclude', 'ignore'],
  ['skip', 'ignore'],
  ['ignorepaths', 'protect'],
  ['strict', 'untouched'],
  ['assignees', 'reviewers'],
]);

function unknownKey(path: PropertyKey[], key: string): Mistake {
  const [here, elsewhere] = path.length === 0 ? [TOP_KEYS, CHECK_KEYS] : [CHECK_KEYS, TOP_KEYS];
  const word = key.toLowerCase().replace(/[-_\s]/g, '');
  const synonym = SYNONYMS.get(word);
  const nearest = synonym !== undefined && here.includes(synonym) ? synonym : closest(word, here);
  let advice = `The nearest valid key is "${nearest}".`;
  if (elsewhere.includes(key)) advice = path.length === 0 ? 'Indent it under "checks".' : 'Remove its indentation.';
  else if (nearest !== synonym && distance(word, nearest) > 2) advice += ` The keys here are ${here.join(', ')}.`;
  return { path: [...path, key], message: `unknown key ${JSON.stringify(key)}. ${advice}` };
}

function wrongValue(issue: z.core.$ZodIssue, path: PropertyKey[]): Mistake {
  const key = path.filter((part) => typeof part === 'string').join('.');
  const subject = key === '' ? 'the file' : `${typeof path.at(-1) === 'number' ? 'each entry of ' : ''}"${key}"`;
  const { input } = issue;
  const collection = Array.isArray(input) ? 'a list' : 'a map';
  const found = typeof input === 'object' && input !== null ? collection : JSON.stringify(input)?.slice(0, 80);
  let message = `${subject} must be ${issue.message}, not ${found}.`;
  if (issue.code === 'invalid_value' && typeof input === 'string') {
    const nearest = closest(input.toLowerCase(), issue.values.map(String));
    if (distance(input.toLowerCase(), nearest) <= 2) message += ` Did you mean "${nearest}"?`;
  }
  return { path, message };
}

/** Says in the owner's terms what a schema issue means. */
export function explain(issue: z.core.$ZodIssue, parent: PropertyKey[] = []): Mistake[] {
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(path, key));
  if (issue.code === 'invalid_union') {
    // The alternative that got inside the value is the one that the owner meant.
    const meant = issue.errors.find((issues) =>
      issues.some((i) => i.path.length > 0 || i.code === 'unrecognized_keys'),
    );
    if (meant !== undefined) return meant.flatMap((inner) => explain(inner, path));
  }
  return [wrongValue(issue, path)];
}
