import type { ChangeFacts } from '../catalog/feature.js';
import type { LoggedCommit, LoggedFile } from '../git/history.js';
import { remember } from '../memo.js';
import { decodeText } from '../text/codec.js';
import type { ChiselRules } from './installer/chisel-script.js';
import type { Kit } from './kit.js';
import { withoutBolt } from './paths.js';

/** One state of one kit file. Its path never has the installer's bolt. */
export type Version = LoggedFile;

/** What one commit did to one file. */
export interface Step {
  file: KitFile;
  /** The commit's place in the history; 0 is the root. */
  commit: number;
  before: Version | null;
  after: Version | null;
}

/** A file's whole life in the kit, followed through renames. */
export interface KitFile {
  steps: Step[];
  /** Every path that it has had, newest first. */
  paths: string[];
}

export interface KitCommit {
  index: number;
  sha: string;
  date: string;
  subject: string;
  body: string;
  steps: Step[];
}

/** What is stored for one branch at one tip. */
export interface HistoryFacts {
  log: LoggedCommit[];
  /** By blob id: where its content lies, and its fingerprint as the installer leaves it by default. */
  blobs: Record<string, [start: number, end: number, fingerprint: string]>;
  /** Paths that never reach an installed app. */
  omitted: string[];
  chisel: ChiselRules;
  /** By the commit's place. */
  changes: ChangeFacts[];
  /** Names that other files can rely on without an import: the commit and path that declared each. */
  declarations: Record<string, [commit: number, path: string][]>;
  /** Packages that go on under another name. */
  successors: [old: string, successor: string][];
}

/** One branch of a kit: its first-parent commits and every version of every file, in memory. */
export class KitHistory {
  readonly commits: KitCommit[];
  readonly files: KitFile[] = [];
  private readonly byPath = new Map<string, KitFile[]>();
  private readonly texts = new Map<string, string | null>();

  constructor(
    readonly kit: Kit,
    readonly facts: HistoryFacts,
    private readonly contents: Buffer,
  ) {
    const omitted = new Set(facts.omitted);
    const current = new Map<string, KitFile>();
    const version = (file: LoggedFile | null): Version | null =>
      file && !omitted.has(file.path) ? { ...file, path: withoutBolt(file.path) } : null;
    this.commits = facts.log.map(({ changes, ...commit }, index) => {
      const pairs = changes.map(({ before, after }) => ({ before: version(before), after: version(after) }));
      return { ...commit, index, steps: pairs.flatMap((pair) => this.follow(current, index, pair) ?? []) };
    });
  }

  get tip(): string {
    return this.commits.at(-1)?.sha ?? '';
  }

  /** Undefined for a blob that the kit never had, and for lockfiles, which are never copied. */
  bytes(oid: string): Buffer | undefined {
    const place = this.facts.blobs[oid];
    return place && this.contents.subarray(place[0], place[1]);
  }

  /** Null for a binary file. */
  text(oid: string): string | null {
    return remember(this.texts, oid, () => {
      const bytes = this.bytes(oid);
      return bytes ? decodeText(bytes) : null;
    });
  }

  /** Every file that has had this path. */
  filesAt(path: string): readonly KitFile[] {
    return this.byPath.get(path) ?? [];
  }

  versionOf(path: string, commit: number): Version | null {
    const versions = this.filesAt(path).map((file) => versionAt(file, commit));
    return versions.find((version) => version?.path === path) ?? null;
  }

  private follow(current: Map<string, KitFile>, commit: number, change: Pick<Step, 'before' | 'after'>): Step | null {
    const { before, after } = change;
    const path = (before ?? after)?.path;
    if (path === undefined) return null;
    const file = current.get(path) ?? { steps: [], paths: [] };
    if (file.steps.length === 0) this.files.push(file);
    const newPath = after?.path ?? path;
    current.delete(path);
    current.set(newPath, file);
    if (!file.paths.includes(newPath)) remember(this.byPath, newPath, () => []).push(file);
    file.paths = [newPath, ...file.paths.filter((old) => old !== newPath)];
    const step = { file, commit, before, after };
    file.steps.push(step);
    return step;
  }
}

/** The file as that commit left it; null when it did not exist. */
export function versionAt(file: KitFile, commit: number): Version | null {
  return file.steps.findLast((step) => step.commit <= commit)?.after ?? null;
}

export function byCommit(steps: Iterable<Step>): Step[] {
  return [...new Set(steps)].sort((a, b) => a.commit - b.commit);
}

export function pathOf(step: Step): string {
  return (step.after ?? step.before)?.path ?? '';
}

export function isRename({ before, after }: Step): boolean {
  return before !== null && after !== null && before.path !== after.path;
}
