import type { FrameworkMajor } from '../manifests/frameworks.js';

export type FeatureKind = 'feature' | 'fix' | 'maintenance' | 'major';

/** A framework's step to a new major version, which Laravel Boost does and we do not. */
export interface MajorBump {
  /** Such as "Inertia 3". */
  name: string;
  /** What to do, in plain text, with the Boost command where there is one. */
  advice: string;
}

/** One kit change, or the Maintenance bucket. Titles come from upstream: escape them before showing them. */
export interface Feature {
  /** Lower-case letters, digits and dashes; stable while upstream grows. */
  id: string;
  title: string;
  kind: FeatureKind;
  aliases: string[];
  /** Full kit commit ids, oldest first. Only the Maintenance bucket has more than one. */
  commits: string[];
  /** The newest commit's day, as YYYY-MM-DD. */
  date: string;
  url: string;
  /** The number of the kit's own pull request. */
  pullRequest: number | null;
  notes: string[];
  /** Later fixes that repair this change. Each is a feature of its own. */
  followUps: { id: string; title: string }[];
  /** For kind `major`: what it bumps. */
  bumps: MajorBump[];
}

export type NameMatch =
  | { outcome: 'found'; feature: Feature }
  | { outcome: 'ambiguous'; candidates: Feature[] }
  | { outcome: 'unknown'; nearest: Feature[] };

/** What a kit commit is, judged from the kit alone. */
export interface ChangeFacts {
  title: string;
  kind: FeatureKind;
  pullRequest: number | null;
  bumps: FrameworkMajor[];
  /** The place of the later commit by which all of this one was undone. */
  undoneBy: number | null;
  /** The place of the change that this fix repairs. */
  repairs: number | null;
  /** Words by which an app's own version of the feature would be known. */
  concepts: string[];
}
