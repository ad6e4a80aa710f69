import type { EngineSettings } from '../engine/options.js';
import { UpgradeKitError } from '../errors.js';
import type { ChecksSetting } from '../verify/verification.js';

/** What `.github/upgrade-kit.yml` says. A key that the file leaves out is absent here too. */
export interface Settings extends EngineSettings {
  /** The branch that pull requests target, in place of the default branch. */
  base?: string;
  schedule?: 'weekly' | 'off';
  labels?: readonly string[];
  /** Logins, or `org/team`, without the `@`. */
  reviewers?: readonly string[];
  checks?: ChecksSetting;
}

export interface SettingsProblem {
  /** Counted from 1; null when it concerns the whole file. */
  line: number | null;
  message: string;
}

/** Its message quotes the file, so escape it before showing it. */
export class SettingsError extends UpgradeKitError {
  constructor(
    readonly path: string,
    readonly problems: readonly SettingsProblem[],
  ) {
    const lines = problems.map(({ line, message }) => `${path}${line === null ? '' : `, line ${line}`}: ${message}`);
    super('refused', 'settings', [...lines, 'Nothing was done. Correct the file, commit it and try again.'].join('\n'));
  }
}
