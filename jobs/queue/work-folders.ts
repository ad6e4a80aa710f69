import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { check, lock } from 'proper-lockfile';

const remove = (dir: string): Promise<void> => rm(dir, { recursive: true, force: true, maxRetries: 3 });

/**
 * A folder for each attempt, named after the process that made it. The process keeps a lock fresh while it lives,
 * so any other can tell what a killed one left behind, and remove it.
 */
export class WorkFolders {
  private readonly owner = randomUUID();
  private readonly root: string;
  private readonly owners: string;
  private unlock: () => Promise<void> = async () => {};
  private sweeper: NodeJS.Timeout | undefined;

  constructor(
    dataDir: string,
    private readonly staleMs: number,
    private readonly log: Logger,
  ) {
    this.root = join(dataDir, 'work');
    this.owners = join(dataDir, 'workers');
  }

  async open(): Promise<void> {
    await Promise.all([this.root, this.owners].map((dir) => mkdir(dir, { recursive: true, mode: 0o700 })));
    await this.hold();
    await this.sweep();
    this.sweeper = setInterval(() => this.sweep(), this.staleMs / 2).unref();
  }

  async use<T>(work: (dir: string) => Promise<T>): Promise<T> {
    const dir = await mkdtemp(join(this.root, `${this.owner}.`));
    try {
      return await work(dir);
    } finally {
      await remove(dir).catch((error) => this.log.warn({ err: error, dir }, 'Could not remove a work folder'));
    }
  }

  async close(): Promise<void> {
    clearInterval(this.sweeper);
    await this.unlock();
    await this.sweep();
  }

  private async hold(): Promise<void> {
    // After a long pause, such as a laptop's sleep, another process may have taken this one for dead.
    const onCompromised = (): void => {
      this.unlock = async () => {};
      this.hold().catch((error) => this.log.warn({ err: error }, 'Could not lock the work folders'));
    };
    const options = { realpath: false, stale: this.staleMs, update: 1000, retries: 5, onCompromised };
    this.unlock = await lock(join(this.owners, this.owner), options);
  }

  private async sweep(): Promise<void> {
    try {
      for (const dir of [this.root, this.owners]) {
        for (const name of await readdir(dir)) {
          const lockPath = join(this.owners, name.split('.')[0] ?? name);
          if (!(await check(lockPath, { realpath: false, stale: this.staleMs }))) await remove(join(dir, name));
        }
      }
    } catch (error) {
      this.log.warn({ err: error }, 'Could not remove the work folders of a dead worker');
    }
  }
}
