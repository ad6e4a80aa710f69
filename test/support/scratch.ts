import { rmSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { Repository } from '../../src/git/repository.js';
import { type FixtureFiles, GitFixture, makeTempDir } from './git-fixture.js';

/** A folder that is removed when the running test ends. */
export function scratchDir(): string {
  const dir = makeTempDir();
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export interface ScratchApp {
  fixture: GitFixture;
  repository: Repository;
  /** The commit that holds the first files. */
  base: string;
}

export function scratchApp(files: FixtureFiles): ScratchApp {
  const fixture = new GitFixture(scratchDir());
  return { fixture, repository: new Repository(fixture.dir), base: fixture.commit('Start', files) };
}

export const json = (value: object): string => `${JSON.stringify(value, null, 4)}\n`;
