import { firstParentHistory } from '../git/history.js';
import type { Repository } from '../git/repository.js';
import type { Variant } from './kit.js';
import { isMigration, migrationName, withoutBolt } from './paths.js';

/** Everything that a branch has ever held of the kit's own code. */
export interface Footprint {
  /** Each as `shortBlob` gives it. */
  blobs: string[];
  /** Each as `looseName` gives it. */
  paths: string[];
  /** How many of the paths the branch has today. */
  size: number;
}

export type Footprints = Partial<Record<Variant, Footprint>>;

/** Leaves out what Laravel's skeleton and shadcn give to every app, kit or not. */
export function isTelling(path: string): boolean {
  if (/\/(ui|flux)\/|\/(Controller|AppServiceProvider|User|console)\.php$|\/(bootstrap\.js|utils\.ts)$/i.test(path)) {
    return false;
  }
  return /^(resources|app|routes)\//.test(path) || (isMigration(path) && !path.includes('/0001_'));
}

export function shortBlob(oid: string): string {
  return oid.slice(0, 12);
}

/** The same for a file that was re-cased, converted to JavaScript or moved with its whole source folder. */
export function looseName(path: string): string {
  if (isMigration(path)) return migrationName(path);
  const name = withoutBolt(path).toLowerCase();
  return name.replace(/^resources\/(ts|js|src|scripts)\//, 'js/').replace(/\.ts(x?)$/, '.js$1');
}

export async function readFootprints(
  repository: Repository,
  tips: Partial<Record<Variant, string>>,
): Promise<Footprints> {
  const branches = Object.entries(tips).map(async ([variant, tip]) => {
    const changes = (await firstParentHistory(repository, tip)).flatMap((commit) => commit.changes);
    const files = changes.flatMap(({ after }) => (after && isTelling(after.path) ? [after] : []));
    const today = [...(await repository.readTree(tip)).keys()].filter(isTelling);
    const blobs = [...new Set(files.map(({ oid }) => shortBlob(oid)))];
    return [variant, { blobs, paths: [...new Set(files.map(({ path }) => looseName(path)))], size: today.length }];
  });
  return Object.fromEntries(await Promise.all(branches));
}
