import type { Conventions, Project } from '../../imports/need.js';
import { type KitFile, type KitHistory, type Version, versionAt } from '../../kits/history.js';
import { renderInstalled } from '../../kits/installer/render.js';
import { isWorkflow } from '../../kits/paths.js';
import { remember } from '../../memo.js';
import type { Merger } from '../merger.js';
import type { Layout } from './layout.js';
import type { Profile } from './profile.js';
import { type Relocation, relocate } from './relocate.js';

const NOTHING: ReadonlySet<string> = new Set();
const TWO_FACTOR_PROPERTY = /^ \* @property .* \$two_factor_\w+\n/gm;

/** The kit's files as they would be in this app: after its installer's work, and following its owner's moves. */
export class InstalledKit {
  private readonly texts = new Map<string, string | null>();
  private readonly relocation: Relocation;

  constructor(
    private readonly history: KitHistory,
    private readonly layout: Layout,
    private readonly profile: Profile,
    conventions: Conventions,
    private readonly merger: Merger,
  ) {
    const pathInApp = (kitPath: string): string | undefined => {
      const files = history.filesAt(kitPath);
      const file = files.find((candidate) => layout.placeOf(candidate)?.kitPath === kitPath) ?? files.at(-1);
      const version = file?.steps.findLast(({ after }) => after?.path === kitPath)?.after;
      return file && version ? layout.pathOf(file, version) : undefined;
    };
    this.relocation = { conventions, pathInApp };
  }

  /** Whether some imports are rewritten to match what the owner moved or swapped. */
  get followsOwner(): boolean {
    return this.layout.hasMoves || this.profile.swaps.length > 0;
  }

  /** Null for a binary file. */
  text(file: KitFile, version: Version): string | null {
    return remember(this.texts, `${version.oid} ${version.path}`, () => {
      const text = this.textWithout(version, this.profile.declined);
      if (text === null) return null;
      if (this.profile.usesPest && isWorkflow(version.path))
        return text.replaceAll('vendor/bin/phpunit', 'vendor/bin/pest');
      const swapped = this.profile.swaps.reduce(
        (result, [old, own]) => result.replaceAll(`'${old}'`, `'${own}'`),
        this.profile.lacksTwoFactorColumns ? text.replace(TWO_FACTOR_PROPERTY, '') : text,
      );
      if (!this.layout.hasMoves) return swapped;
      return relocate(swapped, { kit: version.path, app: this.layout.pathOf(file, version) }, this.relocation);
    });
  }

  textWithout(version: Version, declined: ReadonlySet<string>): string | null {
    const text = this.history.text(version.oid);
    return text === null ? null : renderInstalled(version.path, text, declined, this.history.facts.chisel);
  }

  /** With every feature kept, or as rendered for this app: an owner may turn a feature off and leave its code. */
  hasFingerprint(file: KitFile, version: Version, fingerprint: string): boolean {
    if (this.history.facts.blobs[version.oid]?.[2] === fingerprint) return true;
    if (this.profile.declined.size === 0 && !this.followsOwner && !isWorkflow(version.path)) return false;
    const text = this.text(file, version);
    if (text === null || text === this.history.text(version.oid) || text === this.textWithout(version, NOTHING))
      return false;
    return this.merger.fingerprint(version.path, text) === fingerprint;
  }

  /** The kit file that one commit has at this path of the app. */
  fileAt(path: string, commit: number): { file: KitFile; version: Version } | undefined {
    for (const file of [...this.layout.filesFor(path), ...this.history.filesAt(path)]) {
      const version = versionAt(file, commit);
      if (version && (version.path === path || this.layout.pathOf(file, version) === path)) return { file, version };
    }
    return undefined;
  }

  at(commit: number): Project {
    return {
      has: (path) => this.fileAt(path, commit) !== undefined,
      text: (path) => {
        const found = this.fileAt(path, commit);
        return found ? this.text(found.file, found.version) : null;
      },
    };
  }
}
