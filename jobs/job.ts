import { z } from 'zod';
import { commandSchema } from '../src/app/command.js';
import { boxKeys } from '../src/render/markdown/marker.js';

export const JOB_FORMAT = 1;

const id = z.number().int().positive();

const common = z.object({
  v: z.literal(JOB_FORMAT),
  repo: z.object({ installationId: id, id, owner: z.string(), name: z.string() }),
  /** The webhook delivery that led to this job, for the logs. */
  delivery: z.string().optional(),
});

/** A person's edit of one of our posts. `change` is known when the webhook held the body before it. */
const edit = z.object({
  sender: z.string(),
  change: z.object({ ticked: boxKeys, unticked: boxKeys, revision: z.number(), at: z.string() }).nullable(),
});

/** Jobs are stored in clear text and outlive a deployment: no secret goes in, and a change of shape needs a new `v`. */
export const jobSchema = z.discriminatedUnion('type', [
  /** Reacts to a command, without waiting for the repository's other jobs. */
  common.extend({ type: z.literal('acknowledge'), commentId: id }),
  common.extend({
    type: z.literal('command'),
    issue: id,
    onPullRequest: z.boolean(),
    commentId: id,
    createdAt: z.string(),
    sender: z.string(),
    commands: z.array(commandSchema).min(1),
  }),
  /** Acts on the ticked boxes of one of our replies, or of the catalog issue when `commentId` is null. */
  common.extend({ type: z.literal('selection'), issue: id, commentId: id.nullable(), edit: edit.nullable() }),
  /** Makes a pull request match its boxes, its branch and its base. */
  common.extend({ type: z.literal('pull'), number: id, edit: edit.nullable() }),
  /** A branch moved, or the base branch may be another one now when `branch` is null. */
  common.extend({ type: z.literal('base-moved'), branch: z.string().nullable() }),
  /** Compares the checks of our pull requests whose head or base is this commit. A timer sets `dueAt`. */
  common.extend({ type: z.literal('verdict'), commit: z.string(), dueAt: z.number().optional() }),
  /** Runs the app's own checks in the sandbox, for the pull request whose head is this commit. */
  common.extend({ type: z.literal('checks'), commit: z.string() }),
  common.extend({
    type: z.literal('catalog'),
    /** The default branch's head when the repository last turned out to need no catalog. */
    declinedAt: z.string().optional(),
    /** Brings the catalog issue up to date if there is one, and opens none. */
    onlyExisting: z.boolean().optional(),
  }),
]);

export type Job = z.infer<typeof jobSchema>;
export type Edit = z.infer<typeof edit>;
export type JobOf<Type extends Job['type']> = Extract<Job, { type: Type }>;

/** `unchanged`: there was nothing to do. `refused`: the person who asked was told why not. */
export type JobOutcome = 'done' | 'unchanged' | 'refused';

/** Whether the job must run alone among its repository's jobs. The others are quick and should go first. */
export function needsRepositoryLock(job: Job): boolean {
  return job.type !== 'acknowledge';
}
