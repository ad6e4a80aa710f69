import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { isObject, type Json, type JsonObject, parseManifest, valueAt } from './json.js';
import { isDependency, type KeyPlan } from './keys.js';

const require = createRequire(import.meta.url);

/** Where upstream has the key, or in alphabetical order among packages. */
function position(plan: KeyPlan, names: string[], depth: number, upstream: JsonObject | null): number {
  const name = plan.key[depth] ?? '';
  const parent = valueAt(upstream ?? {}, plan.key.slice(0, depth));
  const order = isObject(parent) ? Object.keys(parent) : [];
  const isAsUpstream = order.includes(name) && names.every((own) => order.includes(own));
  if (isDependency(plan) && depth === 1 && !isAsUpstream) {
    const isPlatform = (own: string): boolean => /^(php$|ext-)/.test(own);
    return names.findLastIndex((own) => isPlatform(own) || own.localeCompare(name, 'en') < 0) + 1;
  }
  if (!order.includes(name)) return names.length;
  const previous = order.slice(0, order.indexOf(name)).findLast((other) => names.includes(other));
  return previous === undefined ? 0 : names.indexOf(previous) + 1;
}

function nest(key: readonly string[], value: Json): Json {
  return key.reduceRight((inner, name) => ({ [name]: inner }), value);
}

/** Writes the value as the file writes the others, and touches no other byte. */
function editKey(text: string, plan: KeyPlan, upstream: JsonObject | null): string {
  const { findNodeAtLocation, parseTree }: typeof Jsonc = require('jsonc-parser');
  const root = parseTree(text);
  if (!root) return text;
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '';
  const write = (value: Json, depth: number): string =>
    JSON.stringify(value, null, unit).replaceAll('\n', `\n${unit.repeat(depth)}`);
  const splice = (start: number, end: number, insert: string): string =>
    text.slice(0, start) + insert + text.slice(end);
  const endOf = (node: Jsonc.Node): number => node.offset + node.length;

  const node = findNodeAtLocation(root, plan.key);
  if (node && plan.value !== undefined) return splice(node.offset, endOf(node), write(plan.value, plan.key.length));
  if (node?.parent?.parent) {
    const [property, object] = [node.parent, node.parent.parent];
    const siblings = object.children ?? [];
    const [previous, next] = [-1, 1].map((offset) => siblings[siblings.indexOf(property) + offset]);
    if (next) return splice(property.offset, next.offset, '');
    if (previous) return splice(endOf(previous), endOf(property), '');
    const parentKey = plan.key.slice(0, -1);
    const isGoneUpstream = parentKey.length > 0 && valueAt(upstream ?? {}, parentKey) === undefined;
    return isGoneUpstream
      ? editKey(text, { ...plan, key: parentKey }, upstream)
      : splice(object.offset, endOf(object), '{}');
  }
  if (plan.value === undefined) return text;

  const depth = plan.key.findLastIndex((_, length) => findNodeAtLocation(root, plan.key.slice(0, length)));
  const object = findNodeAtLocation(root, plan.key.slice(0, depth)) ?? root;
  const properties = object.type === 'object' ? (object.children ?? []) : [];
  const at = position(
    plan,
    properties.map((property) => property.children?.[0]?.value),
    depth,
    upstream,
  );
  const [previous, first] = [properties[at - 1], properties[0]];
  if (!first) return splice(object.offset, endOf(object), write(nest(plan.key.slice(depth), plan.value), depth));
  const gap = text.slice(object.offset + 1, first.offset);
  const entry = `${JSON.stringify(plan.key[depth])}:${unit ? ' ' : ''}${write(nest(plan.key.slice(depth + 1), plan.value), depth + 1)}`;
  return previous
    ? splice(endOf(previous), endOf(previous), `,${gap}${entry}`)
    : splice(first.offset, first.offset, `${entry},${gap}`);
}

/** The manifest's text with the planned keys written. */
export function editManifest(text: string, plans: readonly KeyPlan[], upstream: JsonObject | null): string {
  const writes = plans.filter(({ outcome }) => outcome === 'write');
  const edited = writes.reduce((current, plan) => editKey(current, plan, upstream), text);
  if (parseManifest(edited) === null) throw new Error('Editing the manifest gave text that is not JSON.');
  return edited;
}
