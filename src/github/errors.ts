export const UNSTATED_LIMIT_WAIT_MS = 60_000;

/** GitHub asked us to wait. The job is to run again after `delayMs`, and this attempt does not count. */
export class RetryLaterError extends Error {
  constructor(readonly delayMs: number) {
    super(`GitHub's rate limit was reached. It lifts in ${Math.ceil(delayMs / 1000)} seconds.`);
    this.name = 'RetryLaterError';
  }
}

/** The App was uninstalled or suspended, or the repository is gone: there is nobody left to answer. */
export class NoAccessError extends Error {
  constructor(options?: ErrorOptions) {
    super('The App no longer has access to this repository.', options);
    this.name = 'NoAccessError';
  }
}

/** The HTTP status of a failed API call, or null for any other error. */
export function statusOf(error: unknown): number | null {
  return error instanceof Error && 'status' in error && typeof error.status === 'number' ? error.status : null;
}
