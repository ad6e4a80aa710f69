import { rmSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import published from '../../schema/upgrade-kit.schema.json' with { type: 'json' };
import { Repository } from '../../src/git/repository.js';
import { parseSettings, readSettings } from '../../src/settings/read.js';
import { settingsJsonSchema } from '../../src/settings/schema.js';
import { type Settings, SettingsError } from '../../src/settings/settings.js';
import { type FixtureFiles, GitFixture, makeTempDir } from '../support/git-fixture.js';

const FILE = `# Réglages
kit: vue
variant: teams
root: apps/web
base: develop
window: 200
schedule: off
ignore: [passkeys]
protect:
  - "resources/css/**"
untouched: ask
labels: [dépendances]
reviewers: [octocat, "@acme/web"]
checks:
  ignore: [deploy]
  timeout: 30
  tests: php artisan test
  types: off
`;

const EXPECTED: Settings = {
  kit: 'vue',
  variant: 'teams',
  root: 'apps/web',
  base: 'develop',
  window: 200,
  schedule: 'off',
  ignore: ['passkeys'],
  protect: ['resources/css/**'],
  untouched: 'ask',
  labels: ['dépendances'],
  reviewers: ['octocat', 'acme/web'],
  checks: { ignore: ['deploy'], timeout: 30, tests: 'php artisan test', types: 'off' },
};

describe('a valid settings file', () => {
  it.each([
    ['UTF-8', Buffer.from(FILE)],
    ['CRLF', Buffer.from(FILE.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(FILE.replaceAll('\n', '\r'))],
    ['pasted from a web page', Buffer.from(FILE.replaceAll(' ', '\u00a0'))],
    ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${FILE}`)],
    ['UTF-16 LE', Buffer.from(`\uFEFF${FILE.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['UTF-16 BE', Buffer.from(`\uFEFF${FILE}`, 'utf16le').swap16()],
    ['UTF-16 without a byte-order mark', Buffer.from(FILE, 'utf16le')],
  ])('reads the same as %s', async (_, bytes) => {
    expect(await parseSettings(bytes)).toEqual(EXPECTED);
  });

  it.each<[string, Settings]>([
    ['', {}],
    ['# nothing yet\n', {}],
    ['ignore:\n  # - toast\nkit: vue', { kit: 'vue' }],
    ['ignore: toast, 2fa-fix', { ignore: ['toast', '2fa-fix'] }],
    ['ignore: [1234e56, 0123456, 142]', { ignore: ['1234e56', '0123456', '142'] }],
    ['base: 1.10', { base: '1.10' }],
    ['window: "50"', { window: 50 }],
    ['window: all', { window: 'all' }],
    ['root: .\\apps\\web\\', { root: 'apps/web' }],
    ['root: ./', { root: '.' }],
    ['checks: off', { checks: 'off' }],
    ['checks: false', { checks: 'off' }],
  ])('reads %j as it was meant', async (text, expected) => {
    expect(await parseSettings(Buffer.from(text))).toEqual(expected);
  });

  it('may have a comment in a legacy code page', async () => {
    expect(await parseSettings(Buffer.from('# Réglages\nkit: vue # é\n', 'latin1'))).toEqual({ kit: 'vue' });
  });
});

describe('a mistake', () => {
  it.each([
    ['kit: vue\n\nprotekt: [a]', 'line 3: unknown key "protekt". The nearest valid key is "protect".'],
    ['Kit: vue', 'line 1: unknown key "Kit". The nearest valid key is "kit".'],
    ['branch: develop', 'The nearest valid key is "base".'],
    ['checks:\n  timeot: 5', 'line 2: unknown key "timeot". The nearest valid key is "timeout".'],
    ['checks:\ntimeout: 5', 'line 2: unknown key "timeout". Indent it under "checks".'],
    ['# a\nkit: veu', 'line 2: "kit" must be one of vue, react, svelte, livewire, not "veu". Did you mean "vue"?'],
    ['window: 0', '"window" must be a whole number of commits, 1 or more, or all, not 0.'],
    ['window: 1.5', '"window" must be a whole number'],
    ['root: ../other', '"root" must be a folder inside the repository'],
    ['base: --force', '"base" must be the name of a branch'],
    ['reviewers:\n  - octocat\n  - two words', 'line 3: each entry of "reviewers" must be a GitHub login'],
    ['checks:\n  timeout: soon', 'line 2: "checks.timeout" must be a whole number of minutes'],
    ['kit: vue\nkit: react', 'line 2: this key is set twice'],
    ['protect:\n\t- a', 'line 2: YAML is indented with spaces'],
    ['protect:\n  - *.css', 'line 2: this is read as a YAML alias'],
    ['protect:\n  - !app/**', 'line 2: this is read as a YAML tag'],
    ['protect:\n  - app\\Models', 'line 2: write app\\Models with forward slashes'],
    ['protect: app/**, config/**', 'give each glob its own line'],
    ['kit: vue\n---\nkit: react', 'line 2: a second YAML document'],
    ['```yaml\nkit: vue\n```', 'line 1: this is a Markdown code fence'],
    ['kit:vue', 'the file must be a map of settings'],
    ['kit: vue\nvariant: components', 'line 2: only the livewire kit'],
    ['#'.repeat(70_000), 'over 64 kB'],
  ])('number %# is refused with its place and the way out', async (text, message) => {
    await expect(parseSettings(Buffer.from(text))).rejects.toThrow(message);
  });

  it('in the encoding of a value is not guessed at', async () => {
    await expect(parseSettings(Buffer.from('kit: vue\nlabels: [é]', 'latin1'))).rejects.toThrow(
      'line 2: this is not UTF-8',
    );
  });

  it('is listed with all the others, in the order of the file', async () => {
    const error = await parseSettings(Buffer.from('lables: [a]\nwindow: many\nkit: angular')).catch((e: unknown) => e);
    expect(error).toBeInstanceOf(SettingsError);
    expect(error).toMatchObject({ kind: 'refused', problems: [{ line: 1 }, { line: 2 }, { line: 3 }] });
  });
});

describe('readSettings', () => {
  function read(files: FixtureFiles): Promise<Settings> {
    const app = new GitFixture(makeTempDir());
    onTestFinished(() => rmSync(app.dir, { recursive: true }));
    return readSettings(new Repository(app.dir), app.commit('Start', files));
  }

  it('finds no settings where there is no file', async () => {
    expect(await read({ 'README.md': 'x' })).toEqual({});
  });

  it.each(['yml', 'yaml'])('reads upgrade-kit.%s', async (extension) => {
    expect(await read({ [`.github/upgrade-kit.${extension}`]: FILE })).toEqual(EXPECTED);
  });

  it('does not choose between two files', async () => {
    const files = { '.github/upgrade-kit.yml': 'kit: vue', '.github/upgrade-kit.yaml': 'kit: react' };
    await expect(read(files)).rejects.toThrow('Keep one of the two');
  });

  it('does not follow a link', async () => {
    await expect(read({ '.github/upgrade-kit.yml': { symlink: '../other.yml' } })).rejects.toThrow('ordinary file');
  });
});

describe('the JSON Schema', () => {
  it('matches the validation; `npm run schema` writes it again', () => {
    expect(published).toEqual(settingsJsonSchema());
  });

  it('lets an editor accept a valid file and mark a mistake', () => {
    const validate = new Ajv({ strict: false }).compile(published);
    expect(validate(parse(FILE))).toBe(true);
    expect(validate({ protekt: [] })).toBe(false);
    expect(validate({ root: '../other' })).toBe(false);
  });
});
