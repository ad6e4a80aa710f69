import type { Repository, Tree } from '../git/repository.js';

export type JsonObject = Record<string, unknown>;

/** Anything but an object reads as an empty one: manifests are input. */
export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as JsonObject) : {};
}

/** A broken manifest reads as empty here; its package manager names the mistake. */
export function parseObject(text: string | undefined): JsonObject {
  try {
    return asObject(JSON.parse((text ?? '').replace(/^\uFEFF/, '')));
  } catch {
    return {};
  }
}

/** The plain files of one commit. A symlink or submodule counts as absent. */
export class CommitFiles {
  private constructor(
    private readonly repository: Repository,
    readonly tree: Tree,
  ) {}

  static async of(repository: Repository, commit: string): Promise<CommitFiles> {
    return new CommitFiles(repository, await repository.readTree(commit));
  }

  has(path: string): boolean {
    return this.tree.get(path)?.mode.startsWith('100') ?? false;
  }

  async read(path: string): Promise<Buffer | undefined> {
    const oid = this.has(path) ? this.tree.get(path)?.oid : undefined;
    return oid === undefined ? undefined : (await this.repository.readBlobs([oid])).get(oid);
  }

  async json(path: string): Promise<JsonObject> {
    return parseObject((await this.read(path))?.toString());
  }
}
