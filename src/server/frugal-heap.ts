import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is alive before it collects, and a
 * worker's plans soon fill that. This collects sooner. Unlike a heap limit, it lets a huge repository through.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=10');
}
