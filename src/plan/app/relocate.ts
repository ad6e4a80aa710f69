import { posix } from 'node:path';
import { KIT_CONVENTIONS } from '../../imports/conventions.js';
import type { Conventions } from '../../imports/need.js';
import { classNeed } from '../../imports/php.js';
import { moduleBase, moduleCandidates } from '../../imports/script.js';
import { baseName, folderOf, isScript } from '../../kits/paths.js';

export interface Relocation {
  conventions: Conventions;
  /** The app's path for a path of the kit; undefined when the kit has no such file. */
  pathInApp: (kitPath: string) => string | undefined;
}

const SPECIFIER = /(\b(?:from|import)\s*\(?\s*)(['"])([.@][^'"\n]*)\2/g;

function movedSpecifier(specifier: string, from: { kit: string; app: string }, relocation: Relocation): string {
  const base = moduleBase(from.kit, specifier, KIT_CONVENTIONS);
  const target = base === null ? undefined : moduleCandidates(base).find(relocation.pathInApp);
  const path = target && relocation.pathInApp(target);
  if (base === null || !path) return specifier;
  const meant = moduleBase(from.app, specifier, relocation.conventions);
  if (meant !== null && moduleCandidates(meant).includes(path)) return specifier;

  const written = target === base ? path : path.replace(/(\/index)?(\.d)?\.[jt]sx?$/, '');
  const alias = relocation.conventions.aliases.find(([, folder]) => written.startsWith(folder));
  if (alias && !specifier.startsWith('.')) return alias[0] + written.slice(alias[1].length);
  return posix.relative(folderOf(from.app), written).replace(/^(?!\.\.)/, './');
}

function classAt(path: string, { namespaces }: Conventions): string | undefined {
  const [prefix, folder] = namespaces.find(([, root]) => path.startsWith(root)) ?? [];
  return folder === undefined ? undefined : prefix + path.slice(folder.length, -'.php'.length).replaceAll('/', '\\');
}

function movedClass(name: string, relocation: Relocation): string {
  const need = classNeed(name, KIT_CONVENTIONS);
  const [kitPath] = need?.type === 'file' ? need.candidates : [];
  const path = kitPath && relocation.pathInApp(kitPath);
  // A class that also got another name would have to be renamed wherever it is used.
  return (path && baseName(path) === baseName(kitPath) && classAt(path, relocation.conventions)) || name;
}

/** A kit file's text with its imports and namespace following the owner's moves. */
export function relocate(text: string, from: { kit: string; app: string }, relocation: Relocation): string {
  if (isScript(from.kit)) {
    return text.replace(SPECIFIER, (_, start: string, quote: string, specifier: string) =>
      [start, quote, movedSpecifier(specifier, from, relocation), quote].join(''),
    );
  }
  if (!from.kit.endsWith('.php')) return text;
  const namespace =
    from.app === from.kit ? undefined : classAt(from.app, relocation.conventions)?.replace(/\\\w+$/, '');
  return text
    .replace(
      /^(\s*use )([\w\\]+)(?=;| as )/gm,
      (_, start: string, name: string) => start + movedClass(name, relocation),
    )
    .replace(/^namespace ([\w\\]+);/m, (line) => (namespace ? `namespace ${namespace};` : line));
}
