import { enabledFeatures, fortifyRouteFeature, withoutPhpComments } from '../kits/installer/fortify.js';
import { type Conventions, camelCase, captures, type FileNeed, type Project, type RouteNeed } from './need.js';
import { moduleBase, moduleCandidates } from './script.js';

export const FORTIFY_CONFIG = 'config/fortify.php';

const RESOURCE_ACTIONS = ['index', 'create', 'store', 'show', 'edit', 'update', 'destroy'];

export function exportsOf(text: string): Set<string> {
  const declared =
    /\bexport\s+(?:declare\s+|async\s+|abstract\s+)*(?:const|let|var|function\*?|class|type|interface|enum)\s+([\w$]+)/g;
  const lists = captures(text, /\bexport\s+(?:type\s+|const\s+)?\{([^}]*)\}/g).flatMap((list) => list.split(','));
  return new Set([
    ...captures(text, declared),
    ...captures(text, /\bexport\s+\*\s+as\s+([\w$]+)/g),
    ...lists.flatMap((entry) => /[\w$]+(?=\s*$)/.exec(entry) ?? []),
    ...(/\bexport\s+default\b/.test(text) ? ['default'] : []),
  ]);
}

/** The modules whose every export this one passes on, each as a list of candidates. */
export function starExports(path: string, text: string, conventions: Conventions): string[][] {
  const specifiers = captures(text, /\bexport\s+(?:type\s+)?\*\s+from\s*['"]([^'"]+)['"]/g);
  return specifiers.flatMap((specifier) => moduleBase(path, specifier, conventions) ?? []).map(moduleCandidates);
}

/** The names that a routes file gives, with every prefix that one of its groups might put before them. */
export function routeNamesOf(text: string): Set<string> {
  const code = withoutPhpComments(text);
  const given = captures(code, /(?:(?:->|::)(?:name|as)\(\s*|'as'\s*=>\s*)['"]([\w.-]+)['"]/g);
  const resources = captures(code, /(?:[rR]esource|[sS]ingleton)\(\s*['"](?:[\w{}-]+\/)*([\w.-]+)['"]/g);
  const names = [...given, ...resources.flatMap((name) => RESOURCE_ACTIONS.map((action) => `${name}.${action}`))];
  const prefixes = ['', ...given.filter((name) => name.endsWith('.'))];
  return new Set(prefixes.flatMap((prefix) => names.map((name) => prefix + name)));
}

/** Finds which files of a project meet a need. */
export class Resolver {
  private readonly routeNames = new Map<string, Set<string>>();

  constructor(
    private readonly conventions: Conventions,
    /** Every routes file that any of the projects may have. */
    private readonly routeFiles: readonly string[],
  ) {}

  /** The files that meet the need together, or null. */
  resolve(need: FileNeed | RouteNeed, project: Project): string[] | null {
    if (need.type === 'route') return this.route(need.name, project);
    const path = need.candidates.find((candidate) => project.has(candidate));
    if (path === undefined) return null;
    if (need.exported !== undefined) return this.exporters(path, need.exported, project, []);
    const text = need.member === undefined ? null : project.text(path);
    if (text === null || need.member === undefined) return [path];
    return new RegExp(String.raw`\b${need.member}\b`).test(text) ? [path] : null;
  }

  private exporters(path: string, name: string, project: Project, through: string[]): string[] | null {
    if (through.includes(path)) return null;
    const text = project.text(path);
    const isComponent = name === 'default' && /\.(vue|svelte)$/.test(path);
    if (text === null || isComponent || exportsOf(text).has(name)) return [...through, path];
    for (const candidates of starExports(path, text, this.conventions)) {
      const next = candidates.find((candidate) => project.has(candidate));
      const found = next === undefined ? null : this.exporters(next, name, project, [...through, path]);
      if (found) return found;
    }
    return null;
  }

  private route(name: string, project: Project): string[] | null {
    // Wayfinder spells a dash and a capital alike, and makes a name's prefix importable too.
    const wanted = camelCase(name);
    for (const path of this.routeFiles) {
      const text = project.text(path);
      if (text === null) continue;
      const names = this.routeNames.get(text) ?? new Set([...routeNamesOf(text)].map(camelCase));
      this.routeNames.set(text, names);
      if (names.has(wanted) && this.isLoaded(path, project)) return [path];
    }
    const feature = fortifyRouteFeature(name);
    const config = project.text(FORTIFY_CONFIG);
    if (feature === undefined || config === null) return null;
    return feature === null || enabledFeatures(config).has(feature) ? [FORTIFY_CONFIG] : null;
  }

  /** A routes file counts only while another one, or the app's bootstrap, names it. */
  private isLoaded(path: string, project: Project): boolean {
    if (/^routes\/(web|api)\.php$/.test(path)) return true;
    const name = path.slice(path.lastIndexOf('/') + 1);
    const loaders = [...this.routeFiles, 'bootstrap/app.php'].filter((other) => other !== path);
    return loaders.some((loader) => {
      const text = project.text(loader) ?? '';
      return text.includes(name) || /glob\(|allFiles\(/.test(text);
    });
  }
}
