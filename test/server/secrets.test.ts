import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createLog } from '../../src/server/log.js';
import { makeTempDir } from '../support/git-fixture.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { startService, type TestService } from '../support/service.js';

const dir = makeTempDir();
const gitArguments = join(dir, 'git-arguments');
const filesDuringJobs: string[] = [];
let service: TestService;
let repository: HostedRepository;

/** Puts a `git` first on the PATH that notes its arguments. */
function recordGit(): void {
  const real = execFileSync('sh', ['-c', 'command -v git']).toString().trim();
  mkdirSync(join(dir, 'bin'));
  writeFileSync(join(dir, 'bin/git'), `#!/bin/sh\necho "$@" >> '${gitArguments}'\nexec '${real}' "$@"\n`);
  chmodSync(join(dir, 'bin/git'), 0o755);
  vi.stubEnv('PATH', join(dir, 'bin') + delimiter + process.env.PATH);
}

function filesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'latin1'));
}

beforeAll(async () => {
  const app = createSampleApp(join(dir, 'app'));
  const { upstream } = createSampleKit(join(dir, 'kits'));
  recordGit();
  service = await startService({ upstream });
  const { github } = service;
  repository = github.createRepository({ from: app.dir, announce: true });
  github.createRepository({ installation: repository.installation });
  github.faults.intercept(({ path }) => {
    if (path.endsWith('/git-receive-pack')) filesDuringJobs.push(...filesIn(join(service.dataDir, 'work')));
    return undefined;
  });
  const owner = github.person(repository);
  const issue = owner.openIssue();
  owner.comment(issue, '/upgrade-kit 2fa-fix');
  await service.settle();
  // The texts of errors are the likeliest way out, so a clone and an API call each fail for good.
  for (const path of [/\/info\/refs$/, /\/pulls$/]) {
    github.faults.add({ kind: 'fail', path, times: 5 });
    owner.comment(issue, '/upgrade-kit toast');
    await service.settle();
  }
});

afterAll(async () => {
  await service.stop();
  vi.unstubAllEnvs();
  rmSync(dir, { recursive: true, force: true });
});

test("a job's token opens its own repository and no other of the installation", () => {
  const reach = [...service.github.world.tokens.values()].map(({ repositories }) => repositories?.map(({ id }) => id));
  expect(reach).toEqual([[repository.id]]);
});

test('no token or key is in a URL, an argument list, a git config, a job, a log, a commit or a post', async () => {
  const { github, queue, logs } = service;
  const jobs = (await Promise.all(queue.all.map((one) => one.getJobs()))).flat();
  const places = {
    urls: [github.requests.map(({ url }) => url).join('\n'), 'git-upload-pack'],
    arguments: [readFileSync(gitArguments, 'utf8'), 'push --porcelain'],
    workFolders: [filesDuringJobs.join('\n'), '[remote "origin"]'],
    jobs: [JSON.stringify(jobs), '"failure":'],
    logs: [JSON.stringify(logs), 'Job failed'],
    commits: [repository.git('log', '--all', '--patch'), 'autofocus'],
    posts: [JSON.stringify(github.export(repository)), '502'],
  };
  const tokens = [...github.world.tokens.keys()];
  const asGitSendsThem = tokens.map((token) => Buffer.from(`x-access-token:${token}`).toString('base64'));
  // The mark of a redaction would show that a secret got as far as the last line of defence.
  const secrets = [...tokens, ...asGitSendsThem, github.env.WEBHOOK_SECRET, 'PRIVATE KEY', 'eyJhbGci', '[redacted]'];
  for (const [place, [text = '', proofOfContent]] of Object.entries(places)) {
    expect(text, place).toContain(proofOfContent);
    expect(
      secrets.filter((secret) => text.includes(secret)),
      place,
    ).toEqual([]);
  }
});

test('the log blanks a secret that reaches it all the same, and stays JSON', () => {
  const [token = ''] = service.github.world.tokens.keys();
  const secrets = [
    token,
    btoa(`x-access-token:${token}`),
    service.github.env.PRIVATE_KEY.trim(),
    'redis://default:hunter2@cache',
  ];
  const lines: string[] = [];
  const log = createLog('info', { write: (line) => lines.push(JSON.parse(line).msg) });
  for (const secret of secrets) log.info(`Got ${secret} here`);
  expect(lines).toEqual([...Array(3).fill('Got [redacted] here'), 'Got redis://default:[redacted]@cache here']);
});
