import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UpgradeKitError } from '../errors.js';
import { Repository } from '../git/repository.js';
import { git } from '../git/run.js';
import { type Kit, kitRepository, VARIANTS, type Variant } from './kit.js';

const FORMAT = 1;
const FETCH_TIMEOUT_MS = 120_000;

export interface MirrorState {
  /** When upstream was last asked, whatever it answered. */
  checkedAt: number;
  fetchedAt: number;
  tips: Partial<Record<Variant, string>>;
  /** Why the last fetch failed. */
  problem: string | null;
}

/** Readers see the old file or the new one, never a part. */
export async function writeWhole(path: string, content: Buffer | string): Promise<void> {
  const draft = `${path}.${randomUUID()}.part`;
  await writeFile(draft, content);
  await rename(draft, path);
}

function withoutCredentials(text: string): string {
  return text.replace(/\/\/[^/@\s]+@/g, '//');
}

/** A local copy of one kit's repository, shared by every process that uses the data folder. */
export class Mirror {
  readonly dir: string;
  readonly repository: Repository;

  constructor(
    dataDir: string,
    private readonly kit: Kit,
    private readonly url: string,
  ) {
    const source = createHash('sha1').update(url).digest('hex').slice(0, 10);
    this.dir = join(dataDir, `kits-v${FORMAT}`, `${kit}-${source}`);
    this.repository = new Repository(join(this.dir, 'git'));
  }

  async state(maxAgeMs: number, onFetch: () => void): Promise<MirrorState> {
    const isFresh = (state: MirrorState): boolean => Math.abs(Date.now() - state.checkedAt) < maxAgeMs;
    const stored = await this.storedState();
    if (stored && isFresh(stored)) return stored;
    onFetch();
    return this.exclusively(async () => {
      const latest = await this.storedState();
      if (latest && isFresh(latest)) return latest;
      const state = await this.refresh(latest);
      await writeWhole(join(this.dir, 'state.json'), JSON.stringify(state));
      return state;
    });
  }

  /** Drops a damaged copy, so that the next use fetches it anew. */
  discard(): Promise<void> {
    return this.exclusively(() => rm(join(this.dir, 'state.json'), { force: true }));
  }

  private async storedState(): Promise<MirrorState | null> {
    try {
      const state: MirrorState = JSON.parse(await readFile(join(this.dir, 'state.json'), 'utf8'));
      return typeof state.checkedAt === 'number' && typeof state.tips === 'object' ? state : null;
    } catch {
      return null;
    }
  }

  private async exclusively<T>(work: () => Promise<T>): Promise<T> {
    await mkdir(this.dir, { recursive: true }).catch((error: Error) => {
      const message = `The kit cache cannot be written (${error.message}). Set UPGRADE_KIT_DATA_DIR to a writable folder.`;
      throw new UpgradeKitError('failure', 'data-dir', message);
    });
    const { default: lockfile } = await import('proper-lockfile');
    const retries = { retries: 1500, factor: 1, minTimeout: 100 };
    // Should the lock be lost, git's own locks still keep the copy whole.
    const release = await lockfile.lock(this.dir, { stale: 15_000, retries, onCompromised: () => {} });
    try {
      return await work();
    } finally {
      await release().catch(() => {});
    }
  }

  private async refresh(previous: MirrorState | null): Promise<MirrorState> {
    if (previous === null) {
      await rm(this.repository.dir, { recursive: true, force: true });
      await git(['init', '--quiet', '--bare', '--template=', this.repository.dir]);
    }
    const problem = await this.fetch();
    const now = Date.now();
    if (problem === null) return { checkedAt: now, fetchedAt: now, tips: await this.tips(), problem };
    if (previous) return { ...previous, checkedAt: now, problem };
    throw new UpgradeKitError(
      'failure',
      'kit-unreachable',
      `${kitRepository(this.kit)} could not be fetched from ${withoutCredentials(this.url)}, and there is no copy of it ` +
        `yet (${problem}). Check the network, or point UPGRADE_KIT_UPSTREAM at a copy of the kits.`,
    );
  }

  /** Null on success. Forced, because upstream may rewrite a branch; no object is pruned while others read. */
  private async fetch(): Promise<string | null> {
    const settings = ['-c', 'gc.auto=0', '-c', 'maintenance.auto=false', '-c', 'fetch.unpackLimit=1'];
    const flags = ['--quiet', '--prune', '--no-tags', '--update-shallow', '--no-write-fetch-head'];
    const args = [...settings, 'fetch', ...flags, '--', this.url, '+refs/heads/*:refs/heads/*'];
    try {
      const { code, stderr } = await this.repository.tryRun(args, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
      return code === 0 ? null : withoutCredentials(stderr.trim().split('\n')[0] ?? '').replace(/^fatal: /, '');
    } catch (error) {
      if (error instanceof UpgradeKitError) throw error;
      return `no answer in ${FETCH_TIMEOUT_MS / 1000} seconds`;
    }
  }

  private async tips(): Promise<MirrorState['tips']> {
    const listing = await this.repository.run(['for-each-ref', '--format=%(refname:strip=2) %(objectname)']);
    const branches = listing.toString().trim().split('\n');
    const entries = branches.map((line) => line.split(' '));
    return Object.fromEntries(entries.filter(([name]) => VARIANTS.includes(name as Variant)));
  }
}
