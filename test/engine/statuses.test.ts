import { describe, expect, it } from 'vitest';
import { BASE_KIT, FORMAT, HOME, LOGIN, TITLE, USERS_TABLE, vue } from './base-kit.js';
import { build, commitEdits, fileOf, statuses, tick } from './scenario.js';

const FIX = { 'Fix the second line': { [HOME]: ['Two', 'Second'] } };
const BADGE = 'resources/js/components/Badge.vue';

describe('a file that the feature edits', () => {
  it("is applied when untouched, in one commit with the spec's message", async () => {
    const { plan, apply, app, shas } = build({ changes: FIX });
    const planned = await plan();
    expect([planned.state, statuses(planned)]).toEqual(['automatic', { [HOME]: 'differs untouched apply' }]);
    const { commit, files } = await apply(planned);
    expect(files).toEqual({ [HOME]: BASE_KIT[HOME].replace('Two', 'Second') });
    expect(app.git('log', '-1', '--format=%B', commit).split('\n')).toEqual([
      'starter-kit-upgrade: Fix the second line',
      '',
      `Upstream: laravel/vue-starter-kit@${shas[0]}`,
      'Files added: none',
      `Files updated (took upstream): ${HOME}`,
      'Files updated (manual merge): none',
      'Files kept as-is: none',
    ]);
    expect(app.git('for-each-ref', '--format=%(refname)')).toBe('refs/heads/main');
  });

  it("changes only after a yes when customized, and keeps the owner's text (failure 2)", async () => {
    const { plan, apply } = build({ changes: FIX, owner: { [HOME]: ['Five', 'Mine'] } });
    const planned = await plan();
    expect([planned.state, statuses(planned)]).toEqual(['needs-ticks', { [HOME]: 'differs customized ask' }]);
    expect((await apply(planned)).files).toEqual({});
    const { files } = await apply(planned, tick(planned, `file:${HOME}`));
    expect(files[HOME]).toBe(BASE_KIT[HOME].replace('Two', 'Second').replace('Five', 'Mine'));
  });

  it('is a hand merge when the owner changed the same line, whatever is accepted', async () => {
    const { plan, applyClean } = build({ changes: FIX, owner: { [HOME]: ['Two', 'Mine'] } });
    const planned = await plan();
    expect(planned.state).toBe('needs-hand');
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('offers the hunks that fit and shows only the rest', async () => {
    const changes = {
      'Fix both helpers': {
        [FORMAT]: ['toUpperCase()', 'toLocaleUpperCase()', 'toLowerCase()', 'toLocaleLowerCase()'],
      },
    };
    const { plan, applyClean } = build({ changes, owner: { [FORMAT]: ['text.toLowerCase()', 'slug(text)'] } });
    const planned = await plan();
    expect(planned.items.map(({ kind }) => kind)).toEqual(['partial', 'hand']);
    const { files, resolution } = await applyClean(planned);
    expect(files[FORMAT]).toMatch(/toLocaleUpperCase[\s\S]*slug\(text\)/);
    expect(resolution.complete).toBe(false);
    expect(planned.items[1].upstreamChange.from.toString()).toContain('toLocaleUpperCase');
  });

  it('ignores a yes that was given to another diff', async () => {
    const { plan, apply, app } = build({ changes: FIX, owner: { [HOME]: ['Five', 'Mine'] } });
    const decisions = tick(await plan(), `file:${HOME}`);
    commitEdits(app, 'More', { [HOME]: ['Four', 'Also mine'] });
    const { files, resolution } = await apply(await plan(), decisions);
    expect([files, resolution.stale]).toEqual([{}, [`file:${HOME}`]]);
  });

  it('is asked about under untouched: ask', async () => {
    const planned = await build({ changes: FIX, settings: { untouched: 'ask' } }).plan();
    expect(statuses(planned)).toEqual({ [HOME]: 'differs untouched ask' });
  });

  it('is not restored when the owner removed it (failure 1)', async () => {
    const { plan, applyClean } = build({ changes: FIX, owner: { [HOME]: null } });
    const planned = await plan();
    expect([planned.state, statuses(planned)]).toEqual(['not-applicable', { [HOME]: 'new removed skip' }]);
    expect((await applyClean(planned)).files).toEqual({});
  });

  it.each([
    ['as upstream has it', { [HOME]: ['Two', 'Second'] }],
    ["beside the owner's changes", { [HOME]: ['Two', 'Second', 'Five', 'Mine'] }],
  ])('is already present %s, and gets an answer', async (_, owner) => {
    const planned = await build({ changes: FIX, owner }).plan();
    expect([planned.state, statuses(planned)]).toEqual(['present', { [HOME]: 'already-present skip' }]);
    expect(planned.answer).toMatch(/already/);
  });

  it('is not offered again when the owner had the change and took it out', async () => {
    const { plan, app } = build({
      changes: { 'Fix the gap': { [HOME]: ['<p>Two</p>', '<p>Two</p>\n        <br />'] } },
      installedAfter: 1,
    });
    commitEdits(app, 'No gap', { [HOME]: ['        <br />\n', '', 'Five', 'Mine'] });
    expect((await plan()).state).toBe('present');
  });
});

it('takes an old change for present when the owner has undone it in one of many files', async () => {
  const paths = [1, 2, 3, 4].map((number) => `resources/js/lib/part${number}.ts`);
  const each = (edit) => Object.fromEntries(paths.map((path, index) => [path, edit(index)]));
  const { plan } = build({
    base: each((index) => `export const size = 1;\n\nexport const part = ${index};\n`),
    changes: { 'Fix all sizes': each(() => ['size = 1', 'size = 9']) },
    installedAfter: 1,
    owner: { [paths[0]]: ['size = 9', 'size = 1', 'part', 'mine'] },
  });
  expect((await plan()).state).toBe('present');
});

describe('later edits', () => {
  it("never ride along: files come in the feature's own version", async () => {
    const { plan, apply, shas } = build({
      changes: {
        'Add a badge': { [BADGE]: vue('', '<b>New</b>'), [HOME]: ['Two', 'Second'] },
        'Fix the badge': { [BADGE]: ['New', 'Later'], [HOME]: ['Five', 'Later'] },
      },
    });
    const planned = await plan(shas[0]);
    expect(planned.files.map(({ editedLater }) => editedLater)).toEqual([true, true]);
    expect((await apply(planned)).files).toEqual({
      [BADGE]: vue('', '<b>New</b>'),
      [HOME]: BASE_KIT[HOME].replace('Two', 'Second'),
    });
  });
});

describe('upstream deletions and renames', () => {
  const removal = { 'Fix the helpers': { [FORMAT]: null } };

  it('lists a deletion and keeps the file by default (failure 20)', async () => {
    const { plan, apply, applyClean } = build({ changes: removal });
    const planned = await plan();
    expect(statuses(planned)).toEqual({ [FORMAT]: 'deleted-upstream untouched ask' });
    expect((await apply(planned)).files).toEqual({});
    expect((await applyClean(planned)).files).toEqual({ [FORMAT]: null });
  });

  it('never deletes a customized file as a clean change', async () => {
    const { plan, applyClean } = build({ changes: removal, owner: { [FORMAT]: ['upper', 'shout'] } });
    expect((await applyClean(await plan())).files).toEqual({});
  });

  it("keeps a deleted file that one of the owner's files imports", async () => {
    const owner = { 'resources/js/mine.ts': "import { upper } from './lib/format';\n\nupper('a');\n" };
    const { plan, applyClean } = build({ changes: removal, owner });
    const planned = await plan();
    expect(fileOf(planned, FORMAT).note).toContain('resources/js/mine.ts');
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('does not overwrite a file that upstream deleted and later made anew', async () => {
    const { plan, applyClean } = build({
      changes: { ...removal, 'Add a format': { [FORMAT]: 'export const width = 80;\n' } },
    });
    const planned = await plan();
    expect(planned.state).toBe('needs-hand');
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('makes a rename one item, with its importers: all or nothing (failure 3)', async () => {
    const renamed = 'resources/js/components/Headline.vue';
    const repoint = ['components/PageTitle', 'components/Headline'];
    const changes = {
      'Give it a better name': { [TITLE]: null, [renamed]: BASE_KIT[TITLE], [HOME]: repoint, [LOGIN]: repoint },
    };
    const { plan, apply } = build({ changes, owner: { [TITLE]: ['my-4', 'my-8'] } });
    const planned = await plan();
    expect(planned.items.map(({ kind }) => kind)).toEqual(['rename']);
    expect((await apply(planned)).files).toEqual({});
    const { files } = await apply(planned, tick(planned, `file:${TITLE}`));
    expect(Object.keys(files).sort()).toEqual([renamed, TITLE, HOME, LOGIN].sort());
    expect([files[TITLE], files[renamed]]).toEqual([null, BASE_KIT[TITLE].replace('my-4', 'my-8')]);
  });
});

describe('migrations', () => {
  const added = 'database/migrations/2026_01_01_000000_add_notes_table.php';
  const edit = { 'Fix the users table': { [USERS_TABLE]: ["'email')", "'email')->unique()"] } };

  it('asks for a new one, with the migrate:status advice', async () => {
    const planned = await build({ changes: { 'Add notes': { [added]: '<?php\n\nreturn 1;\n' } } }).plan();
    expect(statuses(planned)).toEqual({ [added]: 'new added ask' });
    expect(planned.items).toMatchObject([{ kind: 'migration', summary: expect.stringContaining('migrate:status') }]);
  });

  it('asks for an edited one although it is untouched, under any timestamp', async () => {
    const own = USERS_TABLE.replace('2025_01_01', '2025_06_06');
    const { plan, applyClean } = build({ changes: edit, owner: { [USERS_TABLE]: null, [own]: BASE_KIT[USERS_TABLE] } });
    const planned = await plan();
    expect(statuses(planned)).toEqual({ [own]: 'differs untouched ask' });
    expect(Object.keys((await applyClean(planned)).files)).toEqual([own]);
  });

  it('neither adds nor renames a renamed one, which would run again', async () => {
    const changes = {
      'Date it back': { [USERS_TABLE]: null, [USERS_TABLE.replace('2025', '2024')]: BASE_KIT[USERS_TABLE] },
    };
    expect((await build({ changes }).plan()).state).toBe('present');
  });
});

it('answers, and offers nothing, when over 50 files are customized', async () => {
  const paths = Array.from({ length: 51 }, (_, index) => `resources/js/lib/part${index}.ts`);
  const each = (make) => Object.fromEntries(paths.map((path, index) => [path, make(index)]));
  const { plan, applyClean } = build({
    base: each((index) => `export const a${index} = 1;\n\nexport const b = 2;\n`),
    changes: { 'Fix every part': each(() => ['= 1', '= 10']) },
    owner: each(() => ['= 2', '= 20']),
  });
  const planned = await plan();
  expect(planned).toMatchObject({
    state: 'needs-hand',
    items: [],
    large: true,
    answer: expect.stringContaining('51 files'),
  });
  expect((await applyClean(planned)).files).toEqual({});
});
