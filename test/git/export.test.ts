import { readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { exportTree } from '../../src/git/export.js';
import type { Tree, TreeEntry } from '../../src/git/repository.js';
import { scratchApp, scratchDir } from '../support/scratch.js';

it('exports bytes, modes and links as they are stored, whatever the attributes say', async () => {
  const { repository, base } = scratchApp({
    '.gitattributes': 'tests export-ignore\n*.txt eol=crlf\n',
    artisan: { executable: '#!/usr/bin/env php\n' },
    'tests/⚡a.txt': 'one\n',
    storage: { symlink: 'tests' },
  });
  const dir = scratchDir();
  await exportTree(repository, await repository.readTree(base), dir);
  expect(readFileSync(join(dir, 'tests/⚡a.txt'), 'utf8')).toBe('one\n');
  expect(statSync(join(dir, 'artisan')).mode & 0o100).toBe(0o100);
  expect(readlinkSync(join(dir, 'storage'))).toBe('tests');
});

it('writes nothing outside the folder, by path or through a link', async () => {
  const outside = scratchDir();
  const { repository, base } = scratchApp({ file: 'text', link: { symlink: outside } });
  const stored = await repository.readTree(base);
  const [file, link] = [stored.get('file'), stored.get('link')] as [TreeEntry, TreeEntry];
  const exported = (tree: Tree, name: string): Promise<void> => exportTree(repository, tree, join(outside, name));

  await exported(new Map(Object.entries({ '../escaped': file, '.git/config': file, kept: file })), 'a');
  await expect(exported(new Map(Object.entries({ link, 'link/escaped': file })), 'b')).rejects.toThrow('EEXIST');
  expect(readdirSync(outside)).toEqual(['a', 'b']);
  expect(readdirSync(join(outside, 'a'))).toEqual(['kept']);
});
