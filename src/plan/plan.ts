import type { Feature, MajorBump } from '../catalog/feature.js';
import type { DetectedApp } from '../detect/detection.js';
import type { FileWrite } from '../git/write-commit.js';

export type FileStatus = 'new' | 'already-present' | 'differs' | 'deleted-upstream' | 'lockfile';
export type FileReason = 'added' | 'moved' | 'needs-earlier' | 'removed' | 'untouched' | 'customized';
export type FileAction = 'apply' | 'ask' | 'skip';
export type FeatureState = 'present' | 'not-applicable' | 'automatic' | 'needs-ticks' | 'needs-hand' | 'blocked';

/** The change to one path. Pass `from` and `to` to `unifiedDiff` to show it. */
export interface FileEdit {
  path: string;
  /** Null when the file is created. */
  from: Buffer | null;
  /** Null when the file is deleted. */
  to: Buffer | null;
  mode: FileWrite['mode'];
}

export interface PlannedFile {
  /** From the repository's top. */
  path: string;
  upstreamPath: string;
  status: FileStatus;
  reason: FileReason | null;
  /** `apply` needs no yes of its own, but may wait. `ask` belongs to `item`. */
  action: FileAction;
  /** Why it is skipped or asked, in plain text. */
  note: string | null;
  item: string | null;
  /** Items that must be settled before this file is written, directly or through other files. */
  waitsFor: string[];
  /** What an `apply` file writes. */
  edits: FileEdit[];
  /** Upstream changed this file again later; those edits are left out. */
  editedLater: boolean;
}

/**
 * - `merge`: the change fits a customized file (or an untouched one, under `untouched: ask`).
 * - `moved`: the same, on a file that the owner moved.
 * - `partial`: the hunks that fit and stand alone; a `hand` item on the same path shows the rest.
 * - `earlier`: the earlier kit changes that the feature needs, with the feature's files that build on them.
 * - `adopt`: the app has its own equivalent, and the whole feature waits for this.
 * - `hand`: nothing can be written; the owner merges it, keeps their file or takes upstream's.
 */
export type ItemKind =
  'adopt' | 'earlier' | 'merge' | 'moved' | 'partial' | 'rename' | 'delete' | 'migration' | 'manifest' | 'hand';

/** One manifest key that the feature changed. Values are JSON text; null is absent. */
export interface ManifestKeyChange {
  key: string[];
  upstreamBefore: string | null;
  upstreamAfter: string | null;
  yours: string | null;
  /** False when the owner's value stands, with the reason in `note`. */
  applied: boolean;
  note: string | null;
}

/** One question to the owner: a box in a pull request, a prompt in the terminal. */
export interface Item {
  /** Unique in its plan and the same on every base, such as `file:package.json`, `hand:<path>`, `earlier`, `adopt`. */
  id: string;
  kind: ItemKind;
  /** The file that it is about; null for `adopt` and `earlier`. */
  path: string | null;
  /** One plain-text sentence that says what a yes does, without the path. */
  summary: string;
  /** A yes loses none of the owner's text, so `--accept-clean` and the tick-all box give it. Never a `hand` item. */
  lossless: boolean;
  /** Exactly what a yes writes. */
  edits: FileEdit[];
  /** For `hand`: upstream's change, to show and never to write. */
  upstreamChange: FileEdit | null;
  /** What the choice `take` writes: the feature's whole file over the owner's. Null where that is not on offer. */
  take: FileEdit[] | null;
  /** Changes whenever `edits`, `upstreamChange` or the owner's file does. 12 hex digits. */
  fingerprint: string;
  /** Other items that must be settled before this one is written. */
  waitsFor: string[];
  /** For `manifest`. */
  keys: ManifestKeyChange[];
  /** For `earlier`: the kit changes that come along, oldest first, and the files taken from each. */
  brings: { id: string; title: string; commit: string; paths: string[] }[];
}

/** What one feature would do to one commit of the app. */
export interface FeaturePlan {
  app: DetectedApp;
  feature: Feature;
  state: FeatureState;
  /** When set, the feature gets this plain-text answer and no branch: present, not applicable, blocked or too large. */
  answer: string | null;
  blockedBy: MajorBump[];
  files: PlannedFile[];
  items: Item[];
  /** Changed defaults that can hurt production, and the like. Show them before any box. */
  warnings: string[];
  /** The app's own files and packages that seem to do what the feature does. Catch-up leaves such a feature out. */
  equivalents?: string[];
  /** Nothing in the app would use the feature's new files. Catch-up leaves it out too. */
  hasNoPlace?: boolean;
  large: boolean;
  touchesManifest: boolean;
}

/**
 * - `accept`: write the item's edits. On a `hand` item: the owner has merged it, so what waits for it may go.
 * - `take`: write the item's `take`.
 * - `keep`: the owner's file stays, and what needs the change goes on waiting. The same as no decision, but recorded.
 */
export type Choice = 'accept' | 'take' | 'keep';

export interface Decision {
  choice: Choice;
  /** The item's fingerprint as the owner saw it. */
  fingerprint: string;
  /** For `accept` on an item with a path: the owner's own result, to commit with the feature. */
  content?: Buffer;
}

/** By item id. */
export type Decisions = Readonly<Record<string, Decision>>;

/** A plan with decisions worked in. Every list holds repository paths, except `stale`. */
export interface Resolution {
  writes: FileWrite[];
  added: string[];
  /** Untouched files brought up to the feature, and files taken whole. */
  tookUpstream: string[];
  /** Customized files and manifests changed after a yes, or by hand. */
  merged: string[];
  deleted: string[];
  /** Asked and not answered with a yes, or waiting. */
  kept: string[];
  /** Files and accepted items that are held back, with the ids of the items that they wait for. */
  waiting: { path: string; waitsFor: string[] }[];
  /** Ids of items whose decision was made on another diff, and so was ignored. */
  stale: string[];
  /** The written manifests, whose lockfiles may now be out of date. */
  manifests: string[];
  /** Nothing of the feature is left to decide or to wait. */
  complete: boolean;
}
