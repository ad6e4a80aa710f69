import { readdir, readFile, statfs } from 'node:fs/promises';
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

async function usageOf(pid: string): Promise<ProcessUsage> {
  const status = await readFile(`/proc/${pid}/status`, 'latin1').catch(() => '');
  const field = (name: string): number => Number(new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(status)?.[1] ?? 0);
  const kilobytes = field('RssAnon') + field('RssShmem') + field('VmSwap');
  return { pid: Number(pid), parent: field('PPid'), memoryBytes: kilobytes * 1024 };
}

/** Orphans go to the sandbox's own first process, so none leaves this tree. */
async function descendants(root: number): Promise<ProcessUsage[]> {
  const all: ProcessUsage[] = [];
  for (const name of await readdir('/proc')) if (/^\d+$/.test(name)) all.push(await usageOf(name));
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
    const tree = await descendants(pid);
    if (tree.length > limits.processes) return 'processes';
    if (tree.reduce((sum, { memoryBytes }) => sum + memoryBytes, 0) > limits.memoryBytes) return 'memory';
    const free = await freeBytes(dir).catch(() => freeAtStart);
    return freeAtStart - free > limits.diskBytes ? 'disk' : null;
  };
}
