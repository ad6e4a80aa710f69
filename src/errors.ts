/** `usage` and `refused` are the caller's to mend; `failure` may pass when tried again. */
export type ErrorKind = 'failure' | 'usage' | 'refused';

/** An error whose message names the cause and the way out, fit to show to an owner. */
export class UpgradeKitError extends Error {
  constructor(
    readonly kind: ErrorKind,
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = 'UpgradeKitError';
  }
}
