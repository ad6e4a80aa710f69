import { type DestinationStream, type Logger, pino } from 'pino';
import { redactSecrets } from './redact.js';

/** Octokit's errors carry the whole request and a webhook's the whole payload: the owner's code, which stays out. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { name, message, stack, code, status, cause } = error as Error & { code?: unknown; status?: unknown };
  return { type: name, message, code, status, stack, cause: cause instanceof Error ? cause.message : undefined };
}

export function createLog(level: string, destination?: DestinationStream): Logger {
  return pino({ level, serializers: { err: describeError }, hooks: { streamWrite: redactSecrets } }, destination);
}
