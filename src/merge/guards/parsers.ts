import { createRequire } from 'node:module';
import type * as Babel from '@babel/parser';
import type * as Vue from '@vue/compiler-dom';
import type * as Jsonc from 'jsonc-parser';
import type * as Php from 'php-parser';
import type * as Postcss from 'postcss';
import type * as Svelte from 'svelte/compiler';
import type * as Yaml from 'yaml';
import { languageOf } from '../syntax/language.js';

// Each parser takes tens of milliseconds to load, and most runs need one or none.
const load = createRequire(import.meta.url);

const TYPESCRIPT_NODE = /"type":"TS|"(im|ex)portKind":"type"/;

/** Whether the language's own parser accepts the text. True for a file type that has none here. */
export function parses(path: string, text: string): boolean {
  const check = parserFor(path);
  try {
    check?.(text);
    return true;
  } catch {
    return false;
  }
}

/** Loads the parser outside of `parses`' try block, so that a broken installation is not taken for a syntax error. */
function parserFor(path: string): ((text: string) => void) | null {
  const language = languageOf(path);
  switch (language) {
    case 'js':
    case 'ts':
    case 'tsx': {
      const babel: typeof Babel = load('@babel/parser');
      return (text) => parseScript(babel, text, language, path.endsWith('.d.ts'));
    }
    case 'json': {
      const jsonc: typeof Jsonc = load('jsonc-parser');
      return (text) => {
        const errors: Jsonc.ParseError[] = [];
        jsonc.parse(text, errors, { allowTrailingComma: /tsconfig|jsconfig|\.jsonc$/.test(path) });
        if (errors.length > 0) throw new SyntaxError('Not JSON');
      };
    }
    case 'php':
    case 'blade': {
      const { Engine }: typeof Php = load('php-parser');
      const engine = new Engine({ parser: { version: '8.4' } });
      return (text) => void engine.parseCode(language === 'blade' ? phpOfBlade(text) : text, path);
    }
    case 'vue': {
      const vue: typeof Vue = load('@vue/compiler-dom');
      const babel: typeof Babel = load('@babel/parser');
      return (text) => parseVue(vue, babel, text);
    }
    case 'svelte': {
      const svelte: typeof Svelte = load('svelte/compiler');
      return (text) => void svelte.parse(text, { modern: true });
    }
    case 'css': {
      const postcss: typeof Postcss = load('postcss');
      return (text) => void postcss.parse(text);
    }
    case 'yaml': {
      const yaml: typeof Yaml = load('yaml');
      return (text) => {
        const [error] = yaml.parseAllDocuments(text).flatMap((document) => document.errors);
        if (error) throw error;
      };
    }
    default:
      return null;
  }
}

function parseScript(babel: typeof Babel, text: string, dialect: 'js' | 'ts' | 'tsx', dts = false): void {
  const typescript: Babel.ParserPlugin = ['typescript', { dts }];
  const { program } = babel.parse(text, {
    sourceType: 'module',
    allowUndeclaredExports: true,
    plugins: dialect === 'ts' ? [typescript] : [typescript, 'jsx'],
  });
  // JavaScript's own grammar would accept `useForm<Data>(values)` as two comparisons, which fail when they run.
  if (dialect === 'js' && TYPESCRIPT_NODE.test(JSON.stringify(program))) throw new SyntaxError('Not JavaScript');
}

function parseVue(vue: typeof Vue, babel: typeof Babel, text: string): void {
  const root = vue.parse(text, { parseMode: 'sfc', prefixIdentifiers: true, expressionPlugins: ['typescript'] });
  for (const block of root.children) {
    if (!('tag' in block) || block.tag !== 'script') continue;
    const lang = /^<script(?:[^>"]|"[^"]*")*?\slang=["']?(tsx?)/.exec(block.loc.source)?.[1];
    parseScript(babel, block.children[0]?.loc.source ?? '', lang === 'ts' || lang === 'tsx' ? lang : 'js');
  }
}

/** Blade has no parser in JavaScript. Its PHP blocks and echoes are parsed as PHP, and the guards check its nesting. */
function phpOfBlade(text: string): string {
  const code =
    /<\?php[\s\S]*?(?:\?>|$)|\{\{--[\s\S]*?--\}\}|@verbatim[\s\S]*?@endverbatim|@php\s(?!\s*\()([\s\S]*?)@endphp|(?<!@)\{\{([\s\S]+?)\}\}/g;
  return [...text.matchAll(code)]
    .map(([all, block, echo]) => {
      if (all.startsWith('<?php')) return all;
      if (block !== undefined) return `<?php ${block} ?>`;
      return echo === undefined ? '' : `<?php echo ${echo} ?>`;
    })
    .join('\n');
}
