import type { Document, Versions } from '../document.js';
import { applyEdits, type Edit } from '../edits.js';
import { restyle } from '../restyle.js';
import type { List, Phrase } from '../syntax/tree.js';
import { type Binding, bindingsOf, codeBlocks, isSame, namesOf } from './bindings.js';

/** `merged` with exactly the `wanted` imports, each of which stands in the owner's or upstream's file. */
export function rewriteImports(documents: Versions, merged: Document, wanted: readonly Binding[]): string | null {
  const present = bindingsOf(merged.tree);
  const surplus = present.filter(
    (binding) => !wanted.some((other) => other.local === binding.local && isKept(binding, other)),
  );
  const missing = wanted.filter((binding) => !present.some((other) => isSame(binding, other)));
  if (surplus.length + missing.length === 0) return merged.text;
  function isKept(binding: Binding, other: Binding): boolean {
    // Two script blocks may bind one name; only the last is in `wanted`.
    return isSame(binding, other) || present.some((twin) => twin !== binding && isSame(twin, other));
  }

  const theirBindings = bindingsOf(documents.theirs.tree);
  const originOf = (binding: Binding): Document =>
    theirBindings.some((other) => other.statement === binding.statement) ? documents.theirs : documents.ours;
  const hostOf = (binding: Binding): Phrase | undefined =>
    present.find((other) => binding.specifier && canJoin(binding, other))?.statement;
  const edits: Edit[] = [];
  const dropped = new Set<Phrase>();

  for (const statement of new Set(present.map((binding) => binding.statement))) {
    const own = present.filter((binding) => binding.statement === statement);
    const leaving = own.filter((binding) => surplus.includes(binding));
    const joining = missing.filter((binding) => hostOf(binding) === statement);
    if (leaving.length + joining.length === 0) continue;
    if (leaving.length === own.length && joining.length === 0) dropped.add(statement);
    else {
      const texts = joining.map((binding) => specifierText(originOf(binding), binding, statement));
      const text = statementText(merged, statement, merged, leaving, texts);
      if (text === null) return null;
      edits.push({ start: statement.start, end: statement.end, text });
    }
  }

  const homeless = missing.filter((binding) => !hostOf(binding));
  for (const { statement, block } of homeless.filter(
    (a, at) => homeless.findIndex((b) => a.statement === b.statement) === at,
  )) {
    const origin = originOf(homeless.find((binding) => binding.statement === statement) as Binding);
    const siblings = bindingsOf(origin.tree).filter((binding) => binding.statement === statement);
    const leaving = siblings.filter((binding) => !homeless.some((other) => isSame(binding, other)));
    const text = statementText(origin, statement, merged, leaving, []);
    const ending = merged.style.semicolons === false ? '' : ';';
    const edit = text === null ? null : insertion(merged, present, origin, { statement, block }, text + ending);
    if (!edit) return null;
    edits.push(edit);
  }
  for (const statement of dropped) edits.push(removal(merged, statement));
  return tidyBlankLines(merged.text, applyEdits(merged.text, edits));
}

function isTypeStatement(statement: Phrase): boolean {
  return statement.parts[1]?.key === 'type';
}

function canJoin(binding: Binding, other: Binding): boolean {
  if (other.source !== binding.source || !other.specifier) return false;
  return isTypeStatement(other.statement) === isTypeStatement(binding.statement);
}

function specifierText(origin: Document, binding: Binding, host: Phrase): string {
  const text = origin.source(binding.specifier ?? host);
  return isTypeStatement(host) ? text.replace(/^type\s+/, '') : text;
}

