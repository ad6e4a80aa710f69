import type { Versions } from '../document.js';

const CLASS_NAME = /^[!@*\w[(-][^\s'"`$]*$/;
const FAMILIES: readonly (readonly [string, RegExp])[] = [
  ['display', /^(?:block|inline(?:-\w+)?|flex|grid|table|contents|hidden|sr-only)$/],
  ['position', /^(?:static|fixed|absolute|relative|sticky)$/],
  ['size', /^(?:size|w|h)-/],
  ['padding', /^p[xytrblse]?-/],
  ['margin', /^m[xytrblse]?-/],
  ['inset', /^(?:inset|top|right|bottom|left|start|end)-/],
  ['gap', /^(?:gap|space)-/],
  ['text-size', /^text-(?:xs|sm|base|lg|\d*xl)\b/],
  ['text-align', /^text-(?:left|center|right|justify|start|end)$/],
];

/** Whether a string reads as utility classes, as those passed to `cn()` do. */
export function looksLikeClasses(content: string): boolean {
  const names = classesOf(content);
  const utilities = names.filter((name) => /[a-z]-[\w[(]|:\w/.test(name));
  const isPlausible = names.every((name) => CLASS_NAME.test(name) && !/^[A-Z]|[.,]$/.test(name));
  return isPlausible && utilities.length >= 2 && utilities.length * 2 >= names.length;
}

/** The owner's class list with upstream's classes added and removed, or null if both style the same property. */
export function mergeClasses(contents: Versions<string>): string | null {
  const [base, theirs, ours] = [classesOf(contents.base), classesOf(contents.theirs), classesOf(contents.ours)];
  const added = without(theirs, base);
  const removed = without(base, theirs);
  const missing = without(added, ours);
  const ownFamilies = [
    ...without(without(ours, base), theirs),
    ...without(without(base, ours), without(removed, ours)),
  ];
  const contested = new Set(ownFamilies.map(familyOf));
  const gone = without(removed, ours);
  if ([...missing, ...gone].some((name) => contested.has(familyOf(name)))) return null;
  if (missing.some((name) => gone.some((old) => familyOf(old) === familyOf(name)))) return null;
  const kept = without(base, removed);
  if (without(kept, ours).length * 2 > kept.length) return null;

  let merged = contents.ours;
  for (const name of missing) {
    const present = classesOf(merged);
    const earlier = theirs.slice(0, theirs.indexOf(name)).findLast((other) => present.includes(other));
    merged = earlier ? replaceClass(merged, earlier, (space) => `${space}${earlier} ${name}`) : prepend(merged, name);
  }
  for (const name of removed) merged = replaceClass(merged, name, () => '');
  return /^\s/.test(contents.ours) ? merged : merged.trimStart();
}

function classesOf(content: string): string[] {
  return content.match(/\S+/g) ?? [];
}

function without(names: string[], others: string[]): string[] {
  return names.filter((name) => !others.includes(name));
}

function prepend(content: string, name: string): string {
  return content.trim() === '' ? name : content.replace(/^\s*/, (space) => `${space}${name} `);
}

function replaceClass(content: string, name: string, write: (space: string) => string): string {
  return content.replace(/(\s*)(\S+)/g, (all, space: string, found: string) => (found === name ? write(space) : all));
}

/** Classes of one family may set the same property under the same variants. */
function familyOf(name: string): string {
  const variants = /^(?:(?:[^:[]|\[[^\]]*\])+:)*/.exec(name)?.[0] ?? '';
  const utility = name.slice(variants.length).replace(/^[!-]+|!$/g, '');
  return variants + (FAMILIES.find(([, pattern]) => pattern.test(utility))?.[0] ?? utility.split('-')[0]);
}
