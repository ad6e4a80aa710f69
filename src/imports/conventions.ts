import { posix } from 'node:path';
import { isObject, parseManifest, valueAt } from '../manifests/json.js';
import type { Conventions, Project } from './need.js';

export const CONVENTION_FILES: readonly string[] = [
  'tsconfig.json',
  'tsconfig.app.json',
  'jsconfig.json',
  'composer.json',
];

export const KIT_CONVENTIONS: Conventions = {
  aliases: [['@/', 'resources/js/']],
  namespaces: [
    ['App\\', 'app/'],
    ['Database\\Factories\\', 'database/factories/'],
    ['Database\\Seeders\\', 'database/seeders/'],
    ['Tests\\', 'tests/'],
  ],
  pageFolders: ['resources/js/pages'],
};

/** A tsconfig may have comments and trailing commas. */
function strictJson(text: string): string {
  const keepStrings = (token: string): string => (token.startsWith('"') ? token : '');
  return text
    .replace(/"(?:[^"\\]|\\.)*"|\/\*[\s\S]*?\*\/|\/\/.*/g, keepStrings)
    .replace(/"(?:[^"\\]|\\.)*"|,(?=\s*[}\]])/g, keepStrings);
}

function aliasesIn(config: string | null): [string, string][] {
  const options = parseManifest(strictJson(config ?? ''))?.compilerOptions;
  const [paths, baseUrl] = [valueAt(options, ['paths']), valueAt(options, ['baseUrl'])];
  return Object.entries(isObject(paths) ? paths : {}).flatMap(([pattern, targets]): [string, string][] => {
    const target = Array.isArray(targets) ? targets[0] : undefined;
    if (typeof target !== 'string' || !pattern.endsWith('/*') || !target.endsWith('/*')) return [];
    return [[pattern.slice(0, -1), posix.join(typeof baseUrl === 'string' ? baseUrl : '.', target.slice(0, -1))]];
  });
}

/** The app's own aliases and namespaces, with the kit's for those that it does not set. */
export function readConventions(project: Project): Conventions {
  const composer = parseManifest(project.text('composer.json'));
  const autoload = ['autoload', 'autoload-dev'].map((section) => valueAt(composer ?? {}, [section, 'psr-4']));
  const namespaces = autoload
    .filter(isObject)
    .flatMap(Object.entries)
    .filter(([, folder]) => typeof folder === 'string');
  const aliases = CONVENTION_FILES.slice(0, -1).flatMap((path) => aliasesIn(project.text(path)));
  const longestFirst = (list: (readonly [string, string])[]): Conventions['aliases'] =>
    list.toSorted(([a], [b]) => b.length - a.length);
  const source = [...aliases, ...KIT_CONVENTIONS.aliases].find(([prefix]) => prefix === '@/')?.[1];
  return {
    aliases: longestFirst([...aliases, ...KIT_CONVENTIONS.aliases]),
    namespaces: longestFirst([...namespaces, ...KIT_CONVENTIONS.namespaces]),
    pageFolders: [...new Set([`${source}pages`, `${source}Pages`, ...KIT_CONVENTIONS.pageFolders])],
  };
}
