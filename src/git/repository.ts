import { createHash } from 'node:crypto';
import { type GitOptions, type GitResult, git, tryGit } from './run.js';

export type FileMode = '100644' | '100755' | '120000' | '160000';

export interface TreeEntry {
  mode: FileMode;
  oid: string;
}

/** Every file, symlink and submodule of a commit, by its path from the repository's top. */
export type Tree = Map<string, TreeEntry>;

export interface RepositoryOptions {
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  /** For a partial clone: brings these blobs in, in one request, before they are read. */
  fetchBlobs?: (oids: string[]) => Promise<void>;
}

export function blobId(content: Buffer): string {
  return createHash('sha1').update(`blob ${content.length}\0`).update(content).digest('hex');
}

/** Reads the objects of one git repository, bare or not. It never looks at a checkout. */
export class Repository {
  constructor(
    readonly dir: string,
    private readonly options: RepositoryOptions = {},
  ) {}

  run(args: readonly string[], options: GitOptions = {}): Promise<Buffer> {
    return git(args, this.gitOptions(options));
  }

  tryRun(args: readonly string[], options: GitOptions = {}): Promise<GitResult> {
    return tryGit(args, this.gitOptions(options));
  }

  /** The commit that a revision names, or null. */
  async resolve(revision: string): Promise<string | null> {
    const result = await this.tryRun(['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`]);
    return result.code === 0 ? result.stdout.toString().trim() : null;
  }

  async readTree(commit: string): Promise<Tree> {
    const listing = await this.run(['ls-tree', '-r', '-z', '--full-tree', '--end-of-options', commit]);
    const tree: Tree = new Map();
    for (const line of listing.toString().split('\0')) {
      const tab = line.indexOf('\t');
      if (tab < 0) continue;
      const oid = line.slice(line.indexOf(' ', 7) + 1, tab);
      tree.set(line.slice(tab + 1), { mode: line.slice(0, 6) as FileMode, oid });
    }
    return tree;
  }

  /** Reads many blobs with one process. A blob that the repository lacks is left out of the result. */
  async readBlobs(oids: Iterable<string>): Promise<Map<string, Buffer>> {
    const wanted = [...new Set(oids)];
    const blobs = new Map<string, Buffer>();
    if (wanted.length === 0) return blobs;
    await this.options.fetchBlobs?.(wanted);
    const output = await this.run(['cat-file', '--batch', '--buffer'], { input: `${wanted.join('\n')}\n` });
    for (let at = 0; at < output.length; ) {
      const headerEnd = output.indexOf(10, at);
      const [oid, , size] = output.toString('latin1', at, headerEnd).split(' ');
      at = headerEnd + 1;
      if (oid === undefined || size === undefined) continue;
      blobs.set(oid, output.subarray(at, at + Number(size)));
      at += Number(size) + 1;
    }
    return blobs;
  }

  private gitOptions(options: GitOptions): GitOptions {
    return { cwd: this.dir, signal: this.options.signal, ...options, env: { ...this.options.env, ...options.env } };
  }
}
