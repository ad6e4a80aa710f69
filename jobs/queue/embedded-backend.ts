import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PGlite, types } from '@electric-sql/pglite';
import { createPostgresBackend, Queue, runMigrations, Worker } from 'bullmq';
import type { Logger } from 'pino';
import { lock } from 'proper-lockfile';
import { UpgradeKitError } from '../../src/errors.js';
import type { Backend, Ledger } from './backend.js';
import { PglitePool } from './pglite-pool.js';

/** Its number is the format of what is stored, and changes with PostgreSQL's major version too. */
export const EMBEDDED_FOLDER = 'queue-1';

const STALE_LOCK_MS = 5000;
const UPKEEP_INTERVAL_MS = 10 * 60_000;

const LEDGER_TABLES = `
  CREATE TABLE IF NOT EXISTS public.lines (line text, member text, place bigserial, PRIMARY KEY (line, member));
  CREATE TABLE IF NOT EXISTS public.counts (key text PRIMARY KEY, count integer, expires timestamptz);
  CREATE TABLE IF NOT EXISTS public.notes (key text PRIMARY KEY, value text)`;

function sqlLedger(pool: PglitePool): Ledger {
  const column = async (sql: string, ...params: unknown[]): Promise<string[]> =>
    (await pool.query<{ value: string }>(sql, params)).rows.map((row) => row.value);
  const members = 'SELECT member AS value FROM lines WHERE line = $1 ORDER BY place';
  const first = async (line: string): Promise<string | null> => (await column(`${members} LIMIT 1`, line))[0] ?? null;
  return {
    first,
    members: (line) => column(members, line),
    join: async (line, member) => {
      await column('INSERT INTO lines (line, member) VALUES ($1, $2) ON CONFLICT DO NOTHING', line, member);
      return (await first(line)) ?? member;
    },
    leave: async (line, member) =>
      void (await column('DELETE FROM lines WHERE line = $1 AND member = $2', line, member)),
    count: async (key, windowMs) => {
      const sql = `INSERT INTO counts AS old VALUES ($1, 1, now() + $2 * interval '1 millisecond') ON CONFLICT (key) DO UPDATE
        SET count = CASE WHEN old.expires > now() THEN old.count + 1 ELSE 1 END,
            expires = CASE WHEN old.expires > now() THEN old.expires ELSE excluded.expires END
        RETURNING count AS value`;
      return Number(await column(sql, key, windowMs));
    },
    read: async (key) => (await column('SELECT value FROM notes WHERE key = $1', key))[0] ?? null,
    write: async (key, value) =>
      void (await column('INSERT INTO notes VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = $2', key, value)),
  };
}

/** PGlite does not lock its folder, and two processes in it would corrupt it. */
async function lockFolder(dir: string): Promise<() => Promise<void>> {
  // Waits long enough for the lock of a process that was killed to go stale.
  const retries = { retries: 14, factor: 1, minTimeout: STALE_LOCK_MS / 10 };
  try {
    return await lock(dir, { realpath: false, stale: STALE_LOCK_MS, update: 1000, retries });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
    const message = `Another upgrade-kit is using the embedded queue in ${dir}. Stop it, or set REDIS_URL to run several processes.`;
    throw new UpgradeKitError('refused', 'queue-locked', message);
  }
}

async function openDatabase(dir: string): Promise<PGlite> {
  // BullMQ expects what node-postgres does: JSON goes in as text, and a bigint comes out as text.
  const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const db = await PGlite.create(dir, {
    serializers: { [types.JSON]: asText, [types.JSONB]: asText },
    parsers: { [types.INT8]: (value: string) => value },
  });
  await runMigrations(new PglitePool(db));
  await db.exec(`SET search_path TO bullmq, public; ${LEDGER_TABLES}`);
  return db;
}

/** Builds it beside its place, so that a kill during the first start leaves no half of a database. */
async function createDatabase(dir: string): Promise<void> {
  const draft = `${dir}.new`;
  await rm(draft, { recursive: true, force: true });
  await (await openDatabase(draft)).close();
  await rename(draft, dir);
}

/** BullMQ's PostgreSQL back end on a PostgreSQL that runs inside this process and lives in the data folder. */
export async function openEmbeddedBackend(dataDir: string, log: Logger): Promise<Backend> {
  const dir = join(dataDir, EMBEDDED_FOLDER);
  await mkdir(dataDir, { recursive: true });
  const unlock = await lockFolder(dir);
  let db: PGlite;
  try {
    if (!existsSync(dir)) {
      log.info({ dir }, 'Creating the embedded queue, which takes a few seconds');
      await createDatabase(dir);
    }
    db = await openDatabase(dir);
  } catch (cause) {
    await unlock();
    const message = `The embedded queue in ${dir} cannot be opened: ${(cause as Error).message}. If it is damaged, move that folder away. Only waiting jobs are lost: the schedules are rebuilt from GitHub.`;
    throw new UpgradeKitError('failure', 'queue-damaged', message, { cause });
  }

  const pool = new PglitePool(db);
  // PGlite has no background processes, so nothing else would reclaim dead rows or old logs.
  const upkeep = setInterval(async () => {
    try {
      for (const sql of ['DELETE FROM counts WHERE expires < now()', 'VACUUM ANALYZE', 'CHECKPOINT'])
        await pool.query(sql);
    } catch (error) {
      log.warn({ err: error }, 'Could not tidy the embedded queue');
    }
  }, UPKEEP_INTERVAL_MS).unref();

  return {
    ledger: sqlLedger(pool),
    createQueue: (name) => new Queue(name, { connection: pool }, createPostgresBackend),
    createWorker: (name, processor, settings) =>
      new Worker(name, processor, { ...settings, connection: pool }, createPostgresBackend),
    isReady: () => db.ready,
    onRecovery: () => {},
    close: async () => {
      clearInterval(upkeep);
      await db.close();
      await unlock();
    },
  };
}
