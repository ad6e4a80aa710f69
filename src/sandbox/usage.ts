import { readdirSync, readFileSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import type { Limit } from './runner.js';

export interface UsageLimits {
  memoryBytes: number;
  processes: number;
  diskBytes: number;
}

interface ProcessUsage {
  pid: number;
  parent: number;
  memoryBytes: number;
}

/** Not asynchronous: on a busy machine, a trip to the thread pool for each process adds up to seconds. */
function statusOf(pid: string): string {
  try {
    return readFileSync(`/proc/${pid}/status`, 'latin1');
  } catch {
    return '';
  }
}

function usageOf(pid: string): ProcessUsage {
  const status = statusOf(pid);
  const field = (name: string): number => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(status)?.[1] ?? 0);
  const kilobytes = field('RssAnon') + field('RssShmem') + field('VmSwap');
  return { pid: Number(pid), parent: field('PPid'), memoryBytes: kilobytes * 1024 };
}

/** Orphans go to the sandbox's own first process, so none leaves this tree. */
function descendants(root: number): ProcessUsage[] {
  const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? [usageOf(name)] : []));
  const tree = new Set(all.filter(({ pid }) => pid === root));
  for (const { pid } of tree) for (const child of all) if (child.parent === pid) tree.add(child);
  return [...tree];
}

async function freeBytes(dir: string): Promise<number> {
  const { bavail, bsize } = await statfs(dir);
  return bavail * bsize;
}

/**
 * Measures a whole process tree from outside. Control groups are rarely writable in a container, and a limit on
 * address space stops Node and Bun from starting, because they reserve far more than they use.
 */
export async function watchUsage(dir: string, limits: UsageLimits): Promise<(pid: number) => Promise<Limit | null>> {
  const freeAtStart = await freeBytes(dir);
  return async (pid) => {
    const tree = descendants(pid);
    if (tree.length > limits.processes) return 'processes';
    if (tree.reduce((sum, { memoryBytes }) => sum + memoryBytes, 0) > limits.memoryBytes) return 'memory';
    const free = await freeBytes(dir).catch(() => freeAtStart);
    return freeAtStart - free > limits.diskBytes ? 'disk' : null;
  };
}
