import { describe, expect, it } from 'vitest';
import { composer, HOME, npm } from './base-kit.js';
import { build, commitEdits, fileOf } from './scenario.js';

describe('what the owner turned on after the install', () => {
  const USER = 'app/Models/User.php';
  const base = { [USER]: '<?php\n\nnamespace App\\Models;\n\nclass User extends Model\n{\n    public $name;\n}\n' };
  const backAndForth = (contract) => ({
    'Fix the contract': { [USER]: ['Model\n', `Model implements ${contract}\n`], [HOME]: ['Two', 'Second'] },
    'Fix the model': { [USER]: [`Model implements ${contract}\n`, 'Model\n'] },
    'Fix the page': { [HOME]: ['Five', 'Fifth'] },
  });

  it.each([
    ['customized from the start', { [USER]: ['$name', '$nickname'] }],
    ["now equal to one of the kit's versions", {}],
  ])('stays in a file that is %s', async (_, owner) => {
    const { app, plan, shas } = build({ base, changes: backAndForth('Billable'), installedAfter: 3, owner });
    commitEdits(app, 'Bill users', { [USER]: ['Model\n', 'Model implements Billable\n'] });
    expect((await plan(shas[1])).state).toBe('present');
  });

  it('stays when it is email verification, however old the app is', async () => {
    const { app, plan, shas, applyClean } = build({ base, changes: backAndForth('MustVerifyEmail') });
    commitEdits(app, 'Verify', { [USER]: ['Model\n', 'Model implements MustVerifyEmail\n'] });
    const planned = await plan(shas[1]);
    expect(fileOf(planned, USER).note).toContain('turns email verification off');
    expect((await applyClean(planned)).files).toEqual({});
  });
});

describe('a package below 1.0', () => {
  const raise = (yours) =>
    build({
      base: { 'composer.json': composer({ 'acme/sso': '^0.5.0' }) },
      changes: { 'Fix a security hole': { 'composer.json': ['^0.5.0', '^0.6.0'] } },
      owner: { 'composer.json': ['^0.5.0', yours] },
    });

  it('is not raised over releases that the change does not cover', async () => {
    const { plan, applyClean, shas } = raise('^0.1.0');
    const planned = await plan(shas[0]);
    expect(planned.state).toBe('needs-hand');
    expect((await applyClean(planned)).files).toEqual({});
  });

  it('is raised by its own step, with a warning', async () => {
    const { plan, applyClean } = raise('^0.5.2');
    const planned = await plan();
    expect(planned.warnings).toEqual([expect.stringContaining('acme/sso goes from ^0.5.2 to ^0.6.0')]);
    expect((await applyClean(planned)).files['composer.json']).toContain('^0.6.0');
  });
});

describe('a file that the owner turned into JavaScript', () => {
  const [typed, plain] = ['resources/js/lib/form.ts', 'resources/js/lib/form.js'];
  const text =
    "export function signUp() {\n    const form = useForm({ email: '' });\n\n    return form.post('/up');\n}\n";
  const port = async (edit, own) => {
    const owner = { [typed]: null, [plain]: own };
    const { plan, applyClean } = build({ base: { [typed]: text }, changes: { 'Fix it': { [typed]: edit } }, owner });
    return (await applyClean(await plan())).files;
  };

  it.each([text, text.replace('/up', '/join')])('takes plain code and no type arguments', async (own) => {
    expect(await port(['useForm(', 'useForm<Required<{ email: string }>>('], own)).toEqual({});
    expect(await port(['useForm(', 'useDraft('], own)).toEqual({ [plain]: own.replace('useForm(', 'useDraft(') });
  });
});

it("keeps Inertia 2's prefetching from an app whose client is Inertia 1", async () => {
  const { plan } = build({
    changes: { 'Add a flush': { [HOME]: ['<p>Two</p>', '<p @click="router.flushAll()">Two</p>'] } },
    owner: { 'package.json': npm({ '@inertiajs/vue3': '^1.0.0' }) },
  });
  expect((await plan()).blockedBy).toMatchObject([{ name: 'Inertia 2' }]);
});

it('warns when the server stops defining route()', async () => {
  const ssr = 'resources/js/ssr.ts';
  const { plan } = build({
    base: { [ssr]: 'global.route = route;\n\nserve();\n' },
    changes: { 'Fix the server': { [ssr]: ['global.route = route;\n\n', ''] } },
  });
  expect((await plan()).warnings).toEqual([expect.stringContaining('stops defining route()')]);
});

it('does not add a helper for the sake of its fix when the owner removed all that would use it', async () => {
  const helper = 'resources/js/lib/url.ts';
  const changes = {
    'Add a helper': {
      [helper]: 'export const here = () => window.location.href;\n',
      [HOME]: ['lang="ts">\n', 'lang="ts">\nimport { here } from \'@/lib/url\';\n', 'Two', '{{ here() }}'],
    },
    'Fix the helper': { [helper]: ['window.', 'globalThis.'] },
  };
  const written = async (owner) => {
    const { plan, applyClean } = build({ changes, owner });
    return Object.keys((await applyClean(await plan())).files);
  };
  expect(await written({})).toContain(helper);
  expect(await written({ [HOME]: null })).toEqual([]);
});
