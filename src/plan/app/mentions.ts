import type { AppFiles } from '../../engine/app-files.js';
import { isScript } from '../../kits/paths.js';

const FILES_PER_READ = 1000;
const NOT_SOURCE = /^(public|storage|docs?|lang|bootstrap\/(cache|ssr))\/|^\.[^/]+\//;

export interface Search {
  language: 'script' | 'php';
  /** A file that holds any of these is found. */
  needles: readonly string[];
  /** One file of the owner's is answer enough. */
  firstOnly?: boolean;
}

function isIn(language: Search['language'], path: string): boolean {
  const matches = language === 'php' ? path.endsWith('.php') : isScript(path) || path.endsWith('.css');
  return matches && !NOT_SOURCE.test(path);
}

/**
 * Searches all of an app's source, which only a change that takes something away has to do. A new search is noted and
 * finds nothing; the planner then reads the source once for all noted searches, and plans again.
 */
export class Mentions {
  private readonly found = new Map<string, string[]>();
  private readonly noted = new Map<string, Search>();
  /** How often a search had to go unanswered. */
  misses = 0;

  constructor(
    private readonly files: AppFiles,
    private readonly isKitFile: (path: string) => boolean,
  ) {}

  find(search: Search): readonly string[] {
    const key = JSON.stringify(search);
    const paths = this.found.get(key);
    if (paths) return paths;
    this.noted.set(key, search);
    this.misses += 1;
    return [];
  }

  async readSource(): Promise<void> {
    const searches = [...this.noted].map(([key, search]) => ({ key, search, paths: [] as string[], isDone: false }));
    const all = [...this.files.tree].filter(([path]) => searches.some(({ search }) => isIn(search.language, path)));
    const ordered = [...all.filter(([path]) => this.isKitFile(path)), ...all.filter(([path]) => !this.isKitFile(path))];
    for (let start = 0; start < ordered.length; start += FILES_PER_READ) {
      const isWanted = (path: string): boolean =>
        searches.some(({ search, isDone }) => !isDone && isIn(search.language, path));
      const batch = ordered.slice(start, start + FILES_PER_READ).filter(([path]) => isWanted(path));
      const unread = batch.filter(([, entry]) => entry.mode !== '160000' && !this.files.bytesOf(entry));
      const blobs = await this.files.repository.readBlobs(unread.map(([, { oid }]) => oid));
      for (const [path, entry] of batch) {
        const bytes = this.files.bytesOf(entry) ?? blobs.get(entry.oid);
        for (const open of searches) {
          const { language, needles, firstOnly } = open.search;
          if (open.isDone || !isIn(language, path) || !bytes || !needles.some((needle) => bytes.includes(needle)))
            continue;
          open.paths.push(path);
          open.isDone = firstOnly === true && !this.isKitFile(path);
          if (!this.files.bytesOf(entry)) this.files.keep(entry.oid, bytes);
        }
      }
    }
    for (const { key, paths } of searches) {
      this.found.set(key, paths);
      this.noted.delete(key);
    }
  }
}
