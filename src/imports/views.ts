import { withBolt } from '../kits/paths.js';
import {
  attributesOn,
  type Conventions,
  camelCase,
  captures,
  type FileNeed,
  kebabCase,
  type Need,
  packageNeed,
  routeNeed,
  withMember,
} from './need.js';

const PAGE = /(?:Inertia::render\(|(?<![:\w])inertia\(|Route::inertia\([^,)]+,|->component\()\s*['"]([\w/.-]+)['"]/g;
const VIEW = /(?:(?<![:\w>])view\(|@(?:include|extends)\(|Route::view\([^,)]+,|Layout\()\s*['"]([\w.:-]+)['"]/g;
const LIVEWIRE =
  /(?:<livewire:|@livewire\(\s*'|(?:Route::livewire|Volt::route)\([^,)]+,\s*'|(?:Livewire|Volt)::test\(\s*')([\w.:-]+)/g;
const ROUTE = /(?:(?<![\w>])(?:to_)?route|\)->route|redirectRoute|[sS]ignedRoute)\(\s*['"]([\w.-]+)['"]/g;
/** A route's name that is handed to a component, which makes the address from it. */
const ROUTE_PROP = /(?:Route' => '|\w-route=")([\w-]+\.[\w.-]+)['"]/g;

/** `pages::a.b` lives in its namespace's folder, `a.b` in each of the given ones. */
function viewFiles(name: string, folders: readonly string[]): string[] {
  const [namespace, local] = name.includes('::') ? name.split('::') : [undefined, name];
  const path = (local ?? '').replaceAll('.', '/');
  const roots = namespace ? [`${namespace}/`] : folders;
  const files = roots.flatMap((root) => [`${root}${path}`, `${root}${path}/index`]);
  return files.map((file) => `resources/views/${file}.blade.php`).flatMap((file) => [file, withBolt(file)]);
}

function fileNeed(label: string, candidates: string[]): FileNeed {
  return { type: 'file', label, candidates };
}

function livewireNeed(name: string): FileNeed {
  const className = name.split('.').map((part) => camelCase(`-${part}`));
  const candidates = [`app/Livewire/${className.join('/')}.php`, ...viewFiles(name, ['livewire/', 'components/'])];
  return fileNeed(`the Livewire component ${name}`, candidates);
}

/** The Livewire class that would draw this view by convention. */
export function classOfView(path: string): string[] {
  const name = /^resources\/views\/livewire\/(.*)\.blade\.php$/.exec(path)?.[1];
  return name === undefined ? [] : livewireNeed(name.replaceAll('/', '.')).candidates.slice(0, 1);
}

/** Without a render method, a Livewire class draws the view of its own name. */
function conventionalView(path: string, text: string): FileNeed[] {
  const parts = /^app\/Livewire\/(.*)\.php$/.exec(path)?.[1]?.split('/');
  if (!parts || !/\bextends Component\b/.test(text) || text.includes('function render(')) return [];
  const name = `livewire.${parts.map(kebabCase).join('.')}`;
  return [fileNeed(`the view ${name}`, viewFiles(name, ['']))];
}

function bladeNeeds(text: string): Need[] {
  const components = [...new Set(captures(text, /<x-(?!slot\b)([\w.:-]+)/g))].flatMap((name) => {
    const need = fileNeed(`<x-${name}>`, viewFiles(name, ['components/']));
    return [need, ...attributesOn(text, `x-${name}`).map((attribute) => withMember(need, attribute))];
  });
  const icons = captures(text, /\bicon(?::trailing)?="([\w-]+)"/g).map((name) => `icon.${name}`);
  const flux = [...captures(text, /<flux:([\w.-]+)/g), ...icons];
  const entries = captures(text, /@vite\(([^)]*)\)/g).flatMap((list) => captures(list, /'([^'$]+)'/g));
  return [
    ...components,
    ...captures(text, ROUTE_PROP).map(routeNeed),
    ...(text.includes('<flux:') ? [packageNeed('composer.json', 'livewire/flux')] : []),
    ...flux.map((name) => fileNeed(`<flux:${name}>`, viewFiles(name, ['flux/']))),
    ...entries.flatMap((entry): FileNeed[] => [
      fileNeed(entry, [entry]),
      { ...fileNeed(`${entry} as an input of Vite`, ['vite.config.ts', 'vite.config.js']), member: entry },
    ]),
  ];
}

/** The pages, views, components and routes that PHP or Blade names in strings and tags. */
export function viewNeeds(path: string, text: string, { pageFolders }: Conventions): Need[] {
  const pageFiles = (name: string): string[] =>
    pageFolders.flatMap((folder) => ['vue', 'tsx', 'jsx', 'svelte'].map((end) => `${folder}/${name}.${end}`));
  // A link behind Route::has() is only drawn when the route is there.
  const optional = captures(text, /Route::has\(\s*['"]([\w.-]+)['"]/g);
  return [
    ...captures(text, PAGE).map((name) => fileNeed(`the page ${name}`, pageFiles(name))),
    ...captures(text, VIEW).map((name) => fileNeed(`the view ${name}`, viewFiles(name, ['']))),
    ...conventionalView(path, text),
    ...captures(text, LIVEWIRE).map(livewireNeed),
    ...captures(text, ROUTE).flatMap((name) => (optional.includes(name) ? [] : [routeNeed(name)])),
    ...(path.endsWith('.blade.php') ? bladeNeeds(text) : []),
  ];
}
