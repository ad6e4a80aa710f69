import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { PROJECT_DIR } from '../support/build.js';
import { CliHarness, newSubjects } from '../support/cli.js';

const cli = new CliHarness();
afterAll(() => cli.dispose());

/** Unpacks what `npm pack` ships, beside its declared dependencies and no others. Returns the command's file. */
function install(): string {
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(cli.packageDir, 'package.json'), 'utf8'));
  writeFileSync(join(cli.packageDir, 'package.json'), JSON.stringify(manifest));
  const target = cli.folder();
  const pack = ['pack', '--silent', '--pack-destination', target];
  const archive = execFileSync('npm', pack, { cwd: cli.packageDir, encoding: 'utf8' }).trim();
  execFileSync('tar', ['-xzf', archive, '--strip-components=1'], { cwd: target });
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(target, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(PROJECT_DIR, 'node_modules', name), link, 'junction');
  }
  return join(target, manifest.bin['upgrade-kit']);
}

describe('the packed CLI, away from the checkout', () => {
  const entry = install();

  it('lists and applies', () => {
    const app = cli.app();
    const run = (...args: string[]): string =>
      execFileSync(process.execPath, [entry, ...args], { cwd: app.dir, env: cli.env, encoding: 'utf8', stdio: 'pipe' });
    expect(run('list')).toContain('2fa-fix');
    run('apply', 'toast', '--yes', '--accept-clean', '--no-install');
    expect(newSubjects(app)).toHaveLength(1);
  });

  it('serves the set-up page, and stops on a signal', async () => {
    const env = { PATH: process.env.PATH, UPGRADE_KIT_DATA_DIR: cli.folder(), HOST: '127.0.0.1', PORT: '0' };
    const server = spawn(process.execPath, [entry, 'serve'], { cwd: cli.folder(), env });
    onTestFinished(() => void server.kill('SIGKILL'));
    let printed = '';
    server.stderr.on('data', (chunk: Buffer) => {
      printed += chunk;
    });
    const address = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\S+/.exec(printed)?.[0], { timeout: 90_000 });
    const review = `${address.replace('/?', '/setup/review?')}&webhook=https://hooks.example/api/github/webhooks`;
    // The permissions come from app.yml, which the package has to ship.
    expect(await (await fetch(review)).text()).toContain('pull_requests');
    server.kill('SIGTERM');
    expect(await once(server, 'exit')).toEqual([0, null]);
  });
});
