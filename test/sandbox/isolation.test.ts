import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { readResult } from '../../src/sandbox/read-result.js';
import { type Command, describeFailure, type RunResult, shellQuote } from '../../src/sandbox/runner.js';
import { openSandbox, type Sandbox } from '../../src/sandbox/sandbox.js';
import { lacks } from '../support/needs.js';
import { LoopbackRegistry } from '../support/registry.js';
import { scratchDir } from '../support/scratch.js';

const node = (code: string): string => `node -e ${shellQuote(code)}`;
const command = (line: string, more: Partial<Command> = {}): Command => ({
  line,
  cwd: '.',
  timeLimitMs: 120_000,
  ...more,
});

describe.skipIf(lacks('bubblewrap'))('the sandbox', () => {
  let allowed: LoopbackRegistry;
  let service: LoopbackRegistry;
  let sandbox: Sandbox;
  const run = (line: string, more?: Partial<Command>): Promise<RunResult> =>
    sandbox.use(scratchDir(), (runner) => runner.run(command(line, more)));

  beforeAll(async () => {
    [allowed, service] = [await LoopbackRegistry.start(), await LoopbackRegistry.start()];
    for (const registry of [allowed, service]) registry.publishNpm({ name: 'left', version: '1.0.0' });
    const env = { UPGRADE_KIT_REGISTRIES: allowed.host, UPGRADE_KIT_SANDBOX_MEMORY_MB: '256' };
    sandbox = await openSandbox({ PATH: process.env.PATH, WEBHOOK_SECRET: 'made-up-secret', ...env });
  });
  afterAll(() => Promise.all([allowed.stop(), service.stop()]));

  it('runs a command in its folder, and leaves nothing behind', async () => {
    const workDir = scratchDir();
    const written = await sandbox.use(workDir, async (runner) => {
      writeFileSync(join(runner.dir, 'in.txt'), 'hello');
      await runner.run(command('mkdir locked && cp in.txt locked/out.txt && chmod 500 locked'));
      return readResult(runner.dir, 'locked/out.txt');
    });
    expect(written?.toString()).toBe('hello');
    expect(readdirSync(workDir)).toEqual([]);
  });

  it("has none of the service's variables, in any process", async () => {
    vi.stubEnv('PRIVATE_KEY', 'made-up-secret');
    const { output } = await run('env; cat /proc/[0-9]*/environ /proc/[0-9]*/cmdline');
    vi.unstubAllEnvs();
    expect(output).toContain('HOME=/home/app');
    expect(output).not.toContain('made-up-secret');
  });

  it("sees neither a key file nor another job's folder", async () => {
    const workDir = scratchDir();
    writeFileSync(join(workDir, 'key.pem'), 'made-up-secret');
    const { output } = await sandbox.use(workDir, (other) => {
      writeFileSync(join(other.dir, 'code.php'), 'made-up-secret');
      const line = `cat ${workDir}/key.pem; cat ${other.dir}/code.php; cat ../key.pem`;
      return sandbox.use(workDir, (runner) => runner.run(command(line)));
    });
    expect(output.match(/No such file/g)).toHaveLength(3);
  });

  it('can write only in its own folders', async () => {
    const folders = '/ /app /dev /etc /home/app /run /scratch /tmp /usr/bin /usr/lib';
    const { output } = await run(`for folder in ${folders}; do [ -w $folder ] && echo $folder; done`);
    expect(output.trim().split('\n')).toEqual(['/app', '/home/app', '/scratch', '/tmp']);
  });

  it('does not read a result through a symlink or from a pipe', async () => {
    const outside = scratchDir();
    writeFileSync(join(outside, 'key.pem'), 'made-up-secret');
    const results = await sandbox.use(scratchDir(), async (runner) => {
      const made = await runner.run(command(`ln -s ${outside}/key.pem link && ln -s ${outside} folder && mkfifo pipe`));
      expect(made.ok).toBe(true);
      return Promise.all(['link', 'folder/key.pem', 'pipe'].map((path) => readResult(runner.dir, path)));
    });
    expect(results).toEqual([null, null, null]);
  });

  describe('network', () => {
    const direct = (url: string): string =>
      node(`http.get('${url}/left', () => process.exit(0)).on('error', (error) => console.log(error.code))`);
    const proxied = (method: string, path: string): string =>
      node(`const show = ({ statusCode }) => { console.log(statusCode); process.exit(0); };
        const { hostname, port } = new URL(process.env.http_proxy);
        http.request({ hostname, port, method: '${method}', path: '${path}' }, show).on('connect', show).end();`);

    it('gives a check none, not even to a registry', async () => {
      const { output } = await run(`${direct(allowed.url)}; echo "proxy=$http_proxy"; ls /run`);
      expect(output).toBe('ECONNREFUSED\nproxy=\ntools\n');
    });

    it('lets an install reach an allowed registry', async () => {
      const line = `${proxied('GET', `${allowed.url}/left`)}; ${proxied('CONNECT', allowed.host)}`;
      expect(await run(line, { registries: true })).toMatchObject({ output: '200\n200\n', refusedHosts: [] });
    });

    it("keeps an install from the host's other services, and names what it asked for", async () => {
      const tries = [direct(service.url), proxied('GET', `${service.url}/left`), proxied('CONNECT', service.host)];
      const result = await run(`${tries.join('; ')}; false`, { registries: true });
      expect(result.output).toBe('ECONNREFUSED\n403\n403\n');
      expect(describeFailure(result)).toBe(`needs ${service.host}, which is not an allowed registry`);
      expect(service.requests).toEqual([]);
    });
  });

  describe('limits', () => {
    it.each([
      ['time', 'sleep 60', { timeLimitMs: 300 }],
      ['output', 'head -c 20000000 /dev/zero; sleep 60', {}],
      ['processes', 'for i in $(seq 300); do sleep 60 & done; wait', {}],
    ])('stops at its limit on %s', async (limit, line, more) => {
      expect(await run(line, more)).toMatchObject({ ok: false, limit });
    });

    it('adds up the memory of all processes', async () => {
      const hold = node('globalThis.held = Buffer.alloc(150e6, 1); setTimeout(() => {}, 60_000)');
      expect(await run(`${hold} & ${hold}`)).toMatchObject({ ok: false, limit: 'memory' });
    });

    it('ends a process that left its session when the command is over', async () => {
      const marker = `60.${process.pid}`;
      const isRunning = (): boolean =>
        readdirSync('/proc').some((pid) => {
          try {
            return readFileSync(`/proc/${pid}/cmdline`, 'utf8') === `sleep\0${marker}\0`;
          } catch {
            return false;
          }
        });
      await sandbox.use(scratchDir(), async (runner) => {
        const running = runner.run(command(`setsid sleep ${marker} & until [ -e stop ]; do sleep 0.05; done`));
        await vi.waitUntil(isRunning, 60_000);
        writeFileSync(join(runner.dir, 'stop'), '');
        expect((await running).ok).toBe(true);
      });
      await vi.waitUntil(() => !isRunning(), 20_000);
    });

    it('stops when the job is cancelled', async () => {
      await expect(run('sleep 60', { signal: AbortSignal.timeout(200) })).rejects.toThrow(/aborted/);
    });
  });
});
