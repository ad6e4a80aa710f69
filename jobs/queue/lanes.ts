import type { Job as StoredJob } from 'bullmq';
import type { BullQueue, Ledger } from './backend.js';

/** A parked job is woken by the one before it. This timer only covers a worker that dies in between. */
const PARKED_MS = 30_000;

const OVER = ['completed', 'failed', 'unknown'];

const laneOf = (repositoryId: number): string => `lane-${repositoryId}`;

/**
 * Each repository's jobs stand in a line, and only the first may run, on whichever worker. A job keeps its place
 * while it is retried or waits out a rate limit. BullMQ's lock on that job is the only lease: when its worker dies,
 * the job is handed to another, still first in its line.
 */
export class Lanes {
  constructor(
    private readonly ledger: Ledger,
    private readonly queue: BullQueue,
  ) {}

  /** Call it only once the job is stored, or it could be taken for one that is gone. */
  async join(repositoryId: number, jobId: string): Promise<void> {
    await this.ledger.join(laneOf(repositoryId), jobId);
  }

  /** True if it is this job's turn. Otherwise the job has been parked, and no longer holds a worker. */
  async enter(repositoryId: number, job: StoredJob): Promise<boolean> {
    const lane = laneOf(repositoryId);
    const id = String(job.id);
    if ((await this.ledger.join(lane, id)) === id) return true;
    const first = await this.firstAlive(lane);
    if (first === null) return this.enter(repositoryId, job);
    if (first.id === id) return true;
    if (first.state === 'prioritized' || first.state === 'waiting') await this.lendPriority(first.id, job.priority);
    await job.moveToDelayed(Date.now() + PARKED_MS, job.token);
    // The job before may have left while this one was still active, and so could not be woken.
    if ((await this.firstAlive(lane))?.id === id) await this.wake(id);
    return false;
  }

  async leave(repositoryId: number, jobId: string): Promise<void> {
    const lane = laneOf(repositoryId);
    await this.ledger.leave(lane, jobId);
    const next = await this.firstAlive(lane);
    if (next?.state === 'delayed') await this.wake(next.id);
  }

  /** Drops the places of jobs that are over, such as the one that a repeated webhook took. */
  private async firstAlive(lane: string): Promise<{ id: string; state: string } | null> {
    for (let id = await this.ledger.first(lane); id !== null; id = await this.ledger.first(lane)) {
      const state = await this.queue.getJobState(id);
      if (!OVER.includes(state)) return { id, state };
      await this.ledger.leave(lane, id);
    }
    return null;
  }

  /** A command must not wait at the back of the queue because its repository's catalog does. */
  private async lendPriority(id: string, priority: number): Promise<void> {
    const job = await this.queue.getJob(id);
    if (job && job.priority > priority) await job.changePriority({ priority });
  }

  private async wake(id: string): Promise<void> {
    // It fails when someone else has woken the job first.
    await (await this.queue.getJob(id))?.promote().catch(() => {});
  }
}
