import { posix } from 'node:path';
import { withoutPhpComments } from '../kits/installer/fortify.js';
import { type Conventions, captures, type FileNeed, kebabCase, type Need, packageNeed, withMember } from './need.js';

/** Where a namespace does not spell its package's name. */
const PACKAGES: readonly [string, string][] = [
  ['Illuminate\\', 'laravel/framework'],
  ['Inertia\\', 'inertiajs/inertia-laravel'],
  ['Flux\\', 'livewire/flux'],
  ['Tighten\\Ziggy\\', 'tightenco/ziggy'],
  ['Laravel\\WorkOS\\', 'laravel/workos'],
  ['Laravel\\Passkeys\\', 'laravel/fortify'],
];

/** The file of one of the app's classes, or the package of any other. */
export function classNeed(name: string, { namespaces }: Conventions): Need | null {
  const own = namespaces.find(([prefix]) => name.startsWith(prefix));
  if (own) {
    const path = posix.join(own[1], `${name.slice(own[0].length).replaceAll('\\', '/')}.php`);
    return { type: 'file', label: name, candidates: [path] };
  }
  const [vendor, product, ...rest] = name.split('\\').map(kebabCase);
  const known = PACKAGES.find(([prefix]) => name.startsWith(prefix))?.[1];
  if (known) return packageNeed('composer.json', known);
  return rest.length > 0 ? packageNeed('composer.json', `${vendor}/${product}`) : null;
}

/** The classes that PHP code names: imported, written in full, or beside it in its own namespace. */
function classNames(code: string): Map<string, string> {
  const namespace = /^namespace ([\w\\]+);/m.exec(code)?.[1];
  const names = new Map<string, string>();
  const neighbours =
    /(?:\b(?:new|extends|implements) |^[ \t]+use |[(,] ?)([A-Z]\w+)\b(?!\\)|(?<![\w\\$])([A-Z]\w+)::/gm;
  for (const [, first, second] of namespace ? code.matchAll(neighbours) : []) {
    names.set(first ?? second ?? '', `${namespace}\\${first ?? second}`);
  }
  for (const [, name = '', alias] of code.matchAll(/^[ \t]*use \\?(\w+(?:\\\w+)+)(?: as (\w+))?;/gm)) {
    names.set(alias ?? name.replace(/.*\\/, ''), name);
  }
  for (const name of captures(code, /(?<![\w\\])\\?([A-Z]\w*(?:\\\w+)+)(?=::|\()/g)) names.set(name, name);
  return names;
}

export function phpNeeds(path: string, text: string, conventions: Conventions): Need[] {
  const code = path.endsWith('.blade.php') ? text : withoutPhpComments(text);
  const classes = [...classNames(code)].flatMap(([local, name]): Need[] => {
    const need = classNeed(name, conventions);
    if (need?.type !== 'file') return need ? [need] : [];
    const member = new RegExp(String.raw`\b${local.replaceAll('\\', '\\\\')}::(?:class,\s*')?(?!class\b)(\w+)`, 'g');
    return [need, ...captures(code, member).map((word) => withMember(need, word))];
  });
  const required = captures(code, /\b(?:require|include)(?:_once)?\s*\(?__DIR__\s*\.\s*'([^']+)'/g).map(
    (target): FileNeed => {
      const file = posix.join(posix.dirname(path), target);
      return { type: 'file', label: file, candidates: [file] };
    },
  );
  return [...classes, ...required];
}
