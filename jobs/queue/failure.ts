import { type ErrorKind, UpgradeKitError } from '../../src/errors.js';
import { statusOf } from '../../src/github/errors.js';
import { redactSecrets } from '../../src/server/redact.js';

const MAX_MESSAGE_LENGTH = 4000;

/** The cause of a job's last failure, as it waits in the queue to be reported. */
export interface StoredFailure {
  message: string;
  status?: number;
  known?: { kind: ErrorKind; code: string };
}

export function storeFailure(error: unknown): StoredFailure {
  return {
    message: redactSecrets(error instanceof Error ? error.message : String(error)).slice(0, MAX_MESSAGE_LENGTH),
    status: statusOf(error) ?? undefined,
    known: error instanceof UpgradeKitError ? { kind: error.kind, code: error.code } : undefined,
  };
}

export function reviveFailure({ message, status, known }: StoredFailure): Error {
  return known ? new UpgradeKitError(known.kind, known.code, message) : Object.assign(new Error(message), { status });
}
