import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { UpgradeKitError } from '../errors.js';
import { GitError } from '../git/run.js';
import { remember } from '../memo.js';
import { derived } from './derived.js';
import { type Footprints, readFootprints } from './footprints.js';
import { KitHistory } from './history.js';
import { type Kit, kitRepository, type Variant } from './kit.js';
import { Mirror, type MirrorState } from './mirror.js';

const DEFAULT_UPSTREAM = 'https://github.com/laravel/{kit}-starter-kit.git';
const REFRESH_AFTER_MS = 5 * 60_000;
const HISTORIES_IN_MEMORY = 4;

export interface KitCacheOptions {
  dataDir: string;
  /** A git URL or path, with `{kit}` in it. */
  upstream?: string;
  refreshAfterMs?: number;
}

export interface Listeners {
  onProgress?: (message: string) => void;
  onWarning?: (message: string) => void;
}

/** The kits' repositories and what is worked out from them. One instance serves any number of jobs at once. */
export class KitCache {
  private readonly mirrors = new Map<Kit, Mirror>();
  private readonly refreshing = new Map<Kit, Promise<MirrorState>>();
  private readonly histories = new Map<string, Promise<KitHistory>>();
  private readonly warned = new WeakMap<object, Set<Kit>>();

  constructor(private readonly options: KitCacheOptions) {}

  async tip(kit: Kit, variant: Variant, listeners: Listeners = {}): Promise<string> {
    const { tips } = await this.state(kit, listeners);
    const tip = tips[variant];
    if (tip !== undefined) return tip;
    const known = Object.keys(tips).join(', ') || 'none';
    const message = `${kitRepository(kit)} has no branch ${variant}. Set the variant to one that it has: ${known}.`;
    throw new UpgradeKitError('refused', 'no-such-variant', message);
  }

  /** What each of a kit's branches leaves in an app, to recognise it by. */
  footprints(kit: Kit, listeners: Listeners = {}): Promise<Footprints> {
    return this.mending(kit, async () => {
      const { tips } = await this.state(kit, listeners);
      const { dir, repository } = this.mirror(kit);
      const state = createHash('sha1').update(JSON.stringify(tips)).digest('hex');
      const read = async () => ({ facts: await readFootprints(repository, tips), bytes: Buffer.alloc(0) });
      return (await derived({ dir, name: 'footprints', state }, read)).facts;
    });
  }

  history(kit: Kit, variant: Variant, listeners: Listeners = {}): Promise<KitHistory> {
    return this.mending(kit, async () => {
      const tip = await this.tip(kit, variant, listeners);
      const key = `${kit} ${variant} ${tip}`;
      const history = this.histories.get(key) ?? this.loadHistory(kit, variant, tip, listeners);
      // Put last, so that the first is always the one unused for longest.
      this.histories.delete(key);
      this.histories.set(key, history);
      for (const old of [...this.histories.keys()].slice(0, -HISTORIES_IN_MEMORY)) this.histories.delete(old);
      history.catch(() => this.histories.delete(key));
      return history;
    });
  }

  private async loadHistory(kit: Kit, variant: Variant, tip: string, listeners: Listeners): Promise<KitHistory> {
    const { dir, repository } = this.mirror(kit);
    const stored = await derived({ dir, name: variant, state: tip }, async () => {
      listeners.onProgress?.(`Reading the history of ${kitRepository(kit)} (${variant})`);
      const { studyKit } = await import('../catalog/study.js');
      return studyKit(kit, repository, tip);
    });
    return new KitHistory(kit, stored.facts, stored.bytes);
  }

  /** A copy that git cannot read is fetched anew, once. */
  private async mending<T>(kit: Kit, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      await this.mirror(kit).discard();
      return work();
    }
  }

  private async state(kit: Kit, listeners: Listeners): Promise<MirrorState> {
    const state = await remember(this.refreshing, kit, () =>
      this.mirror(kit)
        .state(this.options.refreshAfterMs ?? REFRESH_AFTER_MS, () =>
          listeners.onProgress?.(`Fetching ${kitRepository(kit)}`),
        )
        .finally(() => this.refreshing.delete(kit)),
    );
    if (state.problem !== null && listeners.onWarning) {
      const told = remember(this.warned, listeners.onWarning, () => new Set<Kit>());
      const fetched = `${new Date(state.fetchedAt).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
      const warning = `${kitRepository(kit)} could not be refreshed (${state.problem}). Using the copy from ${fetched}.`;
      if (!told.has(kit)) listeners.onWarning(warning);
      told.add(kit);
    }
    return state;
  }

  private mirror(kit: Kit): Mirror {
    return remember(this.mirrors, kit, () => {
      const upstream = this.options.upstream || process.env.UPGRADE_KIT_UPSTREAM || DEFAULT_UPSTREAM;
      const location = upstream.replaceAll('{kit}', kit);
      const isUrl = /^[^/\\]{2,}:/.test(location);
      return new Mirror(this.options.dataDir, kit, isUrl ? location : resolve(location));
    });
  }
}
