import { ApiError } from './api-error.js';

export interface LoggedRequest {
  kind: 'api' | 'git';
  method: string;
  /** Without `/api/v3` and the query. */
  path: string;
  url: string;
  /** The API route that matched, as GitHub's description writes it. */
  route?: string;
  body?: unknown;
  /** 0 until it is answered. */
  status: number;
  response?: unknown;
  /** Bytes that a git fetch was sent. */
  bytes?: number;
}

export type FaultKind = 'fail' | 'fail-after-effect' | 'rate-limit' | 'secondary-rate-limit';

export interface RequestMatch {
  method?: string;
  path?: RegExp;
}

export interface Fault extends RequestMatch {
  kind: FaultKind;
  /** Of `fail` and `fail-after-effect`; 502 by default. */
  status?: number;
  /** How long a rate limit asks to wait; 1 by default. */
  seconds?: number;
  /** 1 by default. */
  times?: number;
  /** Of `fail-after-effect`: runs once the request has taken effect, and holds the answer back until it is done. */
  meanwhile?: () => unknown;
}

type Interceptor = (request: LoggedRequest) => Fault | undefined | Promise<Fault | undefined>;

const matches = ({ method, path }: RequestMatch, request: LoggedRequest): boolean =>
  (method === undefined || method === request.method) && (path === undefined || path.test(request.path));

export function faultError({ kind, status = 502, seconds = 1 }: Fault): ApiError {
  if (kind === 'secondary-rate-limit') {
    const message = 'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';
    return new ApiError(403, message, undefined, { 'retry-after': String(seconds) });
  }
  if (kind !== 'rate-limit') return new ApiError(status, 'Server Error');
  const reset = String(Math.ceil(Date.now() / 1000) + seconds);
  const headers = { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': reset };
  return new ApiError(403, 'API rate limit exceeded for installation.', undefined, headers);
}

export class Faults {
  private interceptors: Interceptor[] = [];

  add(fault: Fault): void {
    let left = fault.times ?? 1;
    this.intercept((request) => (matches(fault, request) && left-- > 0 ? fault : undefined));
  }

  /** Runs `action` once, just before the next matching request takes effect. */
  before(match: RequestMatch, action: () => unknown): void {
    let done = false;
    this.intercept(async (request) => {
      if (done || !matches(match, request)) return undefined;
      done = true;
      await action();
      return undefined;
    });
  }

  /** Sees every request before it takes effect, and may hold it up or give it a fault. */
  intercept(interceptor: Interceptor): void {
    this.interceptors.push(interceptor);
  }

  clear(): void {
    this.interceptors = [];
  }

  async pick(request: LoggedRequest): Promise<Fault | undefined> {
    for (const interceptor of this.interceptors) {
      const fault = await interceptor(request);
      if (fault) return fault;
    }
    return undefined;
  }
}
