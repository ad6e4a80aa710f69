import { readFileSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { onTestFinished } from 'vitest';
import { commitFeature } from '../../src/apply/commit-feature.js';
import { detectApp, openUpgrader } from '../../src/engine/upgrader.js';
import { Repository } from '../../src/git/repository.js';
import { KitCache } from '../../src/kits/cache.js';
import { acceptClean, resolvePlan } from '../../src/plan/resolve.js';
import { GitFixture, makeTempDir } from '../support/git-fixture.js';
import { BASE_KIT } from './base-kit.js';

export const IDENTITY = { name: 'Test', email: 'test@example.com' };

export function tempDir() {
  const dir = makeTempDir();
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** An edit is a whole file, null to delete it, or `[old, new, old, new, …]` to replace text in it. */
export function edited(read, edits) {
  const apply = (path, pairs) => {
    let text = read(path);
    for (let at = 0; at < pairs.length; at += 2) {
      if (!text.includes(pairs[at])) throw new Error(`${path} has no ${pairs[at]}`);
      text = text.replace(pairs[at], () => pairs[at + 1]);
    }
    return text;
  };
  return Object.fromEntries(
    Object.entries(edits).map(([path, edit]) => [path, Array.isArray(edit) ? apply(path, edit) : edit]),
  );
}

export function commitEdits(fixture, subject, edits) {
  return fixture.commit(
    subject,
    edited((path) => readFileSync(join(fixture.dir, path), 'utf8'), edits),
  );
}

/**
 * A kit with `changes` as its later commits, by subject, and an app that was installed after `installedAfter` of them
 * and then got the owner's edits in the same commit.
 */
export function build({
  base = {},
  changes = {},
  owner = {},
  installedAfter = 0,
  kit = 'vue',
  root = '.',
  settings = {},
  ...rest
}) {
  const dir = tempDir();
  const upstream = new GitFixture(join(dir, kit));
  const files = { ...BASE_KIT, ...base };
  upstream.commit('Start the kit', files);
  const shas = Object.entries(changes).map(([subject, edits]) => commitEdits(upstream, subject, edits));
  for (const edits of [...Object.values(changes).slice(0, installedAfter), { 'README.md': null }, owner]) {
    Object.assign(
      files,
      edited((path) => files[path], edits),
    );
  }
  const app = new GitFixture(join(dir, 'app'));
  app.commit(
    'Install',
    Object.fromEntries(Object.entries(files).map(([path, file]) => [posix.join(root, path), file])),
  );
  const kits = new KitCache({ dataDir: join(dir, 'data'), upstream: join(dir, '{kit}'), refreshAfterMs: 0 });
  const repository = new Repository(app.dir);
  const options = () => ({ repository, commit: app.git('rev-parse', 'HEAD'), kits, settings, ...rest });

  const open = async () => {
    const engine = options();
    const detection = await detectApp(engine);
    if (detection.outcome !== 'decided') throw new Error(detection.message);
    return openUpgrader(engine, detection.app);
  };
  /** Plans a change, by default the kit's last. */
  const plan = async (name = shas.at(-1)) => {
    const upgrader = await open();
    return upgrader.plan(upgrader.find(name).feature);
  };
  /** Commits a plan and returns what changed: each path's new text, or null. */
  const apply = async (planned, decisions = {}) => {
    const resolution = resolvePlan(planned, decisions);
    const commit = await commitFeature({
      repository,
      parent: options().commit,
      plan: planned,
      resolution,
      identity: IDENTITY,
    });
    const changed = app.git('diff-tree', '-r', '--name-status', '--no-commit-id', commit).split('\n').filter(Boolean);
    const texts = changed.map((line) => [
      line.slice(2),
      line[0] === 'D' ? null : app.bytes(commit, line.slice(2)).toString(),
    ]);
    return { commit, resolution, files: Object.fromEntries(texts) };
  };
  const applyClean = (planned) => apply(planned, acceptClean(planned));
  return { dir, upstream, app, shas, kits, repository, options, open, plan, apply, applyClean };
}

/** Each file of a plan as "status reason action". */
export function statuses(plan) {
  return Object.fromEntries(
    plan.files.map(({ path, status, reason, action }) => [path, [status, reason, action].filter(Boolean).join(' ')]),
  );
}

export function fileOf(plan, path) {
  return plan.files.find((file) => file.path === path);
}

export function tick(plan, ...ids) {
  return Object.fromEntries(
    ids.map((id) => [id, { choice: 'accept', fingerprint: plan.items.find((item) => item.id === id).fingerprint }]),
  );
}
