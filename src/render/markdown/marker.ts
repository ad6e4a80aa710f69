import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { KITS, VARIANTS } from '../../kits/kit.js';

const MARKER_FORMAT = 1;
const MARKER = /^<!-- upgrade-kit:(\d+) ([\w-]+) -->/m;
const MAX_MARKER_BYTES = 256 * 1024;

const sha = z.string().regex(/^[0-9a-f]{40}$/);
const featureId = z.string().regex(/^[a-z0-9][a-z0-9-]*$/);
const boxKeys = z.array(z.string().regex(/^[\w.-]+$/));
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

/** `readAt` is the post's `updated_at` when we last read it before writing. It shows up an edit that we overwrote. */
const editable = z.object({ readAt: z.string().optional() });

const pullMarker = editable.extend({
  kind: z.literal('pull'),
  /** A feature's id, or `catch-up`. */
  id: featureId,
  features: z.array(featureRef).min(1),
  /** The ids of the features that have a commit on the branch. */
  included: z.array(featureId),
  branch: z.string(),
  /** When it was asked for. All our commits carry this date, so building them again gives the same ids. */
  date: z.iso.datetime(),
  /** The base branch that the settings named when we last looked. */
  target: z.string(),
  base: sha,
  head: sha,
  pushedAt: z.iso.datetime(),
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
  checkSettings: z.unknown().optional(),
  sandboxed: z.object({ head: sha, checks }).nullable(),
});

const replyMarker = editable.extend({
  kind: z.literal('reply'),
  /** The id of the comment that holds the command. */
  to: z.number(),
  state: z.enum(['working', 'answered', 'denied', 'limited']),
  sender: z.string(),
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
