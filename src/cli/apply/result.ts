import type { ReportedFeature } from '../../render/report.js';
import { featureDocument, planDocument } from '../documents.js';
import type { Outcome } from '../outcome.js';
import type { Applied } from './finish.js';
import { unfinishedLockfiles } from './lockfiles.js';

/** The fields of `apply --json` when it ends before any commit. */
export const NOTHING_APPLIED = { features: [], branch: null, verification: { result: 'SKIPPED', regressed: [] } };

function appliedFeatureDocument({ plan, resolution, commit }: ReportedFeature): Record<string, unknown> {
  const written = commit === null ? [] : resolution.writes.map(({ path }) => path);
  const complete = plan.state === 'present' || (plan.answer === null && resolution.complete);
  return { ...planDocument(plan), commit, written, complete };
}

export function appliedDocument(applied: Applied): Record<string, unknown> {
  const { result, regressed, summary, checks } = applied.verification;
  return {
    features: applied.features.map(appliedFeatureDocument),
    left: applied.left.map(featureDocument),
    branch: applied.branch,
    lockfiles: applied.lockfiles.reports.map(({ manifest, lockfile, outcome, message, command }) => ({
      manifest,
      lockfile,
      outcome,
      message,
      command,
    })),
    verification: {
      result,
      regressed,
      summary,
      checks: checks.map(({ name, outcome, output, logs }) => ({ name, outcome, output, logs })),
    },
    report: applied.report,
  };
}

/** The gravest thing that happened decides the exit code. */
export function ending(applied: Applied): Pick<Outcome, 'exit' | 'problem'> {
  const { interrupted, branch, verification, features } = applied;
  if (interrupted) {
    const advice = 'They are not verified. Run `upgrade-kit apply` there to resume.';
    return { exit: 'interrupted', problem: `Stopped. The finished features are on ${branch}. ${advice}` };
  }
  if (verification.result === 'REGRESSED') {
    return {
      exit: 'regression',
      problem: `REGRESSED: ${verification.regressed.join(', ')} passed before the upgrade.`,
    };
  }
  const lockfiles = unfinishedLockfiles(applied.lockfiles);
  const failed = lockfiles.find(({ outcome }) => outcome !== 'question');
  if (failed) return { exit: 'failure', problem: `The lockfile for ${failed.manifest} was not updated.` };

  const refused = features.filter(
    ({ plan }) => plan.answer !== null && !['present', 'not-applicable'].includes(plan.state),
  );
  const questions = [
    ...refused.map(({ plan }) => `${plan.feature.id} was not applied. ${plan.answer}`),
    ...lockfiles.map(({ message }) => message),
  ];
  return questions.length > 0 ? { exit: 'refused', problem: questions.join('\n') } : { exit: 'done' };
}
