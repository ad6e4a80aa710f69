import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type FixtureFiles, GitFixture } from './git-fixture.js';
import { SAMPLE_FILES } from './sample-files.js';
import { OWNER_EDITS, SAMPLE_HISTORY, type SampleEdits } from './sample-history.js';

export type SampleChange = keyof typeof SAMPLE_HISTORY;

export interface SampleKit {
  /** The value for UPGRADE_KIT_UPSTREAM. Only the Vue kit's `main` exists. */
  upstream: string;
  /** Commit to it to play upstream moving on. */
  repository: GitFixture;
  commits: Record<SampleChange, string>;
}

export interface SampleAppOptions {
  /** Files to write or delete last, by their path from the repository's top. */
  overrides?: FixtureFiles;
  /** False leaves the app as it was installed. */
  customized?: boolean;
  /** The app's folder in the repository. */
  root?: string;
}

function edited(dir: string, edits: SampleEdits): FixtureFiles {
  const replace = (text: string, [from, to]: [string, string]): string => {
    if (!text.includes(from)) throw new Error(`The sample has no ${JSON.stringify(from)} to replace.`);
    return text.replace(from, () => to);
  };
  return Object.fromEntries(
    Object.entries(edits).map(([path, edit]) => [
      path,
      Array.isArray(edit) ? edit.reduce(replace, readFileSync(join(dir, path), 'utf8')) : edit,
    ]),
  );
}

/** Creates the sample kit with its whole history, in `<dir>/vue`. */
export function createSampleKit(dir: string): SampleKit {
  const repository = new GitFixture(join(dir, 'vue'));
  repository.commit('Start the kit', SAMPLE_FILES);
  const commits = Object.entries(SAMPLE_HISTORY).map(([name, { subject, edits }]) => [
    name,
    repository.commit(subject, edited(repository.dir, edits)),
  ]);
  return { upstream: join(dir, '{kit}'), repository, commits: Object.fromEntries(commits) };
}

/** Creates an app in `dir` that was installed from the sample kit early on, and shares no history with it. */
export function createSampleApp(dir: string, options: SampleAppOptions = {}): GitFixture {
  const { overrides = {}, customized = true, root = '.' } = options;
  const inRoot = (files: FixtureFiles): FixtureFiles =>
    Object.fromEntries(Object.entries(files).map(([path, file]) => [posix.join(root, path), file]));
  const app = new GitFixture(dir);
  app.write(inRoot({ ...SAMPLE_FILES, 'README.md': null }));
  app.commit('Set up a fresh Laravel app', inRoot(edited(join(dir, root), SAMPLE_HISTORY.rememberMe.edits)));
  if (customized) app.write(inRoot(edited(join(dir, root), OWNER_EDITS)));
  if (customized || Object.keys(overrides).length > 0) app.commit('Start on the plant diary', overrides);
  return app;
}
