import { execFile, execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { PROJECT_DIR } from '../support/build.js';
import { makeTempDir } from '../support/git-fixture.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';

const dir = makeTempDir();
const { upstream } = createSampleKit(join(dir, 'kits'));
const app = createSampleApp(join(dir, 'app'));
afterAll(() => rmSync(dir, { recursive: true, force: true }));

/** As `npm run demo` starts it for someone who stands in `dir`. */
function demo(...args: string[]): Promise<{ code: number; output: string }> {
  const options = { cwd: PROJECT_DIR, env: { ...process.env, INIT_CWD: dir, UPGRADE_KIT_UPSTREAM: upstream } };
  return new Promise((resolve) => {
    execFile(process.execPath, ['--import', 'tsx', 'test/demo/main.ts', ...args], options, (error, stdout, stderr) =>
      resolve({ code: Number(error?.code ?? 0), output: stdout + stderr }),
    );
  });
}

test('alone, it prints a catalog, two pull requests and the effect of a tick', async () => {
  const { code, output } = await demo();
  expect(output).toMatch(/Reply on #1.*Toast notifications.*Pull request #2.*Pull request #3.*\[x\] `package.json`/s);
  expect(code).toBe(0);
});

test('plays the steps in order on a copy of an app, and leaves the repository and its posts', async () => {
  const before = app.git('for-each-ref');
  const steps = [
    '--comment',
    '/upgrade-kit list',
    '--tick',
    'toast',
    '--tick',
    'package.json',
    '--comment',
    '/upgrade-kit refresh',
  ];
  expect(await demo('--app', 'app', ...steps, '--out', 'out')).toMatchObject({ code: 0 });
  const { issues, comments, pulls } = JSON.parse(readFileSync(join(dir, 'out/github.json'), 'utf8'));
  expect(issues).toMatchObject([{ number: 1 }, { number: 2, pull_request: {} }]);
  expect(comments.map(({ user }: { user: { type: string } }) => user.type)).toEqual(['User', 'Bot', 'User', 'Bot']);
  expect(pulls).toMatchObject([
    { head: { ref: 'starter-kit-upgrade/toast' }, base: { sha: app.git('rev-parse', 'HEAD') } },
  ]);
  const manifest = execFileSync('git', ['show', `${pulls[0].head.sha}:package.json`], {
    cwd: join(dir, 'out/repo.git'),
  });
  expect(manifest.toString()).toContain('vue-sonner');
  expect(app.git('for-each-ref')).toBe(before);
});

test('says so when no box holds the text', async () => {
  const output = expect.stringContaining('no open box holds "nothing"');
  expect(await demo('--tick', 'nothing')).toEqual({ code: 2, output });
});
