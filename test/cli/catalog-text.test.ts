import { stripVTControlCharacters } from 'node:util';
import { describe, expect, it } from 'vitest';
import { catalogText } from '../../src/cli/text/catalog.js';
import { Style } from '../../src/cli/text/style.js';
import type { FeaturePlan } from '../../src/plan/plan.js';

const app = { root: '.', kit: 'vue', variant: 'main' } as const;
const LONG_TITLE = 'Keep the sidebar open on the settings pages after the window was made narrower and wider again';

function entry(id: string, title: string): FeaturePlan {
  const source = { commits: ['a'.repeat(40)], date: '2026-04-08', url: 'https://example.com', pullRequest: null };
  const feature = { id, title, kind: 'fix' as const, aliases: [], notes: [], followUps: [], bumps: [], ...source };
  const marks = { warnings: [], large: true, touchesManifest: true };
  return { app, feature, state: 'automatic', answer: null, blockedBy: [], files: [], items: [], ...marks };
}

function linesIn(style: Style): string[] {
  const catalog = [entry('toast', 'Toast notifications'), entry('keep-sidebar-open-on-settings-pages', LONG_TITLE)];
  return stripVTControlCharacters(catalogText({ app, window: 100 }, catalog, style)).split('\n');
}

describe('the catalog', () => {
  it.each([80, 100, 130, 200])('fits %i columns and loses no word', (columns) => {
    const lines = linesIn(new Style({ isTTY: true, columns }));
    expect(lines.filter((line) => line.length > columns)).toEqual([]);
    expect(lines.join(' ').split(/ +/)).toEqual(expect.arrayContaining(LONG_TITLE.split(' ')));
  });

  it('is one line per feature in a pipe', () => {
    const line = linesIn(new Style({})).find((text) => text.includes('keep-sidebar'));
    expect(line).toMatch(new RegExp(`${LONG_TITLE} +2026-04-08 +aaaaaaa +0 files, lockfile, LARGE$`));
  });
});
