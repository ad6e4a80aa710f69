import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 20;
const LIMIT_MS = 600_000;

/** Resolves with the first truthy answer. The limit only keeps a broken test from hanging. */
export async function until<T>(look: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + LIMIT_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const answer = await look();
    if (answer) return answer;
  }
  throw new Error(`Never came true: ${look}`);
}
