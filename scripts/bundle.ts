// Replaces the CLI's entry in a tsc build with a bundle. Loading 150 modules one by one would slow `list` down.
// Usage: tsx scripts/bundle.ts [dist folder]
import { readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { CODE_STAMP } from '../src/code-stamp.js';

const project = fileURLToPath(new URL('..', import.meta.url));
const dist = resolve(process.argv[2] ?? join(project, 'dist'));
const ENTRY = 'src/cli/main.ts';
const outdir = join(dist, dirname(ENTRY));

/** Modules find files beside themselves, so each keeps the address that it has in the tsc build. */
const keepAddresses: Plugin = {
  name: 'keep-addresses',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const built = relative(join(project, dirname(ENTRY)), path)
        .replaceAll('\\', '/')
        .replace(/\.ts$/, '.js');
      const address = `new URL(${JSON.stringify(built)}, import.meta.url).href`;
      return { contents: (await readFile(path, 'utf8')).replaceAll('import.meta.url', address), loader: 'ts' };
    });
  },
};

/** Saves reading the engine's files at every start. */
const builtInStamp: Plugin = {
  name: 'built-in-stamp',
  setup(bundler) {
    bundler.onLoad({ filter: /code-stamp\.ts$/ }, () => ({ contents: `export const CODE_STAMP = '${CODE_STAMP}';` }));
  },
};

for (const name of await readdir(outdir)) if (name.startsWith('chunk-')) await rm(join(outdir, name));
await build({
  absWorkingDir: project,
  entryPoints: [ENTRY],
  outdir,
  chunkNames: 'chunk-[hash]',
  bundle: true,
  // Each command stays in chunks of its own, so that `list` loads no server code.
  splitting: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20',
  plugins: [builtInStamp, keepAddresses],
});
