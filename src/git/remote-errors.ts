import { UpgradeKitError } from '../errors.js';
import type { GitResult } from './run.js';

const MAX_QUOTED_LENGTH = 600;

function quoted(output: string): string {
  const said = [...output.matchAll(/^(?:remote|fatal|error): *(?:error: *)?(.*\S)/gm)].map(([, line]) => line);
  const lines = said.filter((line) => !line?.startsWith('failed to push some refs'));
  return (lines.join(' ') || output.trim()).slice(0, MAX_QUOTED_LENGTH);
}

/** Names the cause of a failed clone, fetch or push. git has only its output to tell them apart by. */
export function transferError({ stdout, stderr }: GitResult): UpgradeKitError {
  const output = `${stderr}\n${stdout}`;
  const refuse = (code: string, message: string): UpgradeKitError => new UpgradeKitError('refused', code, message);
  if (/refusing to allow .* to create or update workflow/.test(output)) {
    const message =
      'GitHub rejected the push because it changes a workflow file, and this App lacks the `workflows` permission. ' +
      'If the base branch has newer workflows, merge it into this branch yourself; or grant the permission.';
    return refuse('workflow-permission', message);
  }
  if (/GH0(06|13)|protected branch|rule violations/i.test(output)) {
    const remedy = 'Let this App bypass the rule for `starter-kit-upgrade/**`, or exclude those branches from it.';
    return refuse(
      'branch-rules',
      `A branch rule of this repository rejected the push. ${remedy} GitHub said: ${quoted(output)}`,
    );
  }
  if (/\(stale info\)|\(fetch first\)|cannot lock ref|failed to update ref/.test(output)) {
    const message = 'The branch changed while it was being worked on, so nothing was pushed.';
    return new UpgradeKitError('failure', 'branch-moved', message);
  }
  if (/hook declined/.test(output)) {
    return refuse('push-declined', `A hook of this repository declined the push. GitHub said: ${quoted(output)}`);
  }
  return new UpgradeKitError('failure', 'git-transfer', `git could not reach the repository: ${quoted(output)}`);
}
