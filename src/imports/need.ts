import type { ManifestName } from '../manifests/json.js';

/** Something that a file relies on. The label names it for the owner and tells two needs apart. */
export type Need = FileNeed | RouteNeed | PackageNeed;

export interface FileNeed {
  type: 'file';
  label: string;
  /** The first of these that exists is the one meant. */
  candidates: string[];
  /** A name that the file must export. */
  exported?: string;
  /** A word that the file must hold: a prop, a method, a returned field. */
  member?: string;
}

export interface RouteNeed {
  type: 'route';
  label: string;
  name: string;
}

export interface PackageNeed {
  type: 'package';
  label: string;
  manifest: ManifestName;
  name: string;
  minimum?: string;
}

/** How names become paths in one app. */
export interface Conventions {
  /** An import's prefix and the folder that it stands for, both ending in a slash. */
  aliases: readonly (readonly [string, string])[];
  /** PSR-4: a namespace ending in a backslash, and its folder. */
  namespaces: readonly (readonly [string, string])[];
  pageFolders: readonly string[];
}

/** A set of files to resolve needs in: the app, the app after a plan, or the kit at one commit. */
export interface Project {
  has(path: string): boolean;
  /** Null when the file is missing, binary or not loaded. */
  text(path: string): string | null;
}

export function routeNeed(name: string): RouteNeed {
  return { type: 'route', label: `the route ${name}`, name };
}

export function packageNeed(manifest: ManifestName, name: string, minimum?: string): PackageNeed {
  return { type: 'package', label: minimum ? `${name} ${minimum}` : name, manifest, name, minimum };
}

export function withMember(need: FileNeed, member: string): FileNeed {
  return { type: 'file', label: `${member} of ${need.label}`, candidates: need.candidates, member };
}

export function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match) => match[1] ?? '');
}

export function camelCase(name: string): string {
  return name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function kebabCase(name: string): string {
  return name.replace(/([a-z0-9])([A-Z])/g, '$1-$2').toLowerCase();
}

const ATTRIBUTES = String.raw`((?:"[^"]*"|'[^']*'|\{(?:[^{}]|\{[^{}]*\})*\}|[^<>"'{])*)>`;

/** The names of the attributes on every start tag with this name. */
export function attributesOn(text: string, tag: string): string[] {
  const lists = captures(text, new RegExp(String.raw`<${tag.replace(/[.$]/g, '\\$&')}(?=[\s/>])${ATTRIBUTES}`, 'g'));
  const names = lists.flatMap((list) =>
    list.replace(/"[^"]*"|'[^']*'|\{(?:[^{}]|\{[^{}]*\})*\}/g, '').split(/[\s=/]+/),
  );
  const plain = names.map((name) => camelCase(name.replace(/^(:|@|v-model:|bind:)/, '')));
  return [...new Set(plain)].filter(
    (name) => /^\w+$/.test(name) && !/^(class(Name)?|key|ref|id|v[A-Z]\w*)$/.test(name),
  );
}
