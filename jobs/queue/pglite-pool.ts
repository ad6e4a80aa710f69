import { EventEmitter } from 'node:events';
import type { PGlite } from '@electric-sql/pglite';
import type { PgPool, PgPoolClient, PgQueryResult } from 'bullmq';

/** PGlite's one session, in the shape of the `pg.Pool` and the clients that BullMQ's PostgreSQL back end takes. */
export class PglitePool extends EventEmitter implements PgPool, PgPoolClient {
  constructor(private readonly db: PGlite) {
    super();
    // BullMQ listens once for each queue and worker, and never stops.
    this.setMaxListeners(0);
  }

  async query<Row>(text: string, params: readonly unknown[] = []): Promise<PgQueryResult<Row>> {
    // PGlite answers without ever returning to the event loop, so a busy queue would shut out webhooks and timers.
    await new Promise(setImmediate);
    // Only `exec` takes several statements at once, as a migration has.
    const result = params.length > 0 ? await this.db.query(text, [...params]) : (await this.db.exec(text)).at(-1);
    const rows = (result?.rows ?? []) as Row[];
    return { rows, rowCount: result?.affectedRows || rows.length };
  }

  async connect(): Promise<PgPoolClient> {
    const client = new PglitePool(this.db);
    client.release = this.db.onNotification((channel, payload) => client.emit('notification', { channel, payload }));
    return client;
  }

  release(): void {}

  async end(): Promise<void> {}
}
