import type { AppFiles } from '../../engine/app-files.js';
import { looseName } from '../../kits/footprints.js';
import { type KitFile, type KitHistory, versionAt } from '../../kits/history.js';
import { baseName, folderOf, isScript, stemOf } from '../../kits/paths.js';
import { remember } from '../../memo.js';
import { resemblance, type WordPairs, wordPairs } from './resemblance.js';

const SAME_NAME_RESEMBLANCE = 0.4;
const OTHER_NAME_RESEMBLANCE = 0.6;
const NAMESAKES_READ = 4;
/** In a larger folder, only files that share a word of the name are read. */
const NEIGHBOURS_READ = 80;
const TRIVIAL_BYTES = 100;
const NOT_SOURCE = /^(\.|public\/|storage\/|docs?\/|lang\/|stubs\/)/;
const COMMON_NAMES = /^(index|layout|app|create|edit|show|list|utils|types?|main|header|footer|controller)$/;

export interface MovedFile {
  file: KitFile;
  path: string;
  /** The kit's path that it stands for. */
  kitPath: string;
}

export interface Moves {
  moved: MovedFile[];
  /** Files of the app's own that only have the name of a kit file. */
  namesakes: Map<KitFile, string>;
}

function languageOf(path: string): string {
  if (isScript(path)) return /\.(vue|svelte|[jt]sx)$/.test(path) ? 'component' : 'script';
  return path.endsWith('.blade.php') ? 'blade' : baseName(path).replace(/.*\./, '');
}

function plainStem(path: string): string {
  return stemOf(path).toLowerCase().replace(/[-_]/g, '');
}

/** A name that many files have only counts together with its folder's. */
function nameKey(path: string): string {
  const stem = plainStem(path);
  const side = path.startsWith('tests/') ? 'test' : 'source';
  return `${side} ${languageOf(path)} ${COMMON_NAMES.test(stem) ? plainStem(folderOf(path)) : ''} ${stem}`;
}

function sharedEnding(one: string, other: string): number {
  const [first = [], second = []] = [one, other].map((path) => folderOf(path).toLowerCase().split('/').reverse());
  const differing = first.findIndex((part, index) => part !== second[index]);
  return differing < 0 ? first.length : differing;
}

function areaOf(path: string): string {
  const parts = looseName(path).split('/');
  return `${parts.slice(0, parts[0] === 'resources' ? 2 : Math.min(2, parts.length - 1)).join('/')} ${languageOf(path)}`;
}

function groupBy(paths: readonly string[], key: (path: string) => string): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) remember(groups, key(path), () => []).push(path);
  return groups;
}

function nameWords(path: string): string[] {
  return stemOf(path)
    .split(/[-_]|(?=[A-Z])/)
    .map((word) => word.toLowerCase());
}

interface Guess extends MovedFile {
  by: 'content' | 'path' | 'name' | 'neighbour';
}

function guesses(
  history: KitHistory,
  files: AppFiles,
  missing: readonly KitFile[],
  free: string[],
  era: number,
): Guess[] {
  const byName = groupBy(free, nameKey);
  const byBlob = groupBy(free, (path) => files.entry(path)?.oid ?? '');
  let byArea: Map<string, string[]> | undefined;
  return missing.flatMap((file) => {
    const copies = file.steps.flatMap(({ after }): Guess[] => {
      if (!after || (history.bytes(after.oid)?.length ?? 0) < TRIVIAL_BYTES) return [];
      return (byBlob.get(after.oid) ?? []).map((path) => ({ file, path, kitPath: after.path, by: 'content' }));
    });
    const named = file.paths.flatMap((kitPath) =>
      (byName.get(nameKey(kitPath)) ?? [])
        .toSorted((a, b) => sharedEnding(b, kitPath) - sharedEnding(a, kitPath))
        .slice(0, NAMESAKES_READ)
        .map((path): Guess => ({ file, path, kitPath, by: looseName(path) === looseName(kitPath) ? 'path' : 'name' })),
    );
    const kitPath = versionAt(file, era)?.path;
    const changesLater = (file.steps.findLast(({ after }) => after)?.commit ?? 0) > era;
    if (copies.length > 0 || named.some(({ by }) => by === 'path') || kitPath === undefined || !changesLater) {
      return [...copies, ...named];
    }
    byArea ??= groupBy(free, areaOf);
    const area = byArea.get(areaOf(kitPath)) ?? [];
    const words = nameWords(kitPath);
    const near =
      area.length <= NEIGHBOURS_READ
        ? area
        : area.filter((path) => nameWords(path).some((word) => words.includes(word)));
    return [
      ...named,
      ...near.slice(0, NEIGHBOURS_READ).map((path): Guess => ({ file, path, kitPath, by: 'neighbour' })),
    ];
  });
}

/** Looks for kit files that are not where the kit has them: by content, by path, by name and by resemblance. */
export async function findMoves(
  history: KitHistory,
  files: AppFiles,
  search: { missing: readonly KitFile[]; claimed: ReadonlySet<string>; era: number },
): Promise<Moves> {
  const free = [...files.tree.keys()].filter((path) => !search.claimed.has(path) && !NOT_SOURCE.test(path));
  const missing = search.missing.filter(({ paths }) => /^(app|resources|routes|database|tests)\//.test(paths[0] ?? ''));
  const all = guesses(history, files, missing, free, search.era);
  await files.load(all.map(({ path }) => path));

  const pairs = new Map<string, WordPairs>();
  const pairsOf = (text: string | null): WordPairs => remember(pairs, text ?? '', () => wordPairs(text ?? ''));
  const score = ({ file, path, kitPath, by }: Guess): number => {
    if (by === 'path') return 3;
    if (by === 'content') return 2 + sharedEnding(path, kitPath) / 10 + Number(nameKey(path) === nameKey(kitPath)) / 2;
    const versions = [versionAt(file, search.era), file.steps.findLast(({ after }) => after)?.after];
    const own = pairsOf(files.text(path));
    const alike = Math.max(
      ...versions.map((version) => (version ? resemblance(own, pairsOf(history.text(version.oid))) : 0)),
    );
    if (by === 'neighbour') return alike >= OTHER_NAME_RESEMBLANCE ? alike : 0;
    const isInSameFolder = sharedEnding(path, kitPath) > 0 && areaOf(path) === areaOf(kitPath);
    return alike >= SAME_NAME_RESEMBLANCE || isInSameFolder ? 1 + alike * 0.9 : 0;
  };

  const moves: Moves = { moved: [], namesakes: new Map() };
  const taken = new Set<KitFile | string>();
  const ranked = all.map((guess) => ({ ...guess, score: score(guess) })).sort((a, b) => b.score - a.score);
  for (const { file, path, kitPath, by, score: value } of ranked) {
    if (taken.has(file) || taken.has(path)) continue;
    if (value > 0) {
      moves.moved.push({ file, path, kitPath });
      taken.add(file).add(path);
    } else if (by === 'name' && !moves.namesakes.has(file)) moves.namesakes.set(file, path);
  }
  return moves;
}
