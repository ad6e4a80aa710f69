import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { excerpt } from '../../src/sandbox/excerpt.js';
import { RegistryProxy } from '../../src/sandbox/proxy.js';
import { isPrivateAddress, parseRegistries } from '../../src/sandbox/registries.js';
import { openSandbox } from '../../src/sandbox/sandbox.js';
import { watchUsage } from '../../src/sandbox/usage.js';
import { LoopbackRegistry } from '../support/registry.js';
import { scratchDir } from '../support/scratch.js';

describe('opening the sandbox', () => {
  it('runs nothing without bubblewrap, and says so', async () => {
    const sandbox = await openSandbox({ PATH: scratchDir() });
    expect(sandbox).toMatchObject({ unavailable: 'bubblewrap is not installed', checksAllowed: false });
    await expect(sandbox.use(scratchDir(), async () => 'ran')).rejects.toThrow('This server has no sandbox');
  });

  it.runIf(process.platform === 'linux')('names the cause when bubblewrap is denied its namespaces', async () => {
    const PATH = scratchDir();
    writeFileSync(join(PATH, 'bwrap'), '#!/bin/sh\necho "bwrap: No permissions" >&2; exit 1\n', { mode: 0o755 });
    expect((await openSandbox({ PATH })).unavailable).toMatch(/could not start \(bwrap: No permissions\)/);
  });

  it.each([
    ['UPGRADE_KIT_SANDBOX_CHECKS', 'yes'],
    ['UPGRADE_KIT_SANDBOX_MEMORY_MB', '2G'],
    ['UPGRADE_KIT_REGISTRIES', 'https://npm.example.com/'],
    ['UPGRADE_KIT_REGISTRIES', 'npm.example.com:99999'],
  ])('refuses %s=%s', async (name, value) => {
    await expect(openSandbox({ [name]: value })).rejects.toThrow(new RegExp(`^${name} .*"${value}". Give `));
  });
});

describe('the registry filter', () => {
  it('adds to the defaults only when they are named', () => {
    const hosts = (value?: string): string[] => parseRegistries(value).map(({ host }) => host);
    expect(hosts('NPM.example.com')).toEqual(['npm.example.com']);
    expect(hosts('default, npm.example.com')).toEqual([...hosts(), 'npm.example.com']);
  });

  it('lets a registry be on a private address only when its port is given', () => {
    expect(parseRegistries('a.example.com,b.example.com:4873')).toEqual([
      { host: 'a.example.com', port: 443, mayBePrivate: false },
      { host: 'b.example.com', port: 4873, mayBePrivate: true },
    ]);
  });

  it('tells private addresses from public ones', () => {
    const hidden = ['127.0.0.2', '0.0.0.0', '10.1.2.3', '169.254.1.1', '::1', '::ffff:127.0.0.1', 'fdaa::3'];
    expect(hidden.filter((address) => !isPrivateAddress(address))).toEqual([]);
    expect(['198.51.100.7', '2001:db8::1'].filter(isPrivateAddress)).toEqual([]);
  });

  async function ask(method: string, mayBePrivate: boolean): Promise<{ status?: number; reached: string[] }> {
    const service = await LoopbackRegistry.start();
    const port = Number(new URL(service.url).port);
    const proxy = new RegistryProxy([{ host: 'localhost', port, mayBePrivate }]);
    const socketPath = join(scratchDir(), 'proxy.sock');
    await proxy.listen(socketPath);
    onTestFinished(() => proxy.close().then(() => service.stop()));
    return new Promise((resolve) => {
      const path = `http://localhost:${port}/left`;
      request({ socketPath, method, path }, (answer) =>
        resolve({ status: answer.statusCode, reached: service.requests }),
      ).end();
    });
  }

  it('refuses an allowed name that resolves to this host', async () => {
    expect(await ask('GET', true)).toEqual({ status: 404, reached: ['/left'] });
    expect(await ask('GET', false)).toEqual({ status: 403, reached: [] });
  });

  it('passes on no plain request that writes', async () => {
    expect(await ask('PUT', true)).toEqual({ status: 405, reached: [] });
  });
});

it.runIf(process.platform === 'linux')('notices when the disk has filled by more than the limit', async () => {
  const roomy = { memoryBytes: Infinity, processes: Infinity, diskBytes: Infinity };
  const limitAt = async (diskBytes: number) => (await watchUsage(scratchDir(), { ...roomy, diskBytes }))(process.pid);
  expect([await limitAt(Infinity), await limitAt(-Infinity)]).toEqual([null, 'disk']);
});

it('shows the end of a log, short and without terminal codes', () => {
  expect(excerpt('\x1b[31mfailed\x1b[0m\r\n\n10%\r100%\x07\n')).toBe('failed\n100%');
  const long = excerpt(`${`${'x'.repeat(1000)}\n`.repeat(100)}the cause`);
  expect(long?.length).toBeLessThanOrEqual(4000);
  expect(long).toMatch(/the cause$/);
  expect(excerpt('Error\n  at f (/app/node_modules/a.js:1)\n  at tests/A.php:2')).toBe('Error\n  at tests/A.php:2');
  expect(excerpt('\n')).toBeNull();
});
