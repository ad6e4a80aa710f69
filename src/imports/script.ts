import { posix } from 'node:path';
import {
  attributesOn,
  type Conventions,
  captures,
  type FileNeed,
  kebabCase,
  type Need,
  packageNeed,
  routeNeed,
  withMember,
} from './need.js';
import { classNeed } from './php.js';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.d.ts', '.vue', '.svelte', '.mjs', '.json'];
const STATEMENT =
  /\b(?:import|export)\s+(?:type\s+)?((?:[\w$]+\s*,?\s*)?(?:\{[^{}]*\}|\*(?:\s*as\s+[\w$]+)?)?)\s*from\s*['"]([^'"\n]+)['"]/g;
const BARE_IMPORT = /(?:\bimport\s*\(?|@plugin)\s*['"]([^'"\n]+)['"]/gm;
const WAYFINDER_HELPERS = /^(form|url|definition|get|post|put|patch|delete|head)$/;

export interface Import {
  specifier: string;
  /** `default` and `*` stand for themselves. */
  bindings: { exported: string; local: string }[];
}

function bindingsOf(clause: string): Import['bindings'] {
  const [, first, list = ''] = /^([\w$]+)?[\s,]*(?:\{([^}]*)\})?/.exec(clause) ?? [];
  const named = list
    .replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, '')
    .split(',')
    .flatMap((entry) => {
      const [exported, local] = entry
        .trim()
        .replace(/^type\s+/, '')
        .split(/\s+as\s+/);
      return exported ? [{ exported, local: local ?? exported }] : [];
    });
  return first ? [{ exported: 'default', local: first }, ...named] : named;
}

export function importsOf(text: string): Import[] {
  const code = text.replace(/^[ \t]*\/\/.*/gm, '');
  return [
    ...Array.from(code.matchAll(STATEMENT), ([, clause = '', specifier = '']) => ({
      specifier,
      bindings: bindingsOf(clause),
    })),
    ...captures(code, BARE_IMPORT).map((specifier) => ({ specifier, bindings: [] })),
  ];
}

/** Where a specifier points, without an extension; null for a package. */
export function moduleBase(from: string, specifier: string, { aliases }: Conventions): string | null {
  const bare = specifier.replace(/\?.*/, '');
  if (bare.startsWith('.')) return posix.join(posix.dirname(from), bare);
  const alias = aliases.find(([prefix]) => bare.startsWith(prefix));
  return alias ? posix.normalize(alias[1] + bare.slice(alias[0].length)) : null;
}

export function moduleCandidates(base: string): string[] {
  const stem = base.replace(/\/$/, '').replace(/\.js$/, '');
  return [base, ...EXTENSIONS.map((end) => stem + end), ...EXTENSIONS.slice(0, 5).map((end) => `${stem}/index${end}`)];
}

function membersOf(text: string, local: string): string[] {
  return captures(text, new RegExp(String.raw`\b${local.replaceAll('$', '\\$')}\.(\w+)`, 'g'));
}

/** Wayfinder generates these modules from the app's route names and controllers; they are never in git. */
function generatedNeeds(text: string, { specifier, bindings }: Import, conventions: Conventions): Need[] | null {
  const [, kind, rest = ''] = /^@\/(routes|actions|wayfinder)(?:\/(.+))?$/.exec(specifier) ?? [];
  if (!kind) return null;
  const used = bindings.flatMap(({ exported, local }) =>
    exported === 'default' ? membersOf(text, local) : [exported],
  );
  const names = used.filter((name) => !WAYFINDER_HELPERS.test(name)).map((name) => name.replace(/Method$/, ''));
  const needs: Need[] = [packageNeed('composer.json', 'laravel/wayfinder')];
  if (kind === 'routes') {
    const prefix = rest.split('/').filter(Boolean);
    return [...needs, ...names.map((name) => routeNeed([...prefix, kebabCase(name)].join('.')))];
  }
  const controller = kind === 'actions' ? classNeed(rest.replaceAll('/', '\\'), conventions) : null;
  if (controller?.type !== 'file') return controller ? [...needs, controller] : needs;
  return [...needs, controller, ...names.map((name) => withMember(controller, name))];
}

function fileNeeds(text: string, base: string, { specifier, bindings }: Import): FileNeed[] {
  const module: FileNeed = { type: 'file', label: specifier, candidates: moduleCandidates(base) };
  const details = bindings.flatMap(({ exported, local }) => {
    const returned = captures(
      text,
      new RegExp(String.raw`\{([\w\s,]+)\}\s*=\s*${local.replaceAll('$', '\\$')}\(`, 'g'),
    );
    const members = [
      ...(/^[A-Z]/.test(local) ? attributesOn(text, local) : []),
      ...(returned.join().match(/\w+/g) ?? []),
    ];
    const isComponentFile = exported === 'default' && /\.(vue|svelte|json|css|svg|png)$/.test(specifier);
    const name: FileNeed[] = isComponentFile ? [] : [{ ...module, label: `${exported} from ${specifier}`, exported }];
    return [...name, ...members.map((member) => withMember(module, member))];
  });
  return [module, ...details];
}

/** What a script, component or style sheet imports. */
export function scriptNeeds(path: string, text: string, conventions: Conventions): Need[] {
  const imported = importsOf(text).flatMap((statement): Need[] => {
    const generated = generatedNeeds(text, statement, conventions);
    if (generated) return generated;
    const base = moduleBase(path, statement.specifier, conventions);
    const vendor = base && /^vendor\/([\w.-]+\/[\w.-]+)/.exec(base)?.[1];
    if (vendor) return [packageNeed('composer.json', vendor)];
    if (base !== null) return fileNeeds(text, base, statement);
    const name = /^(@[\w.-]+\/)?[\w.-]+(?=\/|$)/.exec(statement.specifier)?.[0];
    return name ? [packageNeed('package.json', name)] : [];
  });
  const ziggyRoutes = captures(text, /(?<![\w.$])route\(\s*['"]([\w.-]+)['"]/g).map(routeNeed);
  const ziggy =
    ziggyRoutes.length > 0 || text.includes('ziggy-js') ? [packageNeed('composer.json', 'tightenco/ziggy')] : [];
  const entries = path.startsWith('vite.config.') ? captures(text, /['"](resources\/[\w/-]+\.\w+)['"]/g) : [];
  const inputs = entries.map((entry): FileNeed => ({ type: 'file', label: entry, candidates: [entry] }));
  return [...imported, ...ziggy, ...ziggyRoutes, ...inputs];
}
