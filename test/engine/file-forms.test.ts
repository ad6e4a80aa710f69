import { describe, expect, it } from 'vitest';
import { BASE_KIT, CONTROLLER, FORMAT, HOME, LOGIN, method, phpClass, ROUTES, TITLE, vue } from './base-kit.js';
import { build, fileOf, statuses } from './scenario.js';

const FIX = {
  'Fix upper case': {
    [FORMAT]: ['return text.toUpperCase();', 'const plain = text.trim();\n    return plain.toUpperCase();'],
  },
};
const BADGE = 'resources/js/components/Badge.vue';

describe('formatting is not customization', () => {
  it('keeps CRLF and a byte-order mark (failure 5)', async () => {
    const { plan, apply } = build({
      changes: FIX,
      owner: { [FORMAT]: `\ufeff${BASE_KIT[FORMAT].replaceAll('\n', '\r\n')}` },
    });
    const planned = await plan();
    expect(statuses(planned)).toEqual({ [FORMAT]: 'differs untouched apply' });
    const text = (await apply(planned)).files[FORMAT];
    expect(text).toMatch(/^\ufeff.*\r\n {4}const plain = text\.trim\(\);\r\n/);
    expect(text).not.toMatch(/[^\r]\n/);
  });

  it("writes in the owner's indentation and without their semicolons", async () => {
    const { plan, apply } = build({
      changes: FIX,
      owner: { [FORMAT]: BASE_KIT[FORMAT].replaceAll('    ', '  ').replaceAll(';', '') },
    });
    const planned = await plan();
    expect(planned.state).toBe('automatic');
    expect((await apply(planned)).files[FORMAT]).toContain(
      '\n  const plain = text.trim()\n  return plain.toUpperCase()\n',
    );
  });

  it('takes a comment for content', async () => {
    const planned = await build({ changes: FIX, owner: { [FORMAT]: `${BASE_KIT[FORMAT]}// Mine\n` } }).plan();
    expect(statuses(planned)).toEqual({ [FORMAT]: 'differs customized ask' });
  });
});

