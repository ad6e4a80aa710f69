import { isMigration, isScript } from '../kits/paths.js';

/**
 * Names that one file provides and another uses with no import between them: a model's method, a prop that the server
 * hands to a page or a view, a member of a Livewire class in its view, a field of a shared type, a column.
 */
export type DeclarationKind = 'method' | 'prop' | 'variable' | 'member' | 'field' | 'column';

interface Rule {
  kind: DeclarationKind;
  declares: (path: string, text: string) => boolean;
  declaration: RegExp;
  uses: (path: string) => boolean;
  use: RegExp;
}

const isPhp = (path: string): boolean => path.endsWith('.php') && !isMigration(path);

const RULES: readonly Rule[] = [
  {
    kind: 'method',
    declares: (path) => /^(app\/(Models|Concerns)\/|database\/factories\/|tests\/TestCase\.php$)/.test(path),
    declaration: /function (\w+)\(/g,
    uses: isPhp,
    use: /(?:->|::)(\w+)\(/g,
  },
  {
    kind: 'prop',
    declares: (path, text) => /^(app|routes)\//.test(path) && /inertia/i.test(text),
    declaration: /'(\w+)'(?: =>|\] =)/g,
    uses: (path) => /\.(vue|svelte|[jt]sx)$/.test(path),
    use: /(?<![\w$/'-])(\w{4,})(?![\w/-])/g,
  },
  {
    kind: 'variable',
    declares: (path, text) => /^(app|routes)\//.test(path) && /\bview\([^)]*\[/.test(text),
    declaration: /'(\w+)' =>/g,
    uses: (path) => path.endsWith('.blade.php'),
    use: /\$(\w{4,})/g,
  },
  {
    kind: 'member',
    declares: (path) => path.startsWith('app/Livewire/'),
    declaration: /\bpublic (?:function (?!mount\b|render\b)|(?:[\w?|]+ )?\$)(\w+)/g,
    uses: (path) => /^resources\/views\/livewire\/.*\.blade\.php$/.test(path),
    use: /(?:\$this->|\$wire\.|\$|\bwire:[\w.]+=")(\w+)/g,
  },
  {
    kind: 'field',
    declares: (path) => /^resources\/\w+\/types\//.test(path),
    declaration: /^\s+(\w+)\??:/gm,
    uses: isScript,
    use: /\.(\w{4,})\b/g,
  },
  {
    kind: 'column',
    declares: isMigration,
    declaration: /(?:\$table->\w+|Schema::create)\('(\w+)'/g,
    uses: isPhp,
    use: /(?:'|->|::)(\w{4,})\b/g,
  },
];

function namesIn(text: string, kind: DeclarationKind, pattern: RegExp): string[] {
  return [...new Set(Array.from(text.matchAll(pattern), ([, name]) => name))].map((name) => `${kind} ${name}`);
}

/** Each as "<kind> <name>". */
export function declarationsOf(path: string, text: string): Set<string> {
  const rules = RULES.filter((rule) => rule.declares(path, text));
  return new Set(rules.flatMap((rule) => namesIn(text, rule.kind, rule.declaration)));
}

/** Every declaration that the text might rely on, in the same form. Most are declared nowhere. */
export function possibleUses(path: string, text: string): Set<string> {
  return new Set(RULES.filter((rule) => rule.uses(path)).flatMap((rule) => namesIn(text, rule.kind, rule.use)));
}

export function declaredName(declaration: string): string {
  return declaration.slice(declaration.indexOf(' ') + 1);
}

/** A plain word such as `name` is too common to tie two files together across commits. */
export function isDistinctive(declaration: string): boolean {
  return /[a-z][A-Z]|_/.test(declaredName(declaration));
}
