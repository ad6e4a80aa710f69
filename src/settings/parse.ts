import { posix } from 'node:path';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type YAMLError } from 'yaml';
import type { z } from 'zod';
import type { ChecksSetting } from '../verify/verification.js';
import { decodeSettings } from './decode.js';
import { explain, type Mistake } from './explain.js';
import { settingsSchema } from './schema.js';
import { type Settings, SettingsError } from './settings.js';

type SettingsFile = z.infer<typeof settingsSchema>;

const QUOTE_IT = 'A value that starts with *, !, @ or & needs quotes around it.';

const SYNTAX_ADVICE: Partial<Record<YAMLError['code'], string>> = {
  DUPLICATE_KEY: 'this key is set twice. Keep one.',
  TAB_AS_INDENT: 'YAML is indented with spaces, not tabs.',
  MULTIPLE_DOCS: 'a second YAML document starts here. Remove the "---".',
  TAG_RESOLVE_FAILED: `this is read as a YAML tag. ${QUOTE_IT}`,
  BAD_SCALAR_START: `this is not valid YAML. ${QUOTE_IT}`,
};

/** Where the key or list entry at a path starts, or else the nearest one around it. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === step) : undefined;
    const start = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
    node = pair === undefined ? start : pair.value;
  }
  return offset;
}

function syntaxMistakes(document: Document): { offset: number; message: string }[] {
  // Later errors mostly follow from the first.
  const found = [...document.errors.slice(0, 1), ...document.warnings].map((error) => ({
    offset: error.pos[0],
    message: SYNTAX_ADVICE[error.code] ?? `this is not valid YAML: ${error.message}.`,
  }));
  visit(document, {
    Alias(_, alias) {
      if (alias.resolve(document) !== undefined) return;
      found.push({ offset: alias.range?.[0] ?? 0, message: `this is read as a YAML alias. ${QUOTE_IT}` });
    },
  });
  return found;
}

/** Drops keys with no value, and keeps a commit such as 1234e56 or a branch such as 1.10 as it was typed. */
function readAsMeant(document: Document): void {
  visit(document, {
    Pair: (_, { value }) => (value === null || (isScalar(value) && value.value === null) ? visit.REMOVE : undefined),
    Scalar(_, scalar, ancestors) {
      const parent = ancestors.at(-1);
      const key = parent !== undefined && 'key' in parent ? String(parent.key) : '';
      if (key === 'window' || key === 'timeout') {
        if (typeof scalar.value === 'string' && /^\d+$/.test(scalar.value)) scalar.value = Number(scalar.value);
      } else if (typeof scalar.value === 'number') scalar.value = scalar.source;
    },
  });
}

function toList(value: string | string[]): string[] {
  return [value].flat().map((entry) => entry.trim());
}

function toChecks(checks: NonNullable<SettingsFile['checks']>): ChecksSetting {
  if (checks === false || checks === 'off') return 'off';
  const { ignore, ...rest } = checks;
  return { ...rest, ...(ignore !== undefined && { ignore: toList(ignore) }) };
}

function toSettings({ root, ignore, protect, labels, reviewers, checks, ...rest }: SettingsFile): Settings {
  const settings: Settings = rest;
  if (root !== undefined) settings.root = posix.normalize(root.replaceAll('\\', '/')).replace(/\/$/, '');
  // Names are separated by commas in commands, so people write them that way here too.
  if (ignore !== undefined) settings.ignore = toList(toList(ignore).join(',').split(',')).filter(Boolean);
  if (protect !== undefined) settings.protect = toList(protect);
  if (labels !== undefined) settings.labels = toList(labels);
  if (reviewers !== undefined) settings.reviewers = toList(reviewers).map((name) => name.replace(/^@/, ''));
  if (checks !== undefined) settings.checks = toChecks(checks);
  return settings;
}

/** Mistakes that the schema cannot express, or would let through with a meaning that nobody wants. */
function senseMistakes({ kit, variant, protect }: SettingsFile): Mistake[] {
  const mistakes: Mistake[] = [];
  if (variant === 'components' && kit !== undefined && kit !== 'livewire') {
    mistakes.push({ path: ['variant'], message: `only the livewire kit has the variant "components", not ${kit}.` });
  }
  toList(protect ?? []).forEach((glob, index) => {
    const path = ['protect', index];
    if (/\\\w|\\\*\*/.test(glob)) mistakes.push({ path, message: `write ${glob} with forward slashes.` });
    else if (/,\s/.test(glob)) mistakes.push({ path, message: 'give each glob its own line, starting with "- ".' });
  });
  return mistakes;
}

export function parseSettingsFile(bytes: Buffer, path: string): Settings {
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeSettings(bytes, path), { lineCounter, prettyErrors: false, logLevel: 'error' });
  const refusal = (mistakes: { offset: number; message: string }[]): SettingsError => {
    const problems = mistakes.map(({ offset, message }) => ({ line: lineCounter.linePos(offset).line, message }));
    return new SettingsError(path, problems.sort((a, b) => a.line - b.line).slice(0, 20));
  };
  const locate = ({ path, message }: Mistake) => ({ offset: offsetOf(document, path), message });

  const syntax = syntaxMistakes(document);
  if (syntax.length > 0) throw refusal(syntax);
  readAsMeant(document);
  let data: unknown;
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    throw refusal([{ offset: 0, message: `this is not valid YAML: ${(error as Error).message}.` }]);
  }

  const result = settingsSchema.safeParse(data, { reportInput: true });
  if (!result.success) throw refusal(result.error.issues.flatMap((issue) => explain(issue)).map(locate));
  const mistakes = senseMistakes(result.data);
  if (mistakes.length > 0) throw refusal(mistakes.map(locate));
  return toSettings(result.data);
}
