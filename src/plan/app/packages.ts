import type { AppFiles } from '../../engine/app-files.js';
import type { PackageNeed } from '../../imports/need.js';
import { declaredMajor, FRAMEWORKS, type FrameworkMajor, frameworkOf } from '../../manifests/frameworks.js';
import { type JsonObject, type ManifestName, parseManifest, requirementOf } from '../../manifests/json.js';
import { lockedVersion, lowestVersion, startsLower } from '../../manifests/versions.js';
import { remember } from '../../memo.js';

export const LOCKFILES: Readonly<Record<ManifestName, readonly string[]>> = {
  'composer.json': ['composer.lock'],
  'package.json': ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'],
};

/** The packages that an app asks for, and the versions that it runs. */
export class Packages {
  private readonly manifests: Record<ManifestName, JsonObject | null>;
  private readonly locked = new Map<string, string | null>();

  constructor(private readonly files: AppFiles) {
    this.manifests = {
      'composer.json': parseManifest(files.text('composer.json')),
      'package.json': parseManifest(files.text('package.json')),
    };
  }

  manifest(name: ManifestName): JsonObject | null {
    return this.manifests[name];
  }

  requires(manifest: ManifestName, name: string): boolean {
    return requirementOf(this.manifests[manifest], name) !== undefined;
  }

  /** Undefined when the app does not use the framework, or its version cannot be told. */
  majorOf(framework: string): number | undefined {
    const majors = FRAMEWORKS.filter(({ name }) => name === framework).flatMap((entry) => {
      const versions = entry.packages.flatMap((name) => this.lockedVersion(entry.manifest, name) ?? []);
      const locked = versions.flatMap((version) => lowestVersion(version)?.major ?? []);
      const declared = declaredMajor(entry, this.manifests[entry.manifest]);
      const known = [...locked, ...(declared === undefined ? [] : [declared])];
      return known.length > 0 ? [Math.max(...known)] : [];
    });
    return majors.length > 0 ? Math.min(...majors) : undefined;
  }

  /** The framework major that a version of this package belongs to, when the app is not on it yet. */
  missingMajor(name: string, version: string | undefined): FrameworkMajor | undefined {
    const framework = frameworkOf(name)?.name;
    const major = version === undefined ? undefined : lowestVersion(version)?.major;
    if (framework === undefined || major === undefined) return undefined;
    return (this.majorOf(framework) ?? major) < major ? { framework, major } : undefined;
  }

  /** Without a lockfile, an install takes the newest version of the major that the manifest names. */
  meets({ manifest, name, minimum }: PackageNeed, declared = this.manifests[manifest]): boolean {
    const constraint = requirementOf(declared, name)?.constraint;
    const locked = this.lockedVersion(manifest, name);
    if (constraint === undefined) {
      // PHP can use a package that another one brought in. In JavaScript that depends on the package manager.
      const isThere =
        manifest === 'composer.json' &&
        (locked !== null || (name === 'livewire/livewire' && this.majorOf('Livewire') !== undefined));
      return isThere && (minimum === undefined || (locked !== null && !startsLower(locked, minimum)));
    }
    if (minimum === undefined) return true;
    if (locked !== null)
      return !startsLower(locked, minimum) || (lowestVersion(constraint) !== null && !startsLower(constraint, minimum));
    return (lowestVersion(constraint)?.major ?? Number.POSITIVE_INFINITY) >= (lowestVersion(minimum)?.major ?? 0);
  }

  private lockedVersion(manifest: ManifestName, name: string): string | null {
    return remember(this.locked, `${manifest} ${name}`, () => {
      const versions = LOCKFILES[manifest].map((path) => lockedVersion(this.files.text(path) ?? '', name));
      return versions.find(Boolean) ?? null;
    });
  }
}
