import { posix } from 'node:path';
import { deletedPaths, firstCommitWith } from '../git/history.js';
import type { Repository, Tree, TreeEntry } from '../git/repository.js';
import type { Project } from '../imports/need.js';
import { MAX_FILE_BYTES } from '../limits.js';
import { remember } from '../memo.js';
import { decodeText } from '../text/codec.js';

const NEVER_THE_APPS = /(^|\/)(node_modules|vendor)\//;

function within(tree: Tree, root: string): Tree {
  const prefix = root === '.' ? '' : `${root}/`;
  const inside: Tree = new Map();
  for (const [path, entry] of tree) {
    if (!path.startsWith(prefix)) continue;
    const local = path.slice(prefix.length);
    if (!NEVER_THE_APPS.test(local) || local.startsWith('resources/')) inside.set(local, entry);
  }
  return inside;
}

/** One commit of an app, by paths from the app's own folder. Content is loaded in batches and then read at once. */
export class AppFiles implements Project {
  readonly tree: Tree;
  /** Where content can be had without asking the repository. */
  knownBlob: (oid: string) => Buffer | undefined = () => undefined;
  private batch: { oids: string[]; done: Promise<void> } | undefined;
  private firstTree: Promise<Tree> | undefined;

  constructor(
    readonly repository: Repository,
    readonly commit: string,
    readonly root: string,
    /** The whole repository's files. */
    readonly fullTree: Tree,
    private readonly blobs = new Map<string, Buffer>(),
    private readonly texts = new Map<string, string | null>(),
  ) {
    this.tree = within(fullTree, root);
  }

  /** The same app at another commit, with what is loaded already. */
  async at(commit: string): Promise<AppFiles> {
    const tree = await this.repository.readTree(commit);
    const files = new AppFiles(this.repository, commit, this.root, tree, this.blobs, this.texts);
    files.knownBlob = this.knownBlob;
    files.firstTree = this.firstTree;
    return files;
  }

  fullPath(path: string): string {
    return this.root === '.' ? path : posix.join(this.root, path);
  }

  has(path: string): boolean {
    return this.tree.has(path);
  }

  entry(path: string): TreeEntry | undefined {
    return this.tree.get(path);
  }

  /** Paths that the app lacks are passed over. */
  load(paths: Iterable<string>): Promise<void> {
    return this.loadEntries([...paths].flatMap((path) => this.tree.get(path) ?? []));
  }

  /** Loads that are asked for together are one read, which in a partial clone is one request. */
  loadEntries(entries: readonly TreeEntry[]): Promise<void> {
    this.batch ??= { oids: [], done: Promise.resolve().then(() => this.readBatch()) };
    for (const entry of entries) if (entry.mode !== '160000' && !this.bytesOf(entry)) this.batch.oids.push(entry.oid);
    return this.batch.done;
  }

  private async readBatch(): Promise<void> {
    const oids = this.batch?.oids ?? [];
    this.batch = undefined;
    for (const [oid, bytes] of await this.repository.readBlobs(oids)) this.blobs.set(oid, bytes);
  }

  /** For content that was read in passing. */
  keep(oid: string, bytes: Buffer): void {
    this.blobs.set(oid, Buffer.from(bytes));
  }

  bytesOf(entry: TreeEntry | undefined): Buffer | undefined {
    return entry && (this.blobs.get(entry.oid) ?? this.knownBlob(entry.oid));
  }

  bytes(path: string): Buffer | undefined {
    return this.bytesOf(this.tree.get(path));
  }

  text(path: string): string | null {
    return this.textOf(this.tree.get(path));
  }

  textOf(entry: TreeEntry | undefined): string | null {
    const bytes = this.bytesOf(entry);
    if (!entry || !bytes || entry.mode === '120000' || bytes.length > MAX_FILE_BYTES) return null;
    return remember(this.texts, entry.oid, () => decodeText(bytes));
  }

  /** The app's files in the first commit that holds it. */
  earliestTree(): Promise<Tree> {
    this.firstTree ??= firstCommitWith(this.repository, this.commit, this.fullPath('artisan')).then(async (first) =>
      first === null || first === this.commit ? this.tree : within(await this.repository.readTree(first), this.root),
    );
    return this.firstTree;
  }

  /** Those of the paths that the app once had. */
  async onceHad(paths: readonly string[]): Promise<Set<string>> {
    const fullPaths = paths.map((path) => this.fullPath(path));
    const deleted = await deletedPaths(this.repository, this.commit, fullPaths);
    return new Set(paths.filter((path) => deleted.has(this.fullPath(path))));
  }
}
