import fc from 'fast-check';
import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { describe, expect, it } from 'vitest';
import {
  codeFence,
  commitText,
  htmlText,
  inlineCode,
  markdownText,
  terminalLine,
  terminalText,
} from '../../src/render/escape.js';

function render(markdown: string): string {
  return micromark(markdown, { allowDangerousHtml: true, extensions: [gfm()], htmlExtensions: [gfmHtml()] });
}

function tags(html: string): string[] {
  return [...html.matchAll(/<([!\w]+)/g)].map(([, name]) => name ?? '');
}

const PIECES = [
  ...'`*_~[]()<>|\\#@!-+=&:$ \n\r\t.1a',
  ...['```', '~~~', '- [x] ', '<!-- upgrade-kit -->', '</details>', '@octocat', 'Fixes #12', 'GH-3', '&#64;', '1. '],
  ...['https://github.com/a/b/issues/1', 'www.example.com', 'a@example.com', '![i](u)', '\x1b[2J', '\x9b', '\u202e'],
];
const foreignText = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(''));

function forAnyText(check: (text: string) => void): void {
  fc.assert(fc.property(foreignText, check), { seed: 1, numRuns: 500 });
}

describe('foreign text in Markdown', () => {
  it('makes no element of its own, in a paragraph, a box or a table cell', () => {
    forAnyText((text) => {
      const escaped = markdownText(`${text}z`);
      expect(tags(render(escaped))).toEqual(['p']);
      expect(tags(render(`- [ ] ${escaped}`))).toEqual(['ul', 'li', 'input']);
      expect(tags(render(`| ${escaped} |\n|-|`))).toEqual(['table', 'thead', 'tr', 'th']);
    });
  });

  it('mentions nobody and refers to no issue', () => {
    forAnyText((text) => {
      for (const shown of [render(markdownText(text)), htmlText(text).replace(/&#\d+;/g, '?'), commitText(text)]) {
        expect(shown).not.toMatch(/@\w|#\d|\bGH-\d|github\.com|:\/\//);
      }
    });
  });

  it('reads as it was written', () => {
    const html = render(markdownText('Fix `a_b` <Input> & *c* (#12)'));
    expect(html.replaceAll('\u200b', '')).toBe('<p>Fix `a_b` &lt;Input&gt; &amp; *c* (#12)</p>');
  });

  it('cannot leave a code span or a fence, or hold a marker there', () => {
    forAnyText((text) => {
      expect(tags(render(`${inlineCode(text)} *after*`))).toEqual(['p', 'code', 'em']);
      expect(tags(render(`${codeFence(text, 'diff')}\n\nafter`))).toEqual(['pre', 'code', 'p']);
      expect(inlineCode(text) + codeFence(text) + htmlText(text)).not.toContain('<!--');
    });
  });

  it('leaves a path in a code span fit to copy', () => {
    expect(inlineCode('resources/views/⚡a_b@2.blade.php')).toBe('`resources/views/⚡a_b@2.blade.php`');
  });
});

describe('foreign text in a commit message', () => {
  it('stays on one line, so it cannot add a trailer', () => {
    expect(commitText('Title\n\nCo-authored-by: x')).toBe('Title Co-authored-by: x');
  });

  it('cannot switch CI off', () => {
    expect(commitText('Tidy [skip ci] [CI skip]')).not.toMatch(/\[(skip ci|ci skip)\]/i);
  });
});

describe('foreign text in a terminal', () => {
  it('holds no character that moves the cursor or reorders the line', () => {
    forAnyText((text) => {
      expect(terminalText(text)).not.toMatch(/[^\P{Cc}\t\n]|\u202e/u);
      expect(terminalLine(text)).not.toMatch(/\p{Cc}/u);
    });
  });

  it('hides nothing in a diff', () => {
    expect(codeFence('+/* \x1b] */ run(); /* \x07 */', 'diff')).toContain('+/* \uFFFD] */ run(); /* \uFFFD */');
  });

  it('keeps the words of a coloured log', () => {
    expect(terminalText('\x1b[31mFAIL\x1b[0m\r\n\tat a.ts')).toBe('FAIL\n\tat a.ts');
  });
});
