/** The installer puts this before the name of each Livewire single-file component. */
export const BOLT = '⚡';

export function withoutBolt(path: string): string {
  return path.includes(BOLT) ? path.replace(/⚡[\ufe0e\ufe0f]?/gu, '') : path;
}

export function withBolt(path: string): string {
  return path.replace(/[^/]+$/, `${BOLT}$&`);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0));
}

/** The name without folders and extensions. */
export function stemOf(path: string): string {
  return withoutBolt(baseName(path)).replace(/(?<=.)\..*/, '');
}

/** The word that every reference to the file holds. */
export function importName(path: string): string {
  return stemOf(path) === 'index' ? stemOf(folderOf(path)) : stemOf(path);
}

export function isManifest(path: string): boolean {
  return path === 'composer.json' || path === 'package.json';
}

export function isLockfile(path: string): boolean {
  return /^(composer\.lock|package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/.test(path);
}

export function isMigration(path: string): boolean {
  return path.startsWith('database/migrations/') && path.endsWith('.php');
}

/** The same migration has other timestamps in other apps. */
export function migrationName(path: string): string {
  return baseName(path).replace(/^\d{4}_\d\d_\d\d_\d{6}_/, '');
}

export function isTest(path: string): boolean {
  return path.startsWith('tests/') || /\.(test|spec)\.[cm]?[jt]sx?$/.test(path);
}

export function isScript(path: string): boolean {
  return /\.([cm]?[jt]sx?|vue|svelte)$/.test(path);
}

export function isWorkflow(path: string): boolean {
  return path.startsWith('.github/workflows/');
}

export function isRoutesFile(path: string): boolean {
  return path.startsWith('routes/') && path.endsWith('.php');
}
