import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { isSafePath } from '../../git/write-commit.js';
import { KITS, VARIANTS } from '../../kits/kit.js';

const MARKER_FORMAT = 1;
const MARKER = /^<!-- upgrade-kit:(\d+) ([\w-]+) -->/m;
const MAX_MARKER_BYTES = 256 * 1024;

const sha = z.string().regex(/^[0-9a-f]{40}$/);
const featureId = z.string().regex(/^[a-z0-9][a-z0-9-]*$/);
export const boxKeys = z.array(z.string().regex(/^[\w.-]+$/));
const featureRef = z.object({ id: featureId, commits: z.array(sha).min(1) });

const lockfileReport = z.object({
  manifest: z.string(),
  lockfile: z.string().nullable(),
  outcome: z.string(),
  message: z.string(),
  command: z.string().nullable(),
  output: z.string().nullable(),
});

const checks = z.object({
  result: z.enum(['PENDING', 'PASS', 'REGRESSED', 'NO-CHECKS', 'SKIPPED']),
  summary: z.string(),
  regressed: z.array(z.string()),
  checks: z.array(
    z.object({
      name: z.string(),
      outcome: z.string(),
      note: z.string(),
      output: z.string().nullable(),
      url: z.string().nullable(),
    }),
  ),
});

const editable = z.object({
  /** How often we have rewritten the post. */
  revision: z.number().int().nonnegative().optional(),
  /** The post's `updated_at` as we read it before each of the last rewrites. It shows up an edit that we overwrote. */
  readAt: z.array(z.string()).optional(),
});

const app = z.object({
  root: z.string().refine((root) => root === '.' || isSafePath(root)),
  kit: z.enum(KITS),
  variant: z.enum(VARIANTS),
});

const ciSettings = z.object({ timeout: z.number().positive().optional(), ignore: z.array(z.string()).optional() });

const pullMarker = editable.extend({
  kind: z.literal('pull'),
  /** A feature's id, or `catch-up`. */
  id: featureId,
  app,
  features: z.array(featureRef).min(1),
  /** Names the comment or tick that asked for it, so that a second attempt knows the pull request for its own. */
  request: z.string(),
  /** When it was asked for. All our commits carry this date, so building them again gives the same ids. */
  date: z.iso.datetime(),
  branch: z.string(),
  baseBranch: z.string(),
  /** The base branch that the settings named when we last looked. A person may have chosen another. */
  target: z.string(),
  /** The commit that the diffs were planned on. */
  base: sha,
  /** The commit whose checks are the baseline. It differs from `base` once a person merges the base branch in. */
  baseline: sha,
  head: sha,
  pushedAt: z.iso.datetime(),
  /** The commit of each feature that has one on the branch. */
  commits: z.record(featureId, sha),
  /** Someone else has pushed to the branch. */
  shared: z.boolean(),
  /** The branch changes no file yet. */
  empty: z.boolean(),
  /** The boxes that the branch reflects. */
  ticked: boxKeys,
  /** The boxes that the tick-all box stands for. */
  lossless: boxKeys,
  /** The boxes that lost a tick because their diff changed. */
  askedAgain: boxKeys,
  /** Why we made it a draft. */
  draft: z.enum(['empty', 'regressed']).nullable(),
  lockfiles: z.object({ inputs: z.string(), reports: z.array(lockfileReport) }).nullable(),
  /** A digest of the verdict that the body shows. */
  verdict: z.string(),
  /** As much of the `checks` setting as a verdict needs, so that it needs no clone. Never a command. */
  ci: z.union([z.literal('off'), ciSettings]),
  /** The result of running the app's checks on `head` ourselves. */
  sandboxed: checks.nullable(),
});

const replyMarker = editable.extend({
  kind: z.literal('reply'),
  /** The id of the comment that holds the command. */
  to: z.number(),
  state: z.enum(['working', 'answered', 'denied', 'limited']),
  window: z.union([z.number().int().positive(), z.literal('all')]).optional(),
});

const catalogMarker = editable.extend({
  kind: z.literal('catalog'),
  /** What the catalog was made from. While these stand, it is up to date. */
  head: sha,
  base: z.object({ branch: z.string(), head: sha }).nullable(),
  upstream: z.object({ kit: z.enum(KITS), variant: z.enum(VARIANTS), tip: sha }).nullable(),
  pulls: z.string(),
  /** The features that the owner has been told of. Null until the first real catalog. */
  known: z.array(featureId).nullable(),
});

const noticeMarker = editable.extend({ kind: z.literal('notice'), key: z.string() });

const markerSchema = z.discriminatedUnion('kind', [pullMarker, replyMarker, catalogMarker, noticeMarker]);

export type Marker = z.infer<typeof markerSchema>;
export type MarkerOf<Kind extends Marker['kind']> = Extract<Marker, { kind: Kind }>;
export type PullMarker = MarkerOf<'pull'>;
export type FeatureRef = z.infer<typeof featureRef>;
export type ShownChecks = z.infer<typeof checks>;
export type ShownLockfile = z.infer<typeof lockfileReport>;

export function hasMarker(body: string | null | undefined): boolean {
  return MARKER.test(body ?? '');
}

/** Anyone who can edit a body can edit its marker. One that is damaged, or of a later format, reads as null. */
export function readMarker(body: string | null | undefined): Marker | null {
  const [, format, data] = MARKER.exec(body ?? '') ?? [];
  if (Number(format) !== MARKER_FORMAT || data === undefined) return null;
  try {
    const json = inflateRawSync(Buffer.from(data, 'base64url'), { maxOutputLength: MAX_MARKER_BYTES });
    return markerSchema.parse(JSON.parse(json.toString()));
  } catch {
    return null;
  }
}

/** The text under this marker, in place of any that it had. */
export function withMarker(marker: Marker, text: string): string {
  const data = deflateRawSync(JSON.stringify(marker)).toString('base64url');
  return `<!-- upgrade-kit:${MARKER_FORMAT} ${data} -->\n\n${withoutMarker(text)}`;
}

export function withoutMarker(body: string): string {
  return body.replace(MARKER, '').replaceAll('\r\n', '\n').trim();
}
