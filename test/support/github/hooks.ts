import { createHmac, randomUUID } from 'node:crypto';
import { timestamp } from './records.js';

export interface HookEvent {
  guid: string;
  event: string;
  payload: {
    action?: string;
    installation?: { id: number; node_id?: string };
    repository?: { id: number };
    [field: string]: unknown;
  };
}

export interface Delivery extends HookEvent {
  id: number;
  redelivery: boolean;
  deliveredAt: string;
  /** 0 when nothing answered. */
  statusCode: number;
  seconds: number;
}

const TIMEOUT_MS = 10_000;

/** Signs and posts webhooks, one at a time. Like GitHub, it never repeats a failed one by itself. */
export class Hooks {
  url: string | null = null;
  readonly deliveries: Delivery[] = [];
  /** Given the events that wait, says what is sent and in which order: to repeat, reorder or drop them. */
  arrange: (events: HookEvent[]) => HookEvent[] = (events) => events;
  private waiting: HookEvent[] = [];
  private sending: Promise<void> = Promise.resolve();
  private unfinished = 0;

  constructor(private readonly secret: string) {}

  get busy(): boolean {
    return this.unfinished > 0;
  }

  send(event: string, payload: HookEvent['payload']): void {
    this.waiting.push({ guid: randomUUID(), event, payload });
    this.later(async () => {
      for (const next of this.arrange(this.waiting.splice(0))) await this.deliver(next);
    });
  }

  redeliver(event: HookEvent): void {
    this.later(() => this.deliver(event, true));
  }

  async idle(): Promise<void> {
    while (this.busy) await this.sending;
  }

  headers({ guid, event }: HookEvent, body: string): Record<string, string> {
    return {
      'content-type': 'application/json',
      'user-agent': 'GitHub-Hookshot/stand-in',
      'x-github-delivery': guid,
      'x-github-event': event,
      'x-hub-signature-256': `sha256=${createHmac('sha256', this.secret).update(body).digest('hex')}`,
    };
  }

  private later(work: () => Promise<void>): void {
    this.unfinished += 1;
    this.sending = this.sending.then(work).finally(() => {
      this.unfinished -= 1;
    });
  }

  private async deliver(event: HookEvent, redelivery = false): Promise<void> {
    const started = Date.now();
    const statusCode = await this.post(event);
    const seconds = (Date.now() - started) / 1000;
    const id = this.deliveries.length + 1;
    this.deliveries.push({ ...event, id, redelivery, deliveredAt: timestamp(), statusCode, seconds });
  }

  private async post(event: HookEvent): Promise<number> {
    if (this.url === null) return 0;
    const body = JSON.stringify(event.payload);
    try {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const response = await fetch(this.url, { method: 'POST', headers: this.headers(event, body), body, signal });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return 0;
    }
  }
}
