import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { keepingCheckout } from '../../src/git/keep-checkout.js';
import { scratchApp, scratchDir } from '../support/scratch.js';

function checkout() {
  const { fixture } = scratchApp({ '.gitignore': 'build\n', edited: 'old', deleted: 'old', lock: 'old' });
  const keeping = { dir: fixture.dir, backupDir: scratchDir(), onWarning: vi.fn() };
  return { fixture, keeping, read: (dir: string, path: string) => readFileSync(join(dir, path), 'utf8') };
}

it('puts back what the work changed, keeps a copy and says where', async () => {
  const { fixture, keeping, read } = checkout();
  await keepingCheckout({ ...keeping, expected: (path) => path === 'lock' }, async () =>
    fixture.write({ edited: 'new', deleted: null, 'made/file': 'new', lock: 'new', build: 'output' }),
  );
  expect(fixture.git('status', '--porcelain')).toBe('');
  expect(read(fixture.dir, 'build')).toBe('output');
  expect([read(keeping.backupDir, 'edited'), read(keeping.backupDir, 'made/file')]).toEqual(['new', 'new']);
  expect(keeping.onWarning.mock.calls).toEqual([
    [`Files changed meanwhile and were put back: deleted, edited, made/file. Copies are in ${keeping.backupDir}.`],
  ]);
});

it('does the same when the work is interrupted', async () => {
  const { fixture, keeping } = checkout();
  const work = async (): Promise<void> => {
    fixture.write({ edited: 'new' });
    throw new Error('interrupted');
  };
  await expect(keepingCheckout(keeping, work)).rejects.toThrow('interrupted');
  expect(fixture.git('status', '--porcelain')).toBe('');
  expect(keeping.onWarning).toHaveBeenCalledOnce();
});

it('leaves alone what was changed before', async () => {
  const { fixture, keeping, read } = checkout();
  fixture.write({ edited: 'mine', notes: 'mine' });
  expect(await keepingCheckout(keeping, async () => 'result')).toBe('result');
  expect([read(fixture.dir, 'edited'), read(fixture.dir, 'notes')]).toEqual(['mine', 'mine']);
  expect(keeping.onWarning).not.toHaveBeenCalled();
});
