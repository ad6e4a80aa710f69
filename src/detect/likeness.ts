import type { Tree } from '../git/repository.js';
import { type Footprint, type Footprints, isTelling, looseName, shortBlob } from '../kits/footprints.js';

/** An app's files in the terms of a footprint. */
export interface Traces {
  blobs: ReadonlySet<string>;
  paths: ReadonlySet<string>;
}

export function tracesOf(tree: Tree): Traces {
  const paths = [...tree.keys()].filter(isTelling);
  return { blobs: new Set([...tree.values()].map(({ oid }) => shortBlob(oid))), paths: new Set(paths.map(looseName)) };
}

export interface Likeness {
  /** Files that are byte for byte the kit's. */
  blobs: number;
  /** Files that have one of the kit's paths. */
  paths: number;
}

export function likeness(traces: Traces, footprint: Pick<Footprint, 'blobs' | 'paths'>): Likeness {
  return {
    blobs: footprint.blobs.filter((blob) => traces.blobs.has(blob)).length,
    paths: footprint.paths.filter((path) => traces.paths.has(path)).length,
  };
}

/** What the chosen branches have had, and none of the others. */
export function uniqueTo(
  footprints: Footprints,
  isChosen: (variant: string) => boolean,
): Pick<Footprint, 'blobs' | 'paths'> {
  const unique = (part: 'blobs' | 'paths'): string[] => {
    const of = (chosen: boolean): Set<string> =>
      new Set(
        Object.entries(footprints).flatMap(([variant, footprint]) =>
          isChosen(variant) === chosen ? footprint[part] : [],
        ),
      );
    const others = of(false);
    return [...of(true)].filter((entry) => !others.has(entry));
  };
  return { blobs: unique('blobs'), paths: unique('paths') };
}
