import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildCli } from '../../test/support/build.js';
import type { HostedRepository } from '../../test/support/github/hosted-repository.js';
import type { NewRepository } from '../../test/support/github/stand-in.js';
import { Deployment } from '../../test/support/service-deployment.js';
import type { ServiceProcess } from '../../test/support/service-process.js';
import { argument, corpusApps, repoPath, scratchDir, upstream } from '../support/real-inputs.js';

export const LARGE_APP = 'deskhq/the-desk';
export const SETTLE_LIMIT_MS = 60 * 60_000;
const WARNING = 40;
const TICKS_PER_SECOND = 100;

/** The built service on Redis against the stand-in, all on loopback, with the real kits as upstream. */
export class Bed {
  private readonly apps = corpusApps();
  private readonly dir = scratchDir();
  private readonly entry = buildCli(join(this.dir, 'package'));
  private readonly sources = new Map<string, string>();

  async deploy<T>(measure: (deployment: Deployment) => Promise<T>): Promise<T> {
    const deployment = await Deployment.start(upstream(), [this.entry]);
    try {
      return await measure(deployment);
    } finally {
      const logs = deployment.processes.flatMap((process) => process.logs);
      const trouble = logs.filter(({ level, outcome }) => level >= WARNING || outcome === 'interrupted');
      for (const line of trouble.slice(0, 10)) console.error(line.msg, line.job ?? '', Object(line.err).message ?? '');
      await deployment.stop();
    }
  }

  /** Another copy of a corpus app, with the commit that the corpus names as its only branch. */
  host({ github }: Deployment, app: string, options: NewRepository = {}): HostedRepository {
    return github.createRepository({ from: this.source(app), shareObjects: true, ...options });
  }

  private source(app: string): string {
    const known = this.sources.get(app);
    if (known) return known;
    const head = this.apps.find(({ repo }) => repo === app)?.head;
    if (!head) throw new Error(`The corpus lacks ${app}.`);
    const dir = join(this.dir, `${this.sources.size}.git`);
    const git = (...args: string[]): unknown => execFileSync('git', ['-c', 'safe.directory=*', ...args]);
    git('clone', '--quiet', '--bare', '--shared', '--no-tags', '--single-branch', repoPath(app), dir);
    git('-C', dir, 'update-ref', 'HEAD', head);
    // One pack with a bitmap, as a git host keeps it.
    git('-C', dir, 'repack', '--quiet', '-a', '-d');
    rmSync(join(dir, 'objects/info/alternates'));
    this.sources.set(app, dir);
    return dir;
  }
}

export function numberOption(name: string, fallback: number): number {
  const value = Number(argument(name) ?? fallback);
  if (Number.isInteger(value) && value > 0) return value;
  throw new Error(`--${name} takes a whole number above 0.`);
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

/** From Linux's /proc. The processor time includes that of the git processes which have ended. */
export function usageOf({ pid }: ServiceProcess): { megabytes: number; peakMegabytes: number; cpuSeconds: number } {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const megabytes = (field: string): number =>
    Math.round(Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 1024);
  const times = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 15) ?? [];
  const cpuSeconds = times.reduce((sum, ticks) => sum + Number(ticks), 0) / TICKS_PER_SECOND;
  return { megabytes: megabytes('VmRSS'), peakMegabytes: megabytes('VmHWM'), cpuSeconds };
}

/** Prints whether a goal was met. One that was not fails the run. */
export function goal(name: string, met: boolean): void {
  console.log(`${met ? 'met   ' : 'MISSED'} ${name}`);
  if (!met) process.exitCode = 1;
}
