import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A hash of the code in these folders of src. Cached results carry it, so no other release ever reads them. */
export function codeStamp(folders: readonly string[]): string {
  const hash = createHash('sha1');
  for (const folder of folders) {
    const dir = fileURLToPath(new URL(folder, import.meta.url));
    const names = readdirSync(dir, { recursive: true, encoding: 'utf8' }).filter((name) => /\.[jt]s$/.test(name));
    for (const name of names.sort()) hash.update(readFileSync(join(dir, name)));
  }
  return hash.digest('hex').slice(0, 10);
}
