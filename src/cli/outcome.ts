import { UpgradeKitError } from '../errors.js';

export const EXIT = { done: 0, failure: 1, usage: 2, refused: 3, regression: 4, interrupted: 130 } as const;

/** How a command ended. With `--json` the document is printed, and otherwise the text. */
export interface Outcome {
  exit: keyof typeof EXIT;
  document: Record<string, unknown>;
  /** For standard output. */
  text?: string;
  /** Why the command did not finish, for standard error. With exit `refused` it is also the document's `question`. */
  problem?: string;
}

/** The owner pressed Ctrl-C, or the process was told to stop. */
export class Interrupted extends Error {
  constructor() {
    super('Stopped. Nothing was changed.');
  }
}

export function errorOutcome(error: unknown): Outcome {
  const failed = (exit: Outcome['exit'], code: string, message: string): Outcome => ({
    exit,
    document: { features: [], error: { code, message } },
    problem: message,
  });
  if (error instanceof Interrupted) return failed('interrupted', 'interrupted', error.message);
  if (error instanceof UpgradeKitError) return failed(error.kind, error.code, error.message);
  // The system's own errors, such as a full disk, name their cause; a stack trace would only bury it.
  if (error instanceof Error && 'syscall' in error) return failed('failure', 'system', error.message);
  const detail = error instanceof Error ? error.stack : String(error);
  return failed('failure', 'unexpected', `This is a fault in upgrade-kit, not in your app: ${detail}`);
}
