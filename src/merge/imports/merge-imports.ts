import type { Document, Versions } from '../document.js';
import { mentionedNames, undeclaredNames } from '../guards/names.js';
import { type Binding, bindingsOf, isSame, isSameExport } from './bindings.js';
import { rewriteImports } from './rewrite.js';

/**
 * Brings the imports of `merged` in line with both sides, name by name. An import that upstream drops stays while the
 * code uses it, and one that the owner dropped comes back if upstream's new code needs it.
 * Null when the two sides bind one name to different things.
 */
export function mergeImports(documents: Versions, merged: Document): string | null {
  const [base, theirs, ours] = [documents.base, documents.theirs, documents.ours].map(byName) as [Names, Names, Names];
  const isMentioned = (name: string): boolean => mentionedNames(merged).has(name);
  const wanted: Names = new Map(ours);

  for (const [name, old] of base) {
    const own = ours.get(name);
    if (theirs.has(name) || !own || !isSameExport(own, old)) continue;
    // A name that upstream now declares itself cannot stay imported.
    if (!isMentioned(name) || (mentionedNames(documents.theirs).has(name) && !undeclaredNames(merged).has(name)))
      wanted.delete(name);
  }

  // Upstream may keep an import for code that the owner does not have, while the change takes their last use of it.
  for (const [name, own] of merged === documents.ours ? [] : ours) {
    const isKits = [base.get(name), theirs.get(name)].every((binding) => binding && isSameExport(binding, own));
    if (!isKits || isMentioned(name)) continue;
    if (mentionedNames(documents.ours).has(name) && mentionedNames(documents.theirs).has(name)) wanted.delete(name);
  }

  for (const [name, fresh] of theirs) {
    const [old, own] = [base.get(name), ours.get(name)];
    if (own) {
      if (!wanted.has(name)) continue;
      const isChanged = !old || !isSame(old, fresh);
      if (!isChanged || isSame(own, fresh)) continue;
      if (old && isSameExport(own, old) && !isSameExport(old, fresh)) wanted.set(name, fresh);
      else if (!isSameExport(own, fresh) && !(old === undefined && isSameFile(own, fresh))) return null;
      else if (own.isType !== fresh.isType && (own.isType || (old && isOnlyUser(documents, name))))
        wanted.set(name, fresh);
    } else if (!old) {
      if (isMentioned(name) || !mentionedNames(documents.theirs).has(name)) wanted.set(name, fresh);
    } else if (merged !== documents.ours && isMentioned(name)) {
      if (undeclaredNames(merged).has(name) && !undeclaredNames(documents.ours).has(name)) wanted.set(name, fresh);
    }
  }
  return rewriteImports(documents, merged, [...wanted.values()]);
}

type Names = Map<string, Binding>;

function byName(document: Document): Names {
  return new Map(bindingsOf(document.tree).map((binding) => [binding.local, binding]));
}

/** An import may become type-only when the owner's code has no uses of its own. */
function isOnlyUser({ base, ours }: Versions, name: string): boolean {
  return (mentionedNames(ours).get(name) ?? 0) <= (mentionedNames(base).get(name) ?? 0);
}

/** `./Button.vue` and `@/Components/Button.vue` are taken for one file. */
function isSameFile(a: Binding, b: Binding): boolean {
  const fileName = ({ source }: Binding): string => (/^[.@~]+\//.test(source) ? source.replace(/^.*\//, '') : source);
  return a.imported === b.imported && fileName(a).toLowerCase() === fileName(b).toLowerCase();
}
