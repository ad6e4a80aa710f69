export type Language =
  'js' | 'ts' | 'tsx' | 'json' | 'php' | 'blade' | 'vue' | 'svelte' | 'html' | 'css' | 'yaml' | 'plain';

const BY_EXTENSION: ReadonlyMap<string, Language> = new Map([
  ['js', 'js'],
  ['jsx', 'js'],
  ['mjs', 'js'],
  ['cjs', 'js'],
  ['ts', 'ts'],
  ['mts', 'ts'],
  ['cts', 'ts'],
  ['tsx', 'tsx'],
  ['json', 'json'],
  ['jsonc', 'json'],
  ['prettierrc', 'json'],
  ['php', 'php'],
  ['vue', 'vue'],
  ['svelte', 'svelte'],
  ['html', 'html'],
  ['xml', 'html'],
  ['svg', 'html'],
  ['css', 'css'],
  ['yml', 'yaml'],
  ['yaml', 'yaml'],
]);

export function languageOf(path: string): Language {
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  if (name.endsWith('.blade.php')) return 'blade';
  if (name === 'artisan') return 'php';
  return (name.includes('.') && BY_EXTENSION.get(name.slice(name.lastIndexOf('.') + 1))) || 'plain';
}