/** The statement without some names and with others. Null where that takes more than editing between its braces. */
function statementText(
  from: Document,
  statement: Phrase,
  like: Document,
  leaving: Binding[],
  joining: string[],
): string | null {
  const indent = like.indentAt(codeBlocks(like.tree).at(-1)?.items[0]?.start ?? 0);
  const write = (start: number, end: number): string =>
    from === like ? from.text.slice(start, end) : restyle(from, { start, end }, like, indent);
  if (leaving.length + joining.length === 0) return write(statement.start, statement.end);
  const names = namesOf(statement);
  if (!names || names.items.some((item) => item.role === 'comment')) return null;

  const specifiers = names.items
    .filter((item) => !leaving.some((binding) => binding.specifier === item))
    .map((item) => from.source(item));
  const sortKey = (text: string): string => text.replace(/^type\s+/, '').toLowerCase();
  for (const text of joining) {
    const later = specifiers.findIndex((other) => sortKey(other) > sortKey(text));
    specifiers.splice(later < 0 ? specifiers.length : later, 0, text);
  }
  let head = write(statement.start, names.start);
  if (leaving.some((binding) => !binding.specifier)) head = head.replace(/[\w$]+\s*,\s*$/, '');
  const tail = write(names.end, statement.end);
  if (specifiers.length === 0) return head.replace(/\s*,\s*$/, '') + tail;
  const inner = write(names.inner.start, names.inner.end);
  const lead = /^\s*/.exec(inner)?.[0] ?? '';
  const trail = inner.slice(inner.replace(/[\s,]+$/, '').length);
  return `${head}{${lead}${specifiers.join(lead.includes('\n') ? `,${lead}` : ', ')}${trail}}${tail}`;
}

/** A new statement goes where it stood among the imports that both files have, in alphabetical order among the others. */
function insertion(
  merged: Document,
  present: readonly Binding[],
  origin: Document,
  at: Pick<Binding, 'statement' | 'block'>,
  text: string,
): Edit | null {
  const block = codeBlocks(merged.tree).at(codeBlocks(origin.tree).indexOf(at.block) - codeBlocks(origin.tree).length);
  const target = merged.isPhp ? codeBlocks(merged.tree)[0] : block;
  if (!target) return null;
  const imports = present.filter((binding) => binding.block === target);
  if (imports.length === 0) return firstImport(merged, target, text);

  const originals = bindingsOf(origin.tree);
  const own = originals.findIndex((binding) => binding.statement === at.statement);
  const source = originals[own]?.source.toLowerCase() ?? '';
  const positions = originals.map((binding) => imports.findLastIndex((other) => other.source === binding.source));
  const previous = positions.slice(0, own).findLast((position) => position >= 0) ?? -1;
  const next = positions.slice(own).find((position) => position > previous) ?? imports.length;
  let index = previous;
  while (index + 1 < next && (imports[index + 1]?.source.toLowerCase() ?? '') < source) index++;

  const above = imports[index]?.statement;
  const anchor = above ?? (imports[0] as Binding).statement;
  const indent = merged.indentAt(anchor.start);
  if (!above)
    return { start: merged.lineStart(anchor.start), end: merged.lineStart(anchor.start), text: `${indent}${text}\n` };
  const end = nextLine(merged, above.stop);
  return { start: end, end, text: `${merged.text[end - 1] === '\n' ? '' : '\n'}${indent}${text}\n` };
}

function firstImport(merged: Document, block: List, text: string): Edit | null {
  const isPreamble = (item: Phrase): boolean => /^(?:namespace|declare|"use \w+)$/.test(item.parts[0]?.key ?? '');
  const first = block.items[block.items.findLastIndex(isPreamble) + 1];
  if (!first) return null;
  const gap = first.parts[0]?.key === 'import' ? '\n' : '\n\n';
  return { start: first.start, end: first.start, text: text + gap + merged.indentAt(first.start) };
}

function nextLine(document: Document, position: number): number {
  return document.text.indexOf('\n', position) + 1 || document.text.length;
}

function removal(merged: Document, statement: Phrase): Edit {
  const line = { start: merged.lineStart(statement.start), end: nextLine(merged, statement.stop) };
  const isAlone = merged.source(line).trim() === merged.text.slice(statement.start, statement.stop);
  return isAlone ? { ...line, text: '' } : { start: statement.start, end: statement.stop, text: '' };
}

/** Removing a whole group of imports leaves the blank lines on both sides of it next to each other. */
function tidyBlankLines(before: string, after: string): string {
  let start = 0;
  while (start < after.length && before[start] === after[start]) start++;
  const isDoubled = after[start] === '\n' && /(?:^|\n\n|<script[^>]*>\n)$/.test(after.slice(0, start));
  return isDoubled ? after.slice(0, start) + after.slice(start + 1) : after;
}
