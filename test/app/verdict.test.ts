import { describe, expect, it } from 'vitest';
import { MAX_ATTEMPTS } from '../../jobs/queue/queue.js';
import { SETTINGS, useRig } from './rig.js';

const rig = useRig();

describe("the verdict of the repository's CI", () => {
  it('is NO-CHECKS without CI', async () => {
    const pull = await rig.scene().open('2fa-fix');
    expect(pull.body).toContain('**Checks: NO-CHECKS.**');
    expect(pull.body).toContain('Result: NO-CHECKS');
  });

  it('goes from PENDING to PASS with no clone in between, and shows an old failure that does not block', async () => {
    const scene = rig.scene();
    const { github, settle } = rig.service;
    const ci = github.ci(scene.repository);
    ci.checkRun(scene.repository.tip(), 'lint', 'failure');
    ci.checkRun(scene.repository.tip(), 'tests', 'success');
    ci.status(scene.repository.tip(), 'build', 'success');
    const pull = await scene.open('2fa-fix');
    expect(pull.body).toContain('**Checks: PENDING.**');

    const seen = github.requests.length;
    ci.checkRun(pull.headSha, 'tests', 'success');
    await settle();
    expect(github.requests.slice(seen).filter(({ kind }) => kind === 'git')).toEqual([]);

    const head = pull.headSha;
    await scene.push('main', { 'notes.md': 'More\n' });
    ci.checkRun(head, 'lint', 'failure');
    ci.status(head, 'build', 'success');
    await settle();
    expect(pull.body).toMatch(/\*\*Checks: PASS\.\*\*.*Failing before too, which does not block: lint/);
    expect([pull.draft, pull.headSha]).toEqual([false, head]);
  });

  it('makes a regression a draft, with the output and the way back, until a fix has passed', async () => {
    const scene = rig.scene();
    const ci = rig.service.github.ci(scene.repository);
    ci.checkRun(scene.repository.tip(), 'tests', 'success');
    const pull = await scene.open('2fa-fix');
    ci.checkRun(pull.headSha, 'tests', 'failure', { log: 'FAILED TwoFactorTest\n##[error]Exit code 1' });
    await rig.service.settle();
    expect(pull.draft).toBe(true);
    expect(pull.body).toMatch(/Checks: REGRESSED[\s\S]*FAILED TwoFactorTest[\s\S]*git bisect start/);
    expect(pull.body).toContain(`git revert ${pull.headSha.slice(0, 12)}`);
    expect(scene.replies(pull).map(({ body }) => body)).toEqual([expect.stringContaining('REGRESSED')]);

    const fix = await scene.push(pull.head, { 'notes.md': 'Fixed\n' });
    expect([pull.draft, pull.body.includes('**Checks: PENDING.**')]).toEqual([true, true]);
    ci.checkRun(fix, 'tests', 'success');
    await rig.service.settle();
    expect([pull.draft, pull.body.includes('**Checks: PASS.**')]).toEqual([false, true]);
  });

  it('ends at the deadline, also when that job fails, and an unfinished check is no pass', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'checks:\n  timeout: 30\n' } });
    const ci = rig.service.github.ci(scene.repository);
    ci.checkRun(scene.repository.tip(), 'tests', 'success');
    const pull = await scene.open('2fa-fix');
    ci.checkRun(pull.headSha, 'tests', 'queued');
    // First the wait for checks to start ends, and then the wait for them to finish.
    await rig.service.runDelayed();
    rig.service.github.faults.add({
      kind: 'fail',
      status: 422,
      method: 'GET',
      path: new RegExp(`${scene.repository.name}/pulls$`),
      times: MAX_ATTEMPTS,
    });
    await rig.service.runDelayed();
    expect(rig.service.logs.splice(0).filter(({ outcome }) => outcome === 'failed')).toHaveLength(1);
    expect(pull.body).toContain('**Checks: PENDING.**');
    await rig.service.runDelayed();
    expect(pull.body).toMatch(/\*\*Checks: NO-CHECKS\.\*\*.*Did not finish: tests/);
  });

  it('does not call an empty draft verified', async () => {
    const scene = rig.scene();
    const ci = rig.service.github.ci(scene.repository);
    ci.checkRun(scene.repository.tip(), 'tests', 'success');
    const pull = await scene.open('#15');
    ci.checkRun(pull.headSha, 'tests', 'success');
    await rig.service.settle();
    expect([pull.draft, pull.body.includes('**Checks: NO-CHECKS.**')]).toEqual([true, true]);
  });
});
