import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { transferError } from './remote-errors.js';
import { Repository } from './repository.js';
import { type GitOptions, git, tryGit } from './run.js';

export interface Remote {
  url: string;
  token: () => Promise<string>;
  signal?: AbortSignal;
}

export interface RefUpdate {
  ref: string;
  commit: string;
  /** The push fails unless the ref is still at this commit; null when it must not exist. Left out, it is overwritten. */
  expected?: string | null;
}

const STALLED_SECONDS = '60';

/** The token reaches git through its environment alone, and git sends it to this one address. */
async function credentials({ url, token }: Remote): Promise<NodeJS.ProcessEnv> {
  const basic = Buffer.from(`x-access-token:${await token()}`).toString('base64');
  const settings = [
    [`http.${url}.extraHeader`, `Authorization: Basic ${basic}`],
    ['http.followRedirects', 'false'],
    ['http.lowSpeedLimit', '1'],
    ['http.lowSpeedTime', STALLED_SECONDS],
    ['credential.helper', ''],
    ['maintenance.auto', 'false'],
    ['gc.auto', '0'],
  ];
  const inherited = Number(process.env.GIT_CONFIG_COUNT) || 0;
  const env: NodeJS.ProcessEnv = { GIT_CONFIG_COUNT: String(inherited + settings.length) };
  for (const [index, [key, value]] of settings.entries()) {
    env[`GIT_CONFIG_KEY_${inherited + index}`] = key;
    env[`GIT_CONFIG_VALUE_${inherited + index}`] = value;
  }
  return env;
}

async function transfer(remote: Remote, args: readonly string[], options: GitOptions = {}): Promise<string> {
  const result = await tryGit(args, { ...options, env: await credentials(remote), signal: remote.signal });
  if (result.code !== 0) throw transferError(result);
  return result.stdout.toString();
}

function parseBranches(listing: string): Map<string, string> {
  const lines = [...listing.matchAll(/^(\w+)\s+refs\/heads\/(.+)$/gm)];
  return new Map(lines.map(([, commit = '', branch = '']) => [branch, commit]));
}

/** Where a branch stands, without a clone. */
export async function remoteTip(remote: Remote, branch: string): Promise<string | null> {
  const listing = await transfer(remote, ['ls-remote', '--heads', '--', remote.url, `refs/heads/${branch}`]);
  return parseBranches(listing).get(branch) ?? null;
}

/** A bare clone with every commit and tree. A file's content is fetched when it is first read. */
export class Clone {
  readonly repository: Repository;
  private readonly present = new Set<string>();
  private fetching: Promise<void> = Promise.resolve();

  private constructor(
    private readonly remote: Remote,
    private readonly dir: string,
    env: NodeJS.ProcessEnv,
    /** The remote's branches and their tips, as cloned and then as pushed. */
    readonly branches: Map<string, string>,
  ) {
    const fetchBlobs = (oids: string[]): Promise<void> => this.fetchInTurn(oids);
    this.repository = new Repository(dir, { env, signal: remote.signal, fetchBlobs });
  }

  static async create(remote: Remote, dir: string): Promise<Clone> {
    const flags = ['--quiet', '--bare', '--no-tags', '--template=', '--filter=blob:none', '--origin=origin'];
    await transfer(remote, ['clone', ...flags, '--', remote.url, dir]);
    // In the clone itself, asking whether an object is there would fetch it. This folder has no remote to ask.
    await mkdir(join(dir, 'offline', 'refs'), { recursive: true });
    await writeFile(join(dir, 'offline', 'HEAD'), 'ref: refs/heads/none\n');
    const listing = await git(['for-each-ref', '--format=%(objectname) %(refname)', 'refs/heads'], { cwd: dir });
    return new Clone(remote, dir, await credentials(remote), parseBranches(listing.toString()));
  }

  async push({ ref, commit, expected }: RefUpdate): Promise<void> {
    const guard = expected === undefined ? '--force' : `--force-with-lease=${ref}:${expected ?? ''}`;
    // Deltas would make git fetch the old content of each file first. Over HTTP, `--no-thin` does not stop that.
    const args = ['-c', 'pack.window=0', 'push', '--porcelain', '--no-signed', guard, 'origin', `${commit}:${ref}`];
    await transfer(this.remote, args, { cwd: this.dir });
    if (ref.startsWith('refs/heads/')) this.branches.set(ref.slice('refs/heads/'.length), commit);
  }

  /** Whether the clone has this commit. Unlike `resolve`, it never goes to the remote. */
  async has(commit: string): Promise<boolean> {
    return (await this.missing([commit])).length === 0;
  }

  private fetchInTurn(oids: string[]): Promise<void> {
    const turn = this.fetching.then(() => this.fetchBlobs(oids));
    this.fetching = turn.catch(() => {});
    return turn;
  }

  private async fetchBlobs(oids: string[]): Promise<void> {
    const missing = await this.missing(oids.filter((oid) => !this.present.has(oid)));
    if (missing.length > 0) {
      const flags = ['--quiet', '--no-tags', '--no-write-fetch-head', '--recurse-submodules=no', '--filter=blob:none'];
      const args = ['-c', 'fetch.negotiationAlgorithm=noop', 'fetch', ...flags, '--stdin', 'origin'];
      await transfer(this.remote, args, { cwd: this.dir, input: `${missing.join('\n')}\n` });
    }
    for (const oid of oids) this.present.add(oid);
  }

  private async missing(oids: string[]): Promise<string[]> {
    if (oids.length === 0) return [];
    const env = { GIT_DIR: join(this.dir, 'offline'), GIT_OBJECT_DIRECTORY: join(this.dir, 'objects') };
    const answer = await git(['cat-file', '--batch-check', '--buffer'], { env, input: `${oids.join('\n')}\n` });
    return [...answer.toString().matchAll(/^(\w+) missing$/gm)].map(([, oid = '']) => oid);
  }
}
