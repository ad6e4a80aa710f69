import type { Detection } from '../../src/detect/detection.js';
import { UpgradeKitError } from '../../src/errors.js';
import { undecidedApp } from '../../src/render/markdown/replies.js';
import { message } from '../../src/render/markdown/text.js';

/** An error that another attempt would meet again, so the owner is told at once. Backticks mark names in its text. */
export function refusal(code: string, text: string): UpgradeKitError {
  return new UpgradeKitError('refused', code, text);
}

export class UndecidedAppError extends UpgradeKitError {
  constructor(readonly detection: Exclude<Detection, { outcome: 'decided' }>) {
    super('refused', 'undecided-app', detection.message);
  }
}

/** Lets every other error through, for the queue to try again. */
export function asRefusal(error: unknown): UpgradeKitError {
  if (error instanceof UpgradeKitError && error.kind !== 'failure') return error;
  throw error;
}

export function refusalText(error: UpgradeKitError): string {
  return error instanceof UndecidedAppError ? undecidedApp(error.detection) : `❌ ${message(error.message)}`;
}
