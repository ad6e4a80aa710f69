import nock from 'nock';
import { afterEach, describe, expect, it } from 'vitest';
import type { RepoAccess } from '../../src/github/app.js';
import { createClient } from '../../src/github/client.js';
import { createComment } from '../../src/github/comments.js';
import { NoAccessError, RetryLaterError } from '../../src/github/errors.js';
import { readOpenings } from '../../src/github/issues.js';
import { type Pull, setDraft } from '../../src/github/pulls.js';
import { canWrite, readRepository } from '../../src/github/repository.js';
import { SETTINGS, useRig } from './rig.js';

afterEach(() => nock.cleanAll());

describe('single faults of the API', () => {
  const baseUrl = 'http://github.test';
  const api = (): nock.Scope => nock(baseUrl);
  const access: RepoAccess = {
    octokit: createClient({ baseUrl, authorization: async () => 'token test' }),
    at: { owner: 'acme', repo: 'app' },
    bot: { login: 'upgrade-kit[bot]', email: 'bot@example.com' },
    workflowsWritable: false,
    token: async () => 'test',
  };
  const permission = '/repos/acme/app/collaborators/owner/permission';

  it('tries a read again after a 502, and never a write', async () => {
    api().get(permission).reply(502).get(permission).reply(200, { permission: 'write' });
    expect(await canWrite(access, 'owner')).toBe(true);

    api().post('/repos/acme/app/issues/1/comments').reply(502);
    const second = api().post('/repos/acme/app/issues/1/comments').reply(201, {});
    await expect(createComment(access, 1, 'Hello')).rejects.toMatchObject({ status: 502 });
    expect(second.isDone()).toBe(false);
  });

  it.each([
    [403, { 'retry-after': '42' }, 'Slow down', 42_000],
    [429, {}, 'Slow down', 60_000],
    [403, {}, 'You have exceeded a secondary rate limit', 60_000],
  ])('takes a %i with %j for a rate limit, not for a no', async (status, headers, message, delayMs) => {
    api().get(permission).reply(status, { message }, headers);
    await expect(canWrite(access, 'owner')).rejects.toEqual(new RetryLaterError(delayMs));
  });

  it('waits out the rate limit that GraphQL reports with a 200', async () => {
    api()
      .post('/graphql')
      .reply(200, { errors: [{ type: 'RATE_LIMITED', message: 'API rate limit exceeded' }] });
    await expect(setDraft(access, { draft: false, nodeId: 'PR_1' } as Pull, true)).rejects.toThrow(RetryLaterError);
  });

  it('does not take a failed second page for the end of the list', async () => {
    const next = { link: `<${baseUrl}/repos/acme/app/issues?page=2>; rel="next"` };
    api().get('/repos/acme/app/issues').query(true).reply(200, [], next);
    api().get('/repos/acme/app/issues?page=2').reply(403, { message: 'Forbidden' });
    await expect(readOpenings(access)).rejects.toMatchObject({ status: 403 });
  });

  it('does not act in another repository that has taken the name', async () => {
    api().get('/repos/acme/app').reply(200, { id: 2 });
    await expect(readRepository(access, 1)).rejects.toThrow(NoAccessError);
  });
});

describe('a GitHub that refuses a pull request on an empty commit', () => {
  const rig = useRig();

  it('gets the checklist as a comment, and the pull request at the first tick', async () => {
    const scene = rig.scene({ files: { [SETTINGS]: 'untouched: ask\n' } });
    const errors = [{ resource: 'PullRequest', code: 'custom', message: 'No commits between main and the branch' }];
    nock(rig.service.github.url, { allowUnmocked: true })
      .post(/\/pulls$/)
      .reply(422, { message: 'Validation Failed', errors });
    expect((await scene.say('2fa-fix')).body).toContain('its checklist');
    nock.cleanAll();

    const [, checklist] = scene.replies();
    if (checklist) await scene.tick(checklist, 'TwoFactorChallenge.vue');
    expect(checklist?.body).toContain('Opened #2');
    expect(scene.repository.pulls.map((pull) => scene.changed(pull).length)).toEqual([1]);
  });
});
