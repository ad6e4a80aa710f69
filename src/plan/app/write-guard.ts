import { posix } from 'node:path';
import type { AppFiles } from '../../engine/app-files.js';
import type { EngineOptions } from '../../engine/options.js';
import { isSafePath } from '../../git/write-commit.js';
import { folderOf, isWorkflow } from '../../kits/paths.js';
import { MAX_FILE_BYTES } from '../../limits.js';

type Matcher = (path: string) => boolean;

export interface Refusal {
  note: string;
  /** The owner or the operator chose this, so the feature is whole without the file. */
  isChosen: boolean;
}

const LFS_POINTER = 'version https://git-lfs.github.com/spec/';

async function matcher(globs: readonly string[]): Promise<Matcher> {
  if (globs.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  return picomatch([...globs], { dot: true });
}

function lfsGlobs(attributesPath: string, text: string): string[] {
  const patterns = [...text.matchAll(/^([^#\s]\S*)[ \t].*\bfilter=lfs\b/gm)].map(([, pattern = '']) => pattern);
  return patterns.map((pattern) =>
    posix.join('.', folderOf(attributesPath), pattern.includes('/') ? '' : '**', pattern),
  );
}

/** Knows the paths that are listed and never written. */
export class WriteGuard {
  private folders: Set<string> | undefined;
  private spellings: Map<string, string> | undefined;

  private constructor(
    private readonly files: AppFiles,
    private readonly isProtected: Matcher,
    private readonly isInLfs: Matcher,
    private readonly workflowsWritable: boolean,
  ) {}

  static attributeFiles(files: AppFiles): string[] {
    return [...files.fullTree.keys()].filter((path) => path.endsWith('.gitattributes'));
  }

  /** The attribute files must be loaded. */
  static async read(files: AppFiles, { settings, workflowsWritable = true }: EngineOptions): Promise<WriteGuard> {
    const lfs = WriteGuard.attributeFiles(files).flatMap((path) =>
      lfsGlobs(path, files.bytesOf(files.fullTree.get(path))?.toString() ?? ''),
    );
    const globs = (settings.protect ?? []).map((glob) => glob.replace(/^\.?\/|\/$/g, '')).filter(Boolean);
    const [isProtected, isInLfs] = await Promise.all([
      matcher(globs.flatMap((glob) => [glob, `${glob}/**`])),
      matcher(lfs),
    ]);
    return new WriteGuard(files, isProtected, isInLfs, workflowsWritable);
  }

  refusal(path: string): Refusal | undefined {
    const fullPath = this.files.fullPath(path);
    if (this.isProtected(fullPath) || this.isProtected(path))
      return { note: 'The protect setting covers it.', isChosen: true };
    if (isWorkflow(fullPath) && !this.workflowsWritable) {
      return {
        note: 'The App has no permission to change workflow files. Apply this one with the CLI.',
        isChosen: true,
      };
    }
    const obstacle = this.obstacle(path, fullPath);
    return obstacle === undefined ? undefined : { note: `${obstacle}, so it is never written.`, isChosen: false };
  }

  private obstacle(path: string, fullPath: string): string | undefined {
    if (!isSafePath(path)) return 'Its path is not safe on every system';
    for (let part = fullPath; part !== ''; part = folderOf(part)) {
      const mode = this.files.fullTree.get(part)?.mode;
      if (mode === '120000') return `${part} is a symbolic link`;
      if (mode === '160000') return `${part} is a submodule`;
      if (mode !== undefined && part !== fullPath) return `${part} is a file where a folder is needed`;
    }
    const bytes = this.files.bytes(path);
    if (this.isInLfs(fullPath) || bytes?.toString('latin1', 0, LFS_POINTER.length) === LFS_POINTER)
      return 'It is kept in Git LFS';
    if (bytes && bytes.length > MAX_FILE_BYTES) return `It is larger than ${MAX_FILE_BYTES / 1024 / 1024} MB`;
    return this.files.has(path) ? undefined : this.clash(path);
  }

  private clash(path: string): string | undefined {
    this.spellings ??= new Map([...this.files.tree.keys()].map((known) => [known.toLowerCase(), known]));
    const twin = this.spellings.get(path.toLowerCase());
    if (twin !== undefined) return `Its name differs from ${twin} only in case`;
    return this.hasFolder(path) ? 'A folder has its name' : undefined;
  }

  hasFolder(path: string): boolean {
    if (!this.folders) {
      this.folders = new Set();
      for (const known of this.files.tree.keys()) {
        for (let folder = folderOf(known); folder !== '' && !this.folders.has(folder); folder = folderOf(folder)) {
          this.folders.add(folder);
        }
      }
    }
    return this.folders.has(path);
  }
}
