import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ENGINE = ['engine', 'detect', 'kits', 'catalog', 'plan', 'imports', 'manifests', 'merge', 'text', 'git'];

function hashOf(folders: readonly string[]): string {
  const hash = createHash('sha1');
  for (const folder of folders) {
    const dir = fileURLToPath(new URL(folder, import.meta.url));
    const names = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /\.([jt]s|json)$/.test(name),
    );
    for (const name of names.sort()) hash.update(readFileSync(join(dir, name)));
  }
  return hash.digest('hex').slice(0, 10);
}

/** A hash of the engine's code. Cached results carry it, so no other release reads them. The bundle has it built in. */
export const CODE_STAMP: string = hashOf(ENGINE);
