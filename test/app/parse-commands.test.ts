import { describe, expect, it } from 'vitest';
import { parseCommands } from '../../src/app/parse-commands.js';

const both = [{ name: 'features', names: ['toast', '2fa-fix'] }];

describe('parseCommands', () => {
  it.each([
    '/upgrade-kit toast,2fa-fix',
    '/Upgrade-Kit  Toast ,  2FA-Fix.',
    'Hello\r\n\r\n/upgrade-kit `toast`, `2fa-fix`\r\nThanks',
    '`/upgrade-kit toast,2fa-fix`',
    '/upgrade-kit `toast` `2fa-fix` please',
    '/upgrade-kit\u00a0toast,,2fa-fix,toast',
    '/upgrade-kit toast\n/upgrade-kit 2fa-fix',
    '```\n/upgrade-kit passkeys\n```\n/upgrade-kit toast;2fa-fix',
  ])('reads the names in %j', (body) => {
    expect(parseCommands(body)).toEqual(both);
  });

  it.each([
    ['', { name: 'help' }],
    [' --help', { name: 'help' }],
    [' LIST', { name: 'list' }],
    [' list all', { name: 'list', window: 'all' }],
    [' list 200', { name: 'list', window: 200 }],
    [' list 0', { name: 'mistake', problem: expect.stringContaining('number of commits') }],
    [' catch up', { name: 'catch-up' }],
    [' refresh', { name: 'refresh' }],
    [' lockfile', { name: 'lockfiles' }],
    [' take `./resources/js/My Page.vue`', { name: 'take', path: 'resources/js/My Page.vue' }],
    [' take', { name: 'mistake', problem: expect.stringContaining('needs a path') }],
    [' password toggle', { name: 'features', names: ['password toggle'] }],
    [` ${'a'.repeat(3000)}`, { name: 'mistake', problem: expect.stringContaining('characters long') }],
  ])('reads command %#', (text, command) => {
    expect(parseCommands(`/upgrade-kit${text}`)).toEqual([command]);
  });

  it.each([
    '> /upgrade-kit toast',
    '    /upgrade-kit toast',
    '~~~\n/upgrade-kit toast\n~~~',
    '````\n```\n/upgrade-kit toast\n```\n````',
    '<!--\n/upgrade-kit toast\n-->',
    '<blockquote>\n/upgrade-kit toast\n</blockquote>',
    'Try /upgrade-kit toast',
    '`/upgrade-kit toast` did nothing for me',
    '/upgrade-kits toast',
  ])('finds no command in %j', (body) => {
    expect(parseCommands(body)).toEqual([]);
  });
});
