import { generateKeyPairSync } from 'node:crypto';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { readConfig, variables } from '../../src/server/config.js';
import { readCredentials } from '../../src/server/credentials.js';
import { saveToEnvFile, withEnvFile } from '../../src/server/env-file.js';
import { makeTempDir } from '../support/git-fixture.js';
import { CLI, ServiceProcess } from '../support/service-process.js';

const dir = makeTempDir();
afterAll(() => rmSync(dir, { recursive: true, force: true }));

const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
const pem = key.export({ type: 'pkcs1', format: 'pem' }).toString();
const WHOLE = { APP_ID: '7', PRIVATE_KEY: pem, WEBHOOK_SECRET: 'a long random secret' };

describe('credentials', () => {
  test.for([
    ['a .pem file', pem],
    ['CRLF line ends', pem.replaceAll('\n', '\r\n')],
    ['\\n for line ends', pem.replaceAll('\n', '\\n')],
    ['spaces for line ends', pem.replaceAll('\n', ' ')],
    ['quotes that `docker run --env-file` leaves on', `"${pem.replaceAll('\n', '\\n')}"`],
    ['base64', Buffer.from(pem).toString('base64')],
  ])('reads a key given with %s', ([, given]) => {
    const { privateKey } = readCredentials({ ...WHOLE, PRIVATE_KEY: given });
    expect(privateKey).toBe(key.export({ type: 'pkcs8', format: 'pem' }));
  });

  test('reads the key at PRIVATE_KEY_PATH', () => {
    writeFileSync(join(dir, 'app.pem'), pem);
    const fromFile = readCredentials({ ...WHOLE, PRIVATE_KEY: '', PRIVATE_KEY_PATH: join(dir, 'app.pem') });
    expect(fromFile).toEqual(readCredentials(WHOLE));
  });

  test.for<[NodeJS.ProcessEnv, string]>([
    [{ WEBHOOK_SECRET: undefined }, 'WEBHOOK_SECRET is not set'],
    [{ WEBHOOK_SECRET: '  ' }, 'WEBHOOK_SECRET is not set'],
    [{ WEBHOOK_SECRET: 'development' }, 'anyone can guess'],
    [{ APP_ID: '', PRIVATE_KEY: '' }, 'APP_ID and PRIVATE_KEY are not set'],
    [{ APP_ID: 'Iv1.8a61f9b3' }, 'not its client ID'],
    [{ PRIVATE_KEY: pem.slice(0, 200) }, 'PRIVATE_KEY is not a private key'],
    [
      { PRIVATE_KEY: '', PRIVATE_KEY_PATH: join(dir, 'absent.pem') },
      'PRIVATE_KEY_PATH names a file that cannot be read',
    ],
  ])('names what is wrong: case %#', ([change, message]) => {
    expect(() => readCredentials({ ...WHOLE, ...change })).toThrow(message);
  });
});

describe('settings', () => {
  test.for([
    [{}, 'https://api.github.com'],
    [{ GHE_HOST: 'github.example.com' }, 'https://github.example.com/api/v3'],
    [{ GHE_HOST: 'github.example.com:8080', GHE_PROTOCOL: 'http' }, 'http://github.example.com:8080/api/v3'],
    [{ GHE_HOST: 'https://github.example.com/' }, 'https://github.example.com/api/v3'],
    [{ GHE_HOST: 'https://github.example.com/api/v3' }, 'https://github.example.com/api/v3'],
    [{ GHE_HOST: 'github.com' }, 'https://api.github.com'],
    [{ GHE_HOST: 'acme.ghe.com' }, 'https://api.acme.ghe.com'],
  ] as const)('finds the API from %o', ([env, apiUrl]) => {
    expect(readConfig(env).github.apiUrl).toBe(apiUrl);
  });

  test('names every wrong value at once, and repeats none', () => {
    const wrong: Record<string, string> = { PORT: 'eighty', REDIS_URL: 'default:hunter2@cache', LOG_LEVEL: 'loud' };
    const read = (): unknown => readConfig(wrong);
    expect(read).toThrow(/^PORT must be a whole number.*\nLOG_LEVEL must be one of.*\nREDIS_URL must look like[^@]*$/);
  });

  test('refuses a server that would store jobs where no worker can reach them', () => {
    expect(() => readConfig({ UPGRADE_KIT_CONCURRENCY: '0' })).toThrow('needs REDIS_URL');
  });

  test('the docs describe every variable', () => {
    const docs = readFileSync(new URL('../../docs/deployment.md', import.meta.url), 'utf8');
    expect(Object.keys(variables.shape).filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
  });
});

describe('.env', () => {
  const path = join(dir, 'variables');

  test.for(['utf8', 'utf16le'] as const)(
    'is read as Windows saves it in %s, and yields to the environment',
    (encoding) => {
      writeFileSync(path, '\uFEFFAPP_ID=7\r\nPORT="4000"\r\nHOST=::\r\n', encoding);
      expect(withEnvFile({ PORT: '5000', HOST: '' }, path)).toEqual({ APP_ID: '7', PORT: '5000', HOST: '::' });
    },
  );

  test('keeps its other lines when credentials are saved, and becomes private', () => {
    writeFileSync(path, '# mine\nAPP_ID=\nPORT=4000', { mode: 0o644 });
    saveToEnvFile(path, { APP_ID: '7' });
    expect(readFileSync(path, 'utf8')).toBe('# mine\nPORT=4000\nAPP_ID=7\n');
    expect(statSync(path).mode & 0o777).toBe(0o600);
  });
});

test.concurrent.for([
  ['serve', { ...WHOLE, WEBHOOK_SECRET: '' }, 'WEBHOOK_SECRET is not set'],
  ['worker', WHOLE, 'A separate worker needs REDIS_URL'],
] as const)('`upgrade-kit %s` stops with half a configuration', async ([command, env, message]) => {
  const started = new ServiceProcess([...CLI, command], { ...env, UPGRADE_KIT_DATA_DIR: dir }, dir);
  expect(await started.exited).toBe(2);
  expect(started.stderr).toContain(message);
  expect(started.stderr).not.toMatch(/^\s+at /m);
});
