import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { GitHubApp, type RepoAccess } from '../../src/github/app.js';
import { NoAccessError } from '../../src/github/errors.js';
import { GitFixture, makeTempDir } from '../support/git-fixture.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { GitHubStandIn, type NewRepository } from '../support/github/stand-in.js';

const dir = makeTempDir();
const source = new GitFixture(join(dir, 'source'));
source.commit('Start', { 'README.md': 'Hello\n' });
let github: GitHubStandIn;

beforeAll(async () => {
  github = await GitHubStandIn.start();
});

afterAll(async () => {
  await github.stop();
  rmSync(dir, { recursive: true, force: true });
});

function newApp(throttle = false): GitHubApp {
  const { appId, keys, api } = github.world;
  return new GitHubApp({ appId, privateKey: keys.privateKey, baseUrl: api, throttle });
}

const refOf = ({ id, name, owner, installation }: HostedRepository) => ({
  id,
  name,
  owner: owner.login,
  installationId: installation?.id ?? 0,
});

async function host(
  options: NewRepository = {},
  app = newApp(),
): Promise<RepoAccess & { repository: HostedRepository }> {
  const repository = github.createRepository({ from: source.dir, ...options });
  return { repository, ...(await app.repository(refOf(repository))) };
}

describe('the stand-in is as strict as GitHub', () => {
  test('about what a token reaches and may do', async () => {
    const { octokit, at, repository } = await host({ permissions: { issues: 'read' } });
    const sibling = github.createRepository({ installation: repository.installation });
    await expect(octokit.repos.get({ ...at, repo: sibling.name })).rejects.toMatchObject({ status: 404 });
    await expect(octokit.issues.create({ ...at, title: 'Hello' })).rejects.toMatchObject({ status: 403 });
    expect((await fetch(`${github.world.api}/repos/${repository.fullName}`)).status).toBe(401);
    expect((await fetch(`${github.url}/${repository.fullName}.git/info/refs?service=git-upload-pack`)).status).toBe(
      401,
    );
  });

  test('about pages and the size of a body', async () => {
    const { octokit, at, repository } = await host();
    for (let made = 0; made < 101; made++) github.person(repository).openIssue();
    expect((await octokit.issues.listForRepo(at)).data).toHaveLength(30);
    expect((await octokit.issues.listForRepo({ ...at, per_page: 500 })).data).toHaveLength(100);
    expect(await octokit.paginate(octokit.issues.listForRepo, at)).toHaveLength(101);
    await octokit.issues.create({ ...at, title: 'Fits', body: 'x'.repeat(65_536) });
    await expect(octokit.issues.create({ ...at, title: 'Long', body: 'x'.repeat(65_537) })).rejects.toThrow('too long');
  });

  test('about a pull request without commits, and a second one for a branch', async () => {
    const { octokit, at, repository } = await host();
    const open = (): Promise<unknown> => octokit.pulls.create({ ...at, title: 'Topic', head: 'topic', base: 'main' });
    github.person(repository).moveBranch('topic', repository.tip());
    await expect(open()).rejects.toThrow('No commits between');
    github.person(repository).push('topic', { 'a.txt': 'a' });
    await open();
    await expect(open()).rejects.toThrow('already exists');
  });

  test('about pushing a workflow', async () => {
    const [refused, allowed] = [await host(), await host({ permissions: { workflows: 'write' } })];
    source.git('switch', '--quiet', '--create', 'ci');
    const commit = source.commit('Add CI', { '.github/workflows/ci.yml': 'on: push\n' });
    source.git('switch', '--quiet', 'main');
    const push = async ({ repository, token }: typeof refused): Promise<unknown> => {
      const header = `http.extraHeader=Authorization: token ${await token()}`;
      return promisify(execFile)('git', ['-c', header, 'push', `${github.url}/${repository.fullName}.git`, 'ci'], {
        cwd: source.dir,
      });
    };
    await expect(push(refused)).rejects.toThrow('without `workflows` permission');
    await push(allowed);
    expect([refused, allowed].map(({ repository }) => repository.branches.get('ci'))).toEqual([undefined, commit]);
  });
});

describe("the App's client", () => {
  test('reuses a token, and gets another once GitHub refuses it', async () => {
    const { octokit, at, token } = await host();
    const first = await token();
    expect(await token()).toBe(first);
    github.world.tokens.delete(first);
    await expect(octokit.repos.get(at)).rejects.toMatchObject({ status: 401 });
    expect((await octokit.repos.get(at)).status).toBe(200);
  });

  test('tells an uninstalled App from a GitHub that is down', async () => {
    const repository = github.createRepository();
    const app = newApp();
    github.faults.add({ kind: 'fail', path: /access_tokens$/ });
    await expect(app.repository(refOf(repository))).rejects.toMatchObject({ status: 502 });
    github.person(repository).uninstall();
    await expect(app.repository(refOf(repository))).rejects.toThrow(NoAccessError);
  });

  test("holds back an installation's second new post, and not another's first", async () => {
    const app = newApp(true);
    const [busy, other] = [await host({}, app), await host({}, app)];
    const open = ({ octokit, at }: RepoAccess): Promise<unknown> => octokit.issues.create({ ...at, title: 'Hello' });
    await open(busy);
    const second = open(busy);
    await open(other);
    expect(busy.repository.issues).toHaveLength(1);
    await second;
    expect(busy.repository.issues).toHaveLength(2);
  });
});
