import type { AppFiles } from '../../engine/app-files.js';
import { type KitFile, type KitHistory, type Version, versionAt } from '../../kits/history.js';
import { BOLT, baseName, folderOf, isMigration, migrationName, withBolt, withoutBolt } from '../../kits/paths.js';
import { remember } from '../../memo.js';
import { findMoves, type Moves } from './moves.js';

/** Where the app has a kit file. */
export interface Place {
  path: string;
  kitPath: string;
  /** By the owner. A bolt in the name or another timestamp on a migration is no move. */
  isMoved: boolean;
}

const SINGLE_FILE_COMPONENT = /^use Livewire\\Component;/m;

function sameName(path: string): string {
  return isMigration(path) ? `database/migrations/${migrationName(path)}` : withoutBolt(path);
}

/** The kit's files that the app has under one of their own names. */
export function placeByName(history: KitHistory, files: AppFiles, era: number): Map<KitFile, Place> {
  const respelled = [...files.tree.keys()].filter((path) => path.includes(BOLT) || isMigration(path));
  const spellings = new Map(respelled.map((path) => [sameName(path), path]));
  const places = new Map<KitFile, Place>();
  const claimed = new Set<string>();
  const claim = (file: KitFile, kitPath: string): void => {
    const path = files.has(kitPath) ? kitPath : spellings.get(sameName(kitPath));
    if (path === undefined || claimed.has(path) || places.has(file)) return;
    places.set(file, { path, kitPath, isMoved: false });
    claimed.add(path);
  };
  // Two kit files can have had one path in turn. The one that is still there, or was there in the app's era, goes first.
  const isCurrent = (file: KitFile): boolean => Boolean(file.steps.at(-1)?.after);
  const order = history.files.toSorted((a, b) => Number(isCurrent(b)) - Number(isCurrent(a)));
  for (const file of order) {
    const then = versionAt(file, era)?.path;
    for (const path of then ? file.paths.slice(0, file.paths.indexOf(then) + 1) : []) claim(file, path);
  }
  for (const file of order) for (const path of file.paths) claim(file, path);
  return places;
}

/** Where the app keeps each of the kit's files, and where a new one belongs. */
export class Layout {
  readonly hasMoves: boolean;
  private readonly byAppPath = new Map<string, KitFile[]>();
  private readonly folders = new Map<string, string>();
  private readonly usesBolts: boolean;

  private constructor(
    private readonly history: KitHistory,
    private readonly places: ReadonlyMap<KitFile, Place>,
    private readonly namesakes: Moves['namesakes'],
    files: AppFiles,
  ) {
    this.hasMoves = [...places.values()].some(({ isMoved }) => isMoved);
    this.learnFolders();
    const hasPlainComponent = [...places.values()].some(
      ({ path }) =>
        !path.includes(BOLT) && path.endsWith('.blade.php') && SINGLE_FILE_COMPONENT.test(files.text(path) ?? ''),
    );
    const installerAddsThem = history.facts.omitted.includes('rename_livewire_files.php');
    this.usesBolts =
      [...files.tree.keys()].some((path) => path.includes(BOLT)) || (installerAddsThem && !hasPlainComponent);
    for (const file of history.files) {
      const versions = file.paths.flatMap(
        (path) => file.steps.findLast(({ after }) => after?.path === path)?.after ?? [],
      );
      const paths = [...versions.map((version) => this.destination(version)), places.get(file)?.path ?? []].flat();
      for (const path of new Set(paths)) remember(this.byAppPath, path, () => []).push(file);
    }
  }

  static async read(history: KitHistory, files: AppFiles, places: Map<KitFile, Place>, era: number): Promise<Layout> {
    const claimed = new Set([...places.values()].map(({ path }) => path));
    const missing = history.files.filter((file) => !places.has(file));
    const { moved, namesakes } = await findMoves(history, files, { missing, claimed, era });
    const all = new Map(places);
    for (const { file, path, kitPath } of moved) all.set(file, { path, kitPath, isMoved: true });
    return new Layout(history, all, namesakes, files);
  }

  get paths(): string[] {
    return [...this.places.values()].map(({ path }) => path);
  }

  placeOf(file: KitFile): Place | undefined {
    return this.places.get(file);
  }

  namesakeOf(file: KitFile): string | undefined {
    return this.namesakes.get(file);
  }

  /** The kit files that this path of the app holds, or would hold. */
  filesFor(path: string): readonly KitFile[] {
    return this.byAppPath.get(path) ?? [];
  }

  fileAt(path: string): KitFile | undefined {
    return this.filesFor(path).find((file) => this.places.get(file)?.path === path);
  }

  /** This version's path in the app: where the app has it, unless the kit has renamed it since. */
  pathOf(file: KitFile, version: Version): string {
    const place = this.places.get(file);
    return place && (place.kitPath === version.path || isMigration(version.path))
      ? place.path
      : this.destination(version);
  }

  destination(version: Version): string {
    const path = this.inOwnFolder(version.path);
    const isComponent = path.endsWith('.blade.php') && SINGLE_FILE_COMPONENT.test(this.history.text(version.oid) ?? '');
    return this.usesBolts && isComponent ? withBolt(path) : path;
  }

  /** Whether the owner turned the kit's TypeScript files beside this one into JavaScript. */
  isConvertedFolder(kitPath: string): boolean {
    const neighbours = [...this.places.values()].filter(
      (place) => folderOf(place.kitPath) === folderOf(kitPath) && /\.tsx?$/.test(place.kitPath),
    );
    return neighbours.filter(({ path }) => /\.jsx?$/.test(path)).length * 2 > neighbours.length;
  }

  private inOwnFolder(path: string): string {
    for (let folder = folderOf(path); folder !== ''; folder = folderOf(folder)) {
      const own = this.folders.get(folder);
      if (own !== undefined) return own + path.slice(folder.length);
    }
    return path;
  }

  /** A kit folder has moved when most of its files are in one other folder. */
  private learnFolders(): void {
    const votes = new Map<string, string[]>();
    for (const { path, kitPath } of this.hasMoves ? this.places.values() : []) {
      let [kit, own] = [folderOf(kitPath), folderOf(path)];
      for (; kit !== '' && own !== ''; [kit, own] = [folderOf(kit), folderOf(own)]) {
        remember(votes, kit, () => []).push(own);
        if (baseName(kit).toLowerCase() !== baseName(own).toLowerCase()) break;
      }
    }
    for (const [kit, owns] of votes) {
      const winner = [...new Set(owns)].find((own) => owns.filter((other) => other === own).length * 2 > owns.length);
      const isRecased = winner?.toLowerCase() === kit.toLowerCase();
      if (winner !== undefined && (owns.length > 1 || isRecased || this.folders.get(folderOf(kit)) !== folderOf(kit))) {
        this.folders.set(kit, winner);
      }
    }
  }
}
