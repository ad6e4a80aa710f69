import { readdirSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { keptListing, listFeatures } from '../../src/engine/listing.js';
import { KitCache } from '../../src/kits/cache.js';
import { HOME } from './base-kit.js';
import { build, commitEdits, statuses, tempDir } from './scenario.js';

const changes = { 'Fix a line': { [HOME]: ['Two', 'Second'] } };
const cacheOf = ({ dir }, refreshAfterMs) =>
  new KitCache({ dataDir: join(dir, 'data'), upstream: join(dir, '{kit}'), refreshAfterMs });
const filesIn = (dir, ending) =>
  readdirSync(dir, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(dir, name));

it('fetches once when many start at the same time', async () => {
  const scenario = build({ changes });
  const histories = await Promise.all([1, 2, 3, 4].map(() => cacheOf(scenario).history('vue', 'main')));
  expect(histories.map(({ tip }) => tip)).toEqual(Array(4).fill(scenario.shas[0]));
  expect(filesIn(join(scenario.dir, 'data'), '.pack')).toHaveLength(1);
});

it('refreshes only when its copy is old, and follows a rewritten branch', async () => {
  const scenario = build({ changes });
  await cacheOf(scenario).tip('vue', 'main');
  scenario.upstream.git('reset', '--hard', 'HEAD^');
  const rewritten = commitEdits(scenario.upstream, 'Fix another line', { [HOME]: ['Five', 'Fifth'] });
  expect(await cacheOf(scenario).tip('vue', 'main')).toBe(scenario.shas[0]);
  expect((await cacheOf(scenario, 0).history('vue', 'main')).tip).toBe(rewritten);
});

it('works from its copy when upstream is away, with one warning', async () => {
  const warnings = [];
  const scenario = build({ changes, onWarning: (text) => warnings.push(text) });
  await scenario.kits.tip('vue', 'main');
  renameSync(scenario.upstream.dir, `${scenario.upstream.dir}-gone`);
  expect((await scenario.plan()).state).toBe('automatic');
  expect(warnings).toEqual([expect.stringMatching(/could not be refreshed.*Using the copy from/)]);
});

it('names the cause when there is no copy, or no such branch', async () => {
  const { kits } = build({});
  await expect(kits.tip('react', 'main')).rejects.toThrow(
    /react-starter-kit could not be fetched.*UPGRADE_KIT_UPSTREAM/s,
  );
  await expect(kits.tip('vue', 'teams')).rejects.toThrow(/no branch teams.*main/);
});

it('mends a damaged cache', async () => {
  const scenario = build({ changes });
  await cacheOf(scenario).history('vue', 'main');
  for (const file of filesIn(join(scenario.dir, 'data'), '.cache')) truncateSync(file, 200);
  for (const file of filesIn(join(scenario.dir, 'data'), '.pack')) rmSync(file);
  expect((await cacheOf(scenario).history('vue', 'main')).tip).toBe(scenario.shas[0]);
});

it('gives the same plan with remembered merges, and never one for other text', async () => {
  const mergeCacheDir = tempDir();
  const { open, app } = build({ changes, owner: { [HOME]: ['Five', 'Mine'] }, mergeCacheDir });
  const list = async () => (await (await open()).catalog())[0];
  const first = await list();
  expect(filesIn(mergeCacheDir, '.json')).toHaveLength(1);
  expect(await list()).toEqual(first);
  commitEdits(app, 'Change the same line', { [HOME]: ['Two', 'Also mine'] });
  expect((await list()).state).toBe('needs-hand');
  for (const file of filesIn(mergeCacheDir, '.json')) writeFileSync(file, '{');
  expect(statuses(await list())).toEqual({ [HOME]: 'differs customized ask' });
});

it('lists again from its last catalog only while the app, the kit and the settings are the same', async () => {
  const steps = [];
  const { options, app, upstream } = build({
    changes,
    mergeCacheDir: tempDir(),
    onProgress: (text) => steps.push(text),
  });
  const list = async (settings = {}) => {
    steps.length = 0;
    const engine = { ...options(), settings };
    const { plans } =
      (await keptListing(engine)) ?? (await listFeatures(engine, { root: '.', kit: 'vue', variant: 'main' }));
    return [plans.map(({ state }) => state).join(), steps.some((text) => text.startsWith('Comparing'))];
  };
  expect(await list()).toEqual(['automatic', true]);
  expect(await list()).toEqual(['automatic', false]);
  commitEdits(app, 'Customize', { [HOME]: ['Five', 'Mine'] });
  expect(await list()).toEqual(['needs-ticks', true]);
  commitEdits(upstream, 'Fix the last line', { [HOME]: ['Five', 'Fifth'] });
  expect(await list()).toEqual(['needs-hand,needs-ticks', true]);
  expect(await list({ window: 1 })).toEqual(['needs-hand', true]);
});
