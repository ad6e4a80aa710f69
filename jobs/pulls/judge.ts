import { digest } from '../../src/render/markdown/box-keys.js';
import type { PullMarker, ShownChecks } from '../../src/render/markdown/marker.js';
import type { ChecksSetting } from '../../src/verify/verification.js';
import { verifyWithCi } from '../../src/verify/with-ci.js';
import type { Session } from '../session/session.js';

/** Lets a run of ticks end, and CI show up if there is any, before minutes go into checking one commit. */
const SANDBOX_DELAY_MS = 45_000;

export function plainVerdict(result: ShownChecks['result'], summary: string): ShownChecks {
  return { result, summary, regressed: [], checks: [] };
}

export function ciSettings(setting: ChecksSetting = {}): PullMarker['ci'] {
  return setting === 'off' ? setting : { timeout: setting.timeout, ignore: setting.ignore && [...setting.ignore] };
}

/** While CI runs, a check that passes is no reason to rewrite a body that someone may be ticking. */
export function verdictDigest({ result, summary, checks }: ShownChecks): string {
  const news = checks.filter(({ outcome }) => outcome !== 'pending' && outcome !== 'passed');
  return digest([
    result,
    result === 'PENDING' ? '' : summary,
    news.map(({ name, outcome, url }) => [name, outcome, url]),
  ]);
}

/** The verdict on a pull request's head. While it is PENDING, the job that will end the wait has been queued. */
export async function judge(session: Session, marker: PullMarker, now = Date.now()): Promise<ShownChecks> {
  const { access, origin, queue } = session;
  const { baseline: base, head, ci: settings } = marker;
  if (marker.empty) return plainVerdict('NO-CHECKS', 'No file has changed yet, so there is nothing to verify.');
  const pushedAt = new Date(marker.pushedAt);
  const request = { octokit: access.octokit, ...access.at, base, head, pushedAt, settings, now: new Date(now) };
  const verification = await verifyWithCi(request);
  const { hasBaseline, recheckAfterMs, checks } = verification;
  const subject = `${origin.repo.id}-${head}`;
  if (recheckAfterMs !== null) {
    const dueAt = now + recheckAfterMs;
    const timer = { id: `deadline-${subject}-${dueAt}`, delayMs: Math.max(1, dueAt - Date.now()) };
    await queue.enqueue({ ...origin, type: 'verdict', commit: head, dueAt }, timer);
  }
  if (hasBaseline || checks.length > 0 || settings === 'off' || !session.sandbox.checksAllowed) return verification;
  if (marker.sandboxed) return marker.sandboxed;
  const turn = { id: `checks-${subject}-${pushedAt.getTime()}`, delayMs: SANDBOX_DELAY_MS };
  await queue.enqueue({ ...origin, type: 'checks', commit: head }, turn);
  return plainVerdict('PENDING', "This repository has no CI, so the app's own checks will run here, before and after.");
}
