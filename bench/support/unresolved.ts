import { posix } from 'node:path';

// Written apart from src/imports, and simpler, so that the benchmark does not check the engine against itself.

/** An app's source files by path; other files map to the empty string. */
export type Sources = ReadonlyMap<string, string>;

const ENDINGS = ['', '.ts', '.tsx', '.js', '.jsx', '.d.ts', '/index.ts', '/index.js', '/index.d.ts', '/index.tsx'];
const IMPORT =
  /(?:import|export)\s+(?:type\s+)?(?:\w+\s*,\s*)?(?:\{([^}]*)\}|[\w*]+(?: as \w+)?)?\s*(?:from\s*)?['"]([^'"\n]+)['"]/g;

export function isSource(path: string): boolean {
  return /^(app|resources|routes|tests|database|bootstrap|config)\/.*\.(php|vue|svelte|[jt]sx?)$|^(package\.json|vite\.config\.\w+)$/.test(
    path,
  );
}

function findModule(sources: Sources, from: string, specifier: string): string | undefined {
  const bases = specifier.startsWith('.')
    ? [posix.join(posix.dirname(from), specifier)]
    : ['js', 'ts'].map((folder) => `resources/${folder}/${specifier.slice(2)}`);
  return bases.flatMap((base) => ENDINGS.map((ending) => base + ending)).find((path) => sources.has(path));
}

function mayExport(sources: Sources, path: string, name: string, depth = 0): boolean {
  const text = sources.get(path) ?? '';
  if (new RegExp(String.raw`export [\w ]*\b${name}\b|export (type |const )?\{[^}]*\b${name}\b`).test(text)) return true;
  const passedOn = [...text.matchAll(/export (?:type )?\* from ['"](.+)['"]/g)].flatMap(
    ([, to = '']) => findModule(sources, path, to) ?? [],
  );
  return depth < 3 && passedOn.some((next) => mayExport(sources, next, name, depth + 1));
}

function inScript(sources: Sources, path: string, text: string): string[] {
  return [...text.replace(/^\s*\/\/.*/gm, '').matchAll(IMPORT)].flatMap(([, list = '', specifier = '']) => {
    if (/^@\/(routes|actions|wayfinder)\b/.test(specifier)) {
      return sources.get('package.json')?.includes('wayfinder') ? [] : [specifier];
    }
    if (!/^(\.|@\/)/.test(specifier)) {
      const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? '';
      return /^(node:|path$|@inertiajs\/core$)/.test(name) || sources.get('package.json')?.includes(`"${name}"`)
        ? []
        : [specifier];
    }
    const module = findModule(sources, path, specifier);
    if (module === undefined) return specifier.includes('/vendor/') ? [] : [specifier];
    const names = list.split(',').flatMap((entry) => /^\s*(?:type )?(\w+)/.exec(entry)?.[1] ?? []);
    return names
      .filter((name) => name !== 'default' && !mayExport(sources, module, name))
      .map((name) => `${name} from ${specifier}`);
  });
}

function inPhp(sources: Sources, text: string): string[] {
  const hasView = (...names: string[]): boolean =>
    names.some((name) => {
      const path = `resources/views/${name.replace(/::|\./g, '/')}`;
      return [path, `${path}/index`, path.replace(/[^/]+$/, '⚡$&')].some((file) => sources.has(`${file}.blade.php`));
    });
  const hasPage = (name: string): boolean =>
    ['js/pages', 'js/Pages', 'ts/pages'].some((folder) =>
      ['vue', 'tsx', 'jsx', 'svelte'].some((end) => sources.has(`resources/${folder}/${name}.${end}`)),
    );
  const all = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, name = '']) => name);
  return [
    ...all(/^use App\\([\w\\]+)/gm).filter((name) => !sources.has(`app/${name.replaceAll('\\', '/')}.php`)),
    ...all(/<x-(?!slot|inertia)([\w.:-]+)/g).filter((name) => !hasView(name, `components.${name}`)),
    ...all(/<livewire:([\w.:-]+)/g).filter((name) => !hasView(name, `livewire.${name}`, `components.${name}`)),
    ...all(/@include\('([\w.-]+)'/g).filter((name) => !hasView(name)),
    ...all(/Inertia::render\('([\w/-]+)'/g).filter((name) => !hasPage(name)),
  ];
}

/** Every import, class, component and page that a source file names and the app does not have. */
export function unresolved(sources: Sources, paths: Iterable<string> = sources.keys()): Set<string> {
  const found = [...paths].filter(isSource).flatMap((path) => {
    const text = sources.get(path) ?? '';
    return (path.endsWith('.php') ? inPhp(sources, text) : inScript(sources, path, text)).map(
      (name) => `${path}: ${name}`,
    );
  });
  return new Set(found);
}
