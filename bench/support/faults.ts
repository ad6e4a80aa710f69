import type { Repository } from '../../src/git/repository.js';
import type { FileWrite } from '../../src/git/write-commit.js';
import type { KitHistory } from '../../src/kits/history.js';
import { remember } from '../../src/memo.js';
import { isSource, type Sources, unresolved } from './unresolved.js';

export interface Fault {
  kind: (typeof FAULT_KINDS)[number];
  detail: string;
}

export const FAULT_KINDS = [
  'crash',
  'customized file changed',
  'removed file restored',
  'duplicate',
  'installer leftover',
  'new unresolved import',
  'class in the wrong file',
] as const;

const LEFTOVER =
  /@chisel-|install:features|rename_livewire_files|chisel(-paths)?\.php$|InstallFeaturesCommand|^README\.md$/;

function plainName(path: string): string {
  return path
    .replace(/.*\/(⚡|\d{4}_\d\d_\d\d_\d{6}_)?/, '')
    .replace(/\.ts(x?)$/, '.js$1')
    .toLowerCase();
}

/** The autoloader finds a class by its namespace and name. */
function isMisplaced(path: string, text: string): boolean {
  const namespace = /^namespace App([\w\\]*);/m.exec(text)?.[1];
  const name = /^(?:final |abstract |readonly )*(?:class|trait|enum|interface) (\w+)/m.exec(text)?.[1];
  return namespace !== undefined && name !== undefined && path !== `app${namespace.replaceAll('\\', '/')}/${name}.php`;
}

function wordCounts(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const word of text.match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

/** Judges what a plan writes by the app's files and history and the kit's blobs, without the planner's help. */
export class Inspector {
  private readonly brokenBefore: Set<string>;
  private readonly kitTexts = new Map<string, boolean>();

  private constructor(
    private readonly history: KitHistory,
    private readonly prefix: string,
    private readonly sources: Sources,
    private readonly everHad: ReadonlySet<string>,
  ) {
    this.brokenBefore = unresolved(sources);
  }

  static async open(repository: Repository, commit: string, root: string, history: KitHistory): Promise<Inspector> {
    const prefix = root === '.' ? '' : `${root}/`;
    const files = [...(await repository.readTree(commit))].flatMap(([path, { oid }]) =>
      path.startsWith(prefix) ? [{ path: path.slice(prefix.length), oid }] : [],
    );
    const isRead = (path: string): boolean => isSource(path) || history.filesAt(path).length > 0;
    const blobs = await repository.readBlobs(files.filter(({ path }) => isRead(path)).map(({ oid }) => oid));
    const sources = new Map(files.map(({ path, oid }) => [path, blobs.get(oid)?.toString() ?? '']));
    const log = await repository.run(['log', '--format=', '--name-only', '-z', '--no-renames', commit]);
    return new Inspector(history, prefix, sources, new Set(log.toString().split('\0')));
  }

  /** After a yes, a customized file may change. */
  inspect(writes: readonly FileWrite[], options: { hasYes: boolean }): Fault[] {
    const after = new Map(this.sources);
    const faults: Fault[] = [];
    const local = writes.map(({ path, content }) => ({
      path: path.slice(this.prefix.length),
      text: content?.toString(),
    }));
    for (const { path, text } of local) text === undefined ? after.delete(path) : after.set(path, text);
    for (const { path, text } of local) {
      const old = this.sources.get(path);
      const note = (kind: Fault['kind'], isFault: boolean): void =>
        void (isFault && faults.push({ kind, detail: path }));
      note('customized file changed', old !== undefined && !options.hasYes && !this.isKitText(path, old));
      if (text === undefined) continue;
      note('installer leftover', LEFTOVER.test(path) || (LEFTOVER.test(text) && !LEFTOVER.test(old ?? '')));
      note('removed file restored', old === undefined && this.everHad.has(this.prefix + path));
      note('class in the wrong file', isMisplaced(path, text) && !isMisplaced(path, old ?? ''));
      note('duplicate', old === undefined && this.hasTwin(path, after));
    }
    const removesSomething = local.some(
      ({ path, text }) => text === undefined || /\.[jt]sx?$|package\.json/.test(path),
    );
    const broken = unresolved(after, removesSomething ? undefined : local.map(({ path }) => path));
    for (const detail of broken)
      if (!this.brokenBefore.has(detail)) faults.push({ kind: 'new unresolved import', detail });
    return faults;
  }

  /** A file of the app's with the same name, where the kit never had one. */
  private hasTwin(path: string, after: Sources): boolean {
    const name = plainName(path);
    const isTwin = (other: string): boolean =>
      plainName(other) === name && after.has(other) && this.history.filesAt(other).length === 0;
    return (
      !/^(index|layout)\./.test(name) &&
      [...this.sources.keys()].some((other) => /^(app|resources|database)\//.test(other) && isTwin(other))
    );
  }

  /** Every word of it is in one of the kit's versions of the file, which has no others apart from the installer's blocks. */
  private isKitText(path: string, text: string): boolean {
    return remember(this.kitTexts, path, () => {
      const own = wordCounts(text.replaceAll('vendor/bin/pest', 'vendor/bin/phpunit'));
      const versions = this.history
        .filesAt(path.replace('⚡', ''))
        .flatMap(({ steps }) => steps.flatMap(({ after }) => after ?? []));
      return versions.some(({ oid }) => {
        const kitText = this.history.bytes(oid)?.toString() ?? '';
        const words = wordCounts(kitText);
        const isWithin = [...own].every(([word, count]) => count <= (words.get(word) ?? 0));
        return isWithin && (kitText.includes('@chisel-') || words.size === own.size);
      });
    });
  }
}
