import type { Repository } from '../../src/git/repository.js';
import { blobId } from '../../src/git/repository.js';
import { withBolt } from '../../src/kits/paths.js';

// Written apart from the engine's installer rules, so that a replay does not check those against themselves.

const SELF_DELETING =
  /^(chisel(-paths)?\.php|rename_livewire_files\.php|app\/Console\/Commands\/InstallFeaturesCommand\.php)$/;
const MARKER = String.raw`(?:\{/\* @(?:end-)?chisel-[\w-]+ \*/\}|/\* @(?:end-)?chisel-[\w-]+ \*/|<!-- @(?:end-)?chisel-[\w-]+ -->|\{\{-- @(?:end-)?chisel-[\w-]+ --\}\})`;

export interface InstalledFile {
  mode: string;
  oid: string;
  /** Set where the installer changed the kit's file. */
  content?: Buffer;
}

function withoutHooks(text: string): string {
  const manifest = JSON.parse(text, (key, value) => {
    if (key === 'installer' || key === 'laravel/chisel') return undefined;
    return Array.isArray(value) ? value.filter((entry) => !/install:features|rename_livewire/.test(entry)) : value;
  });
  return `${JSON.stringify(manifest, null, 4)}\n`;
}

function installedText(path: string, text: string, hasChisel: boolean): string {
  if (path === 'composer.json') return /install:features|rename_livewire/.test(text) ? withoutHooks(text) : text;
  if (path === 'eslint.config.js' && hasChisel) return text.replace('// alphabetize', 'alphabetize');
  if (!text.includes('@chisel-')) return text;
  return text
    .replace(new RegExp(`^ *${MARKER} *\n`, 'gm'), '')
    .replace(new RegExp(` ?${MARKER}`, 'g'), '')
    .replace(/\n{3,}/g, '\n\n');
}

/** A kit commit as `laravel new` leaves it with the default answers and PHPUnit, before the formatters run. */
export async function freshInstall(kit: Repository, commit: string): Promise<Map<string, InstalledFile>> {
  const tree = await kit.readTree(commit);
  const blobs = await kit.readBlobs([...tree].flatMap(([path, { oid }]) => (path.endsWith('lock.json') ? [] : [oid])));
  const attributes = blobs.get(tree.get('.gitattributes')?.oid ?? '')?.toString() ?? '';
  const ignored = [...attributes.matchAll(/^\/?(\S+) export-ignore/gm)].map(([, path]) => path);
  const files = new Map<string, InstalledFile>();
  for (const [path, entry] of tree) {
    if (SELF_DELETING.test(path) || ignored.some((prefix) => path === prefix || path.startsWith(`${prefix}/`)))
      continue;
    const text = blobs.get(entry.oid)?.toString() ?? '';
    const installed = installedText(path, text, tree.has('chisel.php'));
    const getsBolt =
      tree.has('rename_livewire_files.php') && path.endsWith('.blade.php') && text.includes('use Livewire\\Component;');
    const content = Buffer.from(installed);
    files.set(
      getsBolt ? withBolt(path) : path,
      installed === text ? entry : { mode: entry.mode, oid: blobId(content), content },
    );
  }
  return files;
}

/** A commit without parents, as an app has no history in common with its kit. */
export async function commitInstall(repository: Repository, files: Map<string, InstalledFile>): Promise<string> {
  const entries = [...files].flatMap(([path, { mode, oid, content }]) =>
    content
      ? [Buffer.from(`M ${mode} inline ${path}\ndata ${content.length}\n`), content, Buffer.from('\n')]
      : [Buffer.from(`M ${mode} ${oid} ${path}\n`)],
  );
  const head =
    'reset refs/app\ncommit refs/app\nmark :1\ncommitter Benchmark <benchmark@example.com> 0 +0000\ndata 0\n';
  const input = Buffer.concat([Buffer.from(head), ...entries, Buffer.from('\nget-mark :1\n')]);
  return (await repository.run(['fast-import', '--quiet', '--force'], { input })).toString().trim();
}
