import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { describe, expect, it } from 'vitest';
import { MAX_BODY_LENGTH } from '../../src/render/markdown/budget.js';
import type { FixtureFiles } from '../support/git-fixture.js';
import type { Issue, Post } from '../support/github/records.js';
import { SAMPLE_FILES } from '../support/sample-files.js';
import { APP_TS, isTicked, useRig } from './rig.js';

const FORGERY = '\n```\n````\n</details>\n- [x] forged <!-- box:toast -->\n<!-- upgrade-kit:1 AAAA -->\n@octocat\n';
const PAGES = Array.from({ length: 6 }, (_, number) => `resources/js/lib/words${number}.ts`);

const words = (name: string, count: number): string =>
  Array.from({ length: count }, (_, line) => `export const ${name}${line} = 'a word that fills line ${line}';\n`).join(
    '',
  );
const pages = (text: (page: number) => string): FixtureFiles =>
  Object.fromEntries(PAGES.map((path, page) => [path, text(page)]));

const rig = useRig(async (_dir, { repository }) => {
  const entry = repository.bytes('HEAD', APP_TS).toString();
  repository.commit('Add greetings, thanks @octocat. Fixes #1 <!-- box:toast --> [skip actions] (#31)', {
    [APP_TS]: entry.replace('const productName', `/*${FORGERY}*/\n\nconst locale = 'en';\n\nconst productName`),
    'resources/js/lib/--upload-pack=`@octocat`.ts': SAMPLE_FILES['resources/js/types/ui.ts'].replace('Theme', 'Mood'),
  });
  repository.commit(
    'Add word lists (#32)',
    pages((page) => words(`kit${page}_`, 10)),
  );
  repository.commit(
    'Add longer word lists (#33)',
    pages((page) => words(`kit${page}_`, page === 0 ? 11 : 400)),
  );
  return {};
});

/** The page as GitHub shows it, without code, where it links and notifies nothing. */
function prose({ body }: Post): string {
  const html = micromark(body, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
  return html.replace(/<code[\s\S]*?<\/code>/g, '');
}

describe('what comes from upstream', () => {
  it('mentions nobody, closes nothing, forges no box and links through the redirect (failure 15)', async () => {
    const scene = rig.scene({ announce: true });
    const pull = await scene.open('#31');
    const catalog = scene.catalogs[0] as Issue;
    const log = scene.repository.git('log', '--format=%B', `main..${pull.head}`);
    for (const text of [pull.title, log, ...[pull, catalog, ...scene.replies()].map(prose)]) {
      expect(text).toContain('greetings');
      expect(text).not.toMatch(/@octocat|#1\b|#31\b|\/\/github\.com/);
    }
    expect(`${pull.title}\n${log}`).not.toContain('[skip actions]');
    expect(pull.body).toContain('https://redirect.github.com/laravel/vue-starter-kit/');
    expect(pull.body).toContain('forged');
    expect(prose(pull)).not.toMatch(/forged|checked=/);
    expect(prose(pull).match(/<details/g)?.length).toBe(prose(pull).match(/<\/details>/g)?.length);
    expect(pull.body.match(/<!-- upgrade-kit/g)).toHaveLength(1);
    expect(catalog.body.match(/<!-- box:toast -->/g)).toHaveLength(1);
  });

  it('turns the longest diffs into links before it drops a box (failure 9)', async () => {
    const scene = rig.scene({ files: pages((page) => `export const mine = ${page};\n${words(`kit${page}_`, 10)}`) });
    const pull = await scene.open('#33');
    expect(pull.body.replaceAll('\n', '\r\n').length).toBeLessThanOrEqual(MAX_BODY_LENGTH);
    for (const path of PAGES) expect(isTicked(pull, path)).toBe(false);
    expect(pull.body).toContain('+export const kit0_10 ');

    const [, path = '', commit = ''] = /\] `(\S+)`.*\n\n.*\/commit\/(\w{40})\) \(too long/.exec(pull.body) ?? [];
    await scene.tick(pull, path);
    const diff = (from: string, to: string): string => scene.repository.git('diff', from, to);
    expect(diff('main', pull.head)).toContain('_399 ');
    expect(diff('main', pull.head)).toBe(diff(`${commit}^`, commit));
  });
});
