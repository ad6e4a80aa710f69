import { deflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readJobConfig } from '../../jobs/config.js';
import { resolvePlan } from '../../src/plan/resolve.js';
import { box, readTicks, unhandledTicks } from '../../src/render/markdown/boxes.js';
import { type Diff, entries, fitPage, type Page } from '../../src/render/markdown/budget.js';
import { featureSections } from '../../src/render/markdown/feature-sections.js';
import { type Marker, readMarker, withMarker } from '../../src/render/markdown/marker.js';
import { npm } from '../engine/base-kit.js';
import { build } from '../engine/scenario.js';

describe('markers', () => {
  const reply: Marker = { kind: 'reply', to: 7, state: 'answered' };
  const encoded = (format: number, value: unknown): string =>
    `<!-- upgrade-kit:${format} ${deflateRawSync(JSON.stringify(value)).toString('base64url')} -->`;

  it('survive a browser, and replace each other', () => {
    const body = withMarker(reply, withMarker({ kind: 'notice', key: 'old' }, 'One\nTwo'));
    expect(readMarker(body.replaceAll('\n', '\r\n'))).toEqual(reply);
    expect(body).toBe(`${encoded(1, reply)}\n\nOne\nTwo`);
  });

  it.each([
    ['of a later format', encoded(2, reply)],
    ['with a wrong field', encoded(1, { ...reply, state: 'merged' })],
    ['that is cut short', encoded(1, reply).replace(/.{9} -->/, ' -->')],
    ['that unpacks to a megabyte', encoded(1, { kind: 'notice', key: 'a'.repeat(2 ** 20) })],
    ['in a quote', `> ${encoded(1, reply)}`],
  ])('do not count when %s', (_name, body) => {
    expect(readMarker(body)).toBeNull();
  });
});

describe('boxes', () => {
  it('keep their decision when their line is deleted', () => {
    const body = [box('a', 'First', true), box('b', 'Second')].join('\r\n');
    expect(unhandledTicks(body, ['b', 'deleted'])).toEqual({ ticked: ['a'], unticked: ['b'] });
  });
});

describe('the length of a body', () => {
  const diffs = Array.from({ length: 30 }, (_, index): Diff => {
    const edit = { path: `file${index}`, from: null, to: Buffer.from('line\n'.repeat(100)), mode: '100644' } as const;
    return { label: 'Diff', path: edit.path, edits: [edit] };
  });
  const page: Page = (layout) =>
    entries(diffs, layout, (diff) => `${box(`${diff.path}`, 'File', true)}\n${layout.diff(diff)}`) +
    (layout.brief ? '' : ' Explained.'.repeat(100));
  const publish = async (linked: readonly Diff[]): Promise<string[]> => linked.map(({ path }) => `http://host/${path}`);

  it.each([
    [30_000, { boxes: 30, inline: true, explained: true }],
    [5000, { boxes: 30, inline: false, explained: true }],
    [3000, { boxes: 30, inline: false, explained: false }],
    [1000, { boxes: 9, inline: false, explained: false }],
  ])('gives up diffs, then explanations, then boxes, to fit %i characters', async (room, kept) => {
    const text = await fitPage(page, room, publish);
    expect(text.replaceAll('\n', '\r\n').length).toBeLessThanOrEqual(room);
    const boxes = readTicks(text).size;
    expect({ boxes, inline: text.includes('+line'), explained: text.includes('Explained') }).toEqual(kept);
    expect(text.match(/```diff|\(http:/g)).toHaveLength(boxes);
    expect(text.includes('more do not fit')).toBe(boxes < 30);
  });
});

describe("the operator's limits", () => {
  it('are read from the environment, and a bad one is named', () => {
    expect(readJobConfig({ UPGRADE_KIT_MAX_FEATURES: '3' }).maxFeaturesPerCommand).toBe(3);
    expect(() => readJobConfig({ UPGRADE_KIT_MAX_REPOSITORY_MB: '1GB' })).toThrow(
      'UPGRADE_KIT_MAX_REPOSITORY_MB is "1GB"',
    );
  });
});

it('shows long manifest values from where they differ', async () => {
  const scripts = (flag) => ({
    'package.json': npm({}, { scripts: { dev: `${'serve the app && '.repeat(8)}queue ${flag}` } }),
  });
  const plan = await build({ base: scripts('--slow'), changes: { 'Fix dev': scripts('--fast') } }).plan();
  const page = featureSections({ plan, decisions: {}, resolution: resolvePlan(plan, {}) }, [], []);
  expect(await fitPage(page, 65_000, async () => [])).toMatch(/\| `….*--slow"` \| `….*--fast"` \|/);
});
