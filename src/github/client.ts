import { setTimeout as sleep } from 'node:timers/promises';
import { Octokit } from '@octokit/rest';
import { RetryLaterError, statusOf, UNSTATED_LIMIT_WAIT_MS } from './errors.js';

const REQUEST_TIMEOUT_MS = 30_000;
const READ_RETRY_DELAYS_MS = [100, 1000];

const silent = (): void => {};

function rateLimitWait(error: unknown): number | null {
  const status = statusOf(error);
  if (status !== 403 && status !== 429) return null;
  const { response, message } = error as Error & { response?: { headers: Record<string, string | undefined> } };
  const headers = response?.headers ?? {};
  if (headers['retry-after'] !== undefined) return Number(headers['retry-after']) * 1000 || 1000;
  if (headers['x-ratelimit-remaining'] === '0') {
    return Math.max(1000, Number(headers['x-ratelimit-reset']) * 1000 - Date.now()) || UNSTATED_LIMIT_WAIT_MS;
  }
  return status === 429 || /rate limit/i.test(message) ? UNSTATED_LIMIT_WAIT_MS : null;
}

export interface ClientOptions {
  baseUrl: string | undefined;
  /** The Authorization header, asked for anew on each request. */
  authorization: () => Promise<string>;
  /** Awaited before each request that changes something. */
  beforeWrite?: (method: string, url: string) => Promise<void>;
  onUnauthorized?: () => void;
}

/**
 * Only reads are tried again here. A write that failed may have taken effect,
 * so the whole job runs again and looks before it writes.
 */
export function createClient({ baseUrl, authorization, beforeWrite, onUnauthorized }: ClientOptions): Octokit {
  const octokit = new Octokit({
    baseUrl,
    userAgent: 'upgrade-kit',
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
  octokit.hook.wrap('request', async (request, options) => {
    const reading = options.method === 'GET';
    if (!reading) await beforeWrite?.(options.method, options.url);
    for (let attempt = 0; ; attempt++) {
      options.headers.authorization = await authorization();
      options.request = { ...options.request, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) };
      try {
        return await request(options);
      } catch (error) {
        const wait = rateLimitWait(error);
        if (wait !== null) throw new RetryLaterError(wait);
        if (statusOf(error) === 401) onUnauthorized?.();
        const delay = READ_RETRY_DELAYS_MS[attempt];
        if (!reading || delay === undefined || (statusOf(error) ?? 500) < 500) throw error;
        await sleep(delay);
      }
    }
  });
  return octokit;
}