describe('what is not plain text', () => {
  it('carries the mode with the file (failure 6)', async () => {
    const script = { executable: '#!/usr/bin/env php\n<?php\n\nexit(1);\n' };
    const { plan, apply, app } = build({ changes: { 'Fix artisan': { artisan: script, 'bin/run': script } } });
    const { commit, files } = await apply(await plan());
    expect(Object.keys(files)).toEqual(['artisan', 'bin/run']);
    expect(app.git('ls-tree', '--format=%(objectmode)', commit, 'artisan', 'bin/run')).toBe('100755\n100755');
  });

  it("treats a binary file as bytes, and leaves the owner's own alone (failure 21)", async () => {
    const icon = Buffer.alloc(1_500_000, Buffer.from([0, 0xff, 0x0d, 0x0a]));
    const changes = { 'Add a new icon': { 'public/icon.png': icon } };
    const { plan, apply, app } = build({ changes });
    const { commit } = await apply(await plan());
    expect(app.bytes(commit, 'public/icon.png').equals(icon)).toBe(true);
    const own = await build({ changes, owner: { 'public/icon.png': Buffer.from([0, 9]) } }).plan();
    expect([own.state, statuses(own)]).toEqual(['needs-hand', { 'public/icon.png': 'differs customized ask' }]);
  });

  it('lists a path that Git LFS tracks and does not write it (failure 17)', async () => {
    const changes = { 'Add a logo': { 'public/logo.png': Buffer.from([0, 1]), [HOME]: ['Two', 'Second'] } };
    const { plan, applyClean } = build({ changes, owner: { '.gitattributes': '*.png filter=lfs diff=lfs -text\n' } });
    const planned = await plan();
    expect(fileOf(planned, 'public/logo.png')).toMatchObject({ action: 'skip', note: expect.stringContaining('LFS') });
    expect(Object.keys((await applyClean(planned)).files)).toEqual([HOME]);
  });

  it('never writes at or below a symlink or a submodule (failure 18)', async () => {
    const changes = { 'Add more': { 'lang/en.php': '<?php\n', 'theme/dark.css': 'a {}\n', [HOME]: ['Two', 'Second'] } };
    const { plan, applyClean, app, shas } = build({
      changes,
      owner: { lang: { symlink: '../elsewhere' }, [HOME]: { symlink: 'Other.vue' } },
    });
    app.git('update-index', '--add', '--cacheinfo', `160000,${shas[0]},theme`);
    app.git('commit', '--message', 'Add a submodule');
    const planned = await plan();
    expect(planned.files.map(({ note }) => /symbolic link|submodule/.exec(note)?.[0])).toEqual([
      'symbolic link',
      'symbolic link',
      'submodule',
    ]);
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('finds a file behind 110,000 others (failure 22)', async () => {
    const { plan, app, repository } = build({ changes: FIX });
    const blob = app.git('rev-parse', 'HEAD:artisan');
    const mktree = async (lines) =>
      (await repository.run(['mktree'], { input: `${lines.join('\n')}\n` })).toString().trim();
    const folder = await mktree(Array.from({ length: 1000 }, (_, index) => `100644 blob ${blob}\t${index}.txt`));
    const data = await mktree(Array.from({ length: 110 }, (_, index) => `040000 tree ${folder}\t${index}`));
    const tree = await mktree([app.git('ls-tree', 'HEAD'), `040000 tree ${data}\tdata`]);
    app.git('update-ref', 'HEAD', app.git('commit-tree', '-p', 'HEAD', '-m', 'Add data', tree));
    expect(statuses(await plan())).toEqual({ [FORMAT]: 'differs untouched apply' });
  });

  it.each([
    ['the protect setting', { settings: { protect: ['.github/**'] } }, /protect/],
    ['a missing workflows permission', { workflowsWritable: false }, /permission/],
  ])('skips a file for %s and ships the rest', async (_, options, note) => {
    const workflow = '.github/workflows/ci.yml';
    const { plan, applyClean } = build({
      changes: { 'Add CI': { [workflow]: 'on: push\n', [HOME]: ['Two', 'Second'] } },
      ...options,
    });
    const planned = await plan();
    expect(fileOf(planned, workflow).note).toMatch(note);
    expect(Object.keys((await applyClean(planned)).files)).toEqual([HOME]);
  });
});

describe("the owner's moves", () => {
  const changes = { 'Fix the title': { [TITLE]: ['text-xl', 'text-2xl'] } };

  it.each([
    ['name', 'resources/js/shared/PageTitle.vue', BASE_KIT[TITLE].replace('my-4', 'my-8')],
    ['content', 'resources/js/widgets/Banner.vue', BASE_KIT[TITLE]],
    ['resemblance', 'resources/js/components/Banner.vue', BASE_KIT[TITLE].replace('my-4', 'my-8')],
  ])('are found by %s, and the change is offered there with no duplicate (failure 4)', async (_, path, text) => {
    const { plan, apply, applyClean } = build({ changes, owner: { [TITLE]: null, [path]: text } });
    const planned = await plan();
    expect(statuses(planned)).toEqual({ [path]: 'new moved ask' });
    expect((await apply(planned)).resolution).toMatchObject({ writes: [], complete: false, kept: [path] });
    expect((await applyClean(planned)).files).toEqual({ [path]: text.replace('text-xl', 'text-2xl') });
  });

  it('are found by class, and the namespace stays theirs', async () => {
    const path = 'app/Http/Controllers/Site/HomeController.php';
    const text = BASE_KIT[CONTROLLER].replace('Controllers;', 'Controllers\\Site;');
    const { plan, applyClean } = build({
      changes: {
        'Add a ping': {
          [CONTROLLER]: ['\n}\n', `\n\n${method('ping', 'return 1;')}\n}\n`],
          [ROUTES]: [
            "Route::view('about'",
            "Route::get('ping', [HomeController::class, 'ping']);\nRoute::view('about'",
          ],
        },
      },
      owner: { [CONTROLLER]: null, [path]: text, [ROUTES]: ['Controllers\\Home', 'Controllers\\Site\\Home'] },
    });
    const planned = await plan();
    expect(fileOf(planned, ROUTES).waitsFor).toEqual([`file:${path}`]);
    expect((await applyClean(planned)).files[path]).toMatch(/Controllers\\Site;[\s\S]*function ping/);
  });

  it('make a new file a question when its name is taken elsewhere', async () => {
    const rule = (namespace, body) => phpClass(namespace, 'StrongPassword', method('passes', body));
    const { plan, applyClean } = build({
      changes: { 'Add a rule': { 'app/Rules/StrongPassword.php': rule('App\\Rules', 'return strlen($value) > 12;') } },
      owner: {
        'app/Support/StrongPassword.php': rule('App\\Support', 'return zxcvbn($secret)->score >= self::MINIMUM;'),
      },
    });
    const planned = await plan();
    expect(planned.files).toMatchObject([{ status: 'new', reason: 'moved', action: 'ask' }]);
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('take new files into renamed folders, with their imports adjusted', async () => {
    const moved = (path) => path.replace('resources/js', 'resources/ts').replace('components', 'Components');
    const sources = Object.keys(BASE_KIT).filter((path) => path.startsWith('resources/js'));
    const owner = Object.fromEntries(
      sources.flatMap((path) => [
        [path, null],
        [moved(path), BASE_KIT[path].replace('@/components', '@/Components')],
      ]),
    );
    const { plan, applyClean } = build({
      changes: {
        'Add a badge': {
          [BADGE]: vue("import PageTitle from '@/components/PageTitle.vue';", '<PageTitle text="New" />'),
          [LOGIN]: ['import Page', "import Badge from '@/components/Badge.vue';\nimport Page", '<hr />', '<Badge />'],
        },
      },
      owner: { ...owner, 'tsconfig.json': ['resources/js', 'resources/ts'] },
    });
    const { files } = await applyClean(await plan());
    expect(Object.keys(files)).toEqual([moved(BADGE), moved(LOGIN)]);
    expect(files[moved(BADGE)]).toContain("'@/Components/PageTitle.vue'");
    expect(files[moved(LOGIN)]).toContain("'@/Components/Badge.vue'");
  });

  it('make a file whose imports follow them a customized one', async () => {
    const owner = {
      [TITLE]: null,
      'resources/js/shared/PageTitle.vue': BASE_KIT[TITLE],
      [HOME]: ['components/', 'shared/'],
    };
    const planned = await build({ changes: { 'Fix a line': { [HOME]: ['Two', 'Second'] } }, owner }).plan();
    expect(statuses(planned)).toEqual({ [HOME]: 'differs customized ask' });
  });

  it('include an app in a subfolder', async () => {
    const { plan, apply } = build({ changes, root: 'apps/web' });
    expect(Object.keys((await apply(await plan())).files)).toEqual([`apps/web/${TITLE}`]);
  });
});
