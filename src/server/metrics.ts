import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { withDeadline } from './deadline.js';
import type { Reply } from './http.js';

const QUEUE_DEADLINE_MS = 2000;

export class Metrics {
  private readonly registry = new Registry();
  private readonly depth = new Gauge({
    name: 'upgrade_kit_queue_jobs',
    help: 'Jobs in the queue. Delayed ones include the next run of each weekly schedule.',
    labelNames: ['queue', 'state'],
    registers: [this.registry],
  });
  private readonly jobs = new Counter({
    name: 'upgrade_kit_jobs_total',
    help: 'Attempts at jobs that this process has finished.',
    labelNames: ['type', 'outcome'],
    registers: [this.registry],
  });
  private readonly jobTime = new Histogram({
    name: 'upgrade_kit_job_duration_seconds',
    help: 'The time that an attempt at a job took.',
    labelNames: ['type'],
    buckets: [0.05, 0.25, 1, 2.5, 5, 15, 60, 300, 1800],
    registers: [this.registry],
  });
  private readonly webhookTime = new Histogram({
    name: 'upgrade_kit_webhook_duration_seconds',
    help: 'The time that a webhook took to answer.',
    labelNames: ['outcome'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2, 8],
    registers: [this.registry],
  });

  constructor(private readonly queue: BullJobQueue) {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
  }

  observeJob(type: string, outcome: string, seconds: number): void {
    this.jobs.inc({ type, outcome });
    this.jobTime.observe({ type }, seconds);
  }

  observeWebhook(outcome: string, seconds: number): void {
    this.webhookTime.observe({ outcome }, seconds);
  }

  /** While the queue is away its depth is left out, and the rest is still served. */
  async scrape(): Promise<Reply> {
    this.depth.reset();
    if (this.queue.backend.isReady()) await withDeadline(this.measureDepth(), QUEUE_DEADLINE_MS);
    return { status: 200, body: await this.registry.metrics(), headers: { 'content-type': this.registry.contentType } };
  }

  private async measureDepth(): Promise<void> {
    for (const queue of this.queue.all) {
      const counts = await queue.getJobCounts('waiting', 'prioritized', 'active', 'delayed', 'failed');
      const { prioritized = 0, waiting = 0, ...others } = counts;
      for (const [state, count] of Object.entries({ ...others, waiting: waiting + prioritized })) {
        this.depth.set({ queue: queue.name, state }, count);
      }
    }
  }
}
