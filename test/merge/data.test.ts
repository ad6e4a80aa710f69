import { describe, it } from 'vitest';
import { styles, tsconfig, workflow } from './samples.js';
import { expectConflict, expectMerged, type File } from './scenario.js';

describe('merging JSON', () => {
  it('adds a key and its comma after the owner’s last key', () => {
    expectMerged(
      tsconfig,
      [['client"]', 'client"],\n        "noEmit": true']],
      [['client"]', 'client"],\n        "jsx": "preserve"']],
      [['"preserve"', '"preserve",\n        "noEmit": true']],
    );
  });

  it('merges one array', () => {
    expectMerged(tsconfig, [['client"]', 'client", "node"]']], [['["vite', '["vitest", "vite']]);
  });

  it('makes one object of two that both add', () => {
    const paths = (entry: string): [string, string] => ['client"]', `client"],\n        "paths": { ${entry} }`];
    expectMerged(tsconfig, [paths('"@/*": ["js/*"]')], [paths('"~/*": ["*"]')], [['["*"]', '["*"], "@/*": ["js/*"]']]);
  });

  it('refuses a key that both add', () => {
    expectConflict(
      tsconfig,
      [['true,', 'true,\n        "jsx": "react",']],
      [['client"]', 'client"],\n"jsx": "preserve"']],
    );
  });
});

describe('merging CSS', () => {
  it('merges neighbouring declarations', () => {
    expectMerged(styles, [['#111', '#000']], [['#fff', 'ivory']]);
  });

  it('refuses a property that both add', () => {
    expectConflict(styles, [['#111;', '#111;\n    --edge: red;']], [[':root {', ':root {\n    --edge: blue;']]);
  });
});

describe('merging YAML', () => {
  it('adds a key to a step that the owner changed', () => {
    const settings = '\n        with:\n          persist-credentials: false';
    expectMerged(workflow, [['@v4', `@v4${settings}`]], [['@v4', '@v5']], [['@v5', `@v5${settings}`]]);
  });

  it('adds a step next to one of the owner’s', () => {
    const step = (name: string, run: string): [string, string] => [
      '      - name: Tests',
      `      - name: ${name}\n        run: ${run}\n\n      - name: Tests`,
    ];
    expectMerged(workflow, [step('Types', 'composer types')], [step('Browsers', 'npx playwright install')]);
  });

  it('sees through other quotes', () => {
    expectMerged(workflow, [["'2'", "'3'"]], [["'2'", '"2"']], [['"2"', "'3'"]]);
  });

  it('refuses a script that both edited', () => {
    expectConflict(workflow, [['npm ci', 'npm i']], [['npm ci', 'pnpm i']]);
  });
});

describe('merging XML settings', () => {
  const phpunit: File = { path: 'phpunit.xml', text: '<php>\n    <env name="MAIL" value="array"/>\n</php>\n' };

  it('refuses a setting that the owner has with another value', () => {
    expectConflict(
      phpunit,
      [['</php>', '    <env name="DB" value=":memory:"/>\n</php>']],
      [['<php>', '<php>\n    <env name="DB" value="testing"/>']],
    );
  });
});

describe('merging by lines', () => {
  const env: File = { path: '.env.example', text: 'APP_NAME=Library\nAPP_ENV=local\n\nMAIL_HOST=localhost\n' };
  const notes: File = { path: 'NOTES.md', text: 'one\ntwo\nthree\nfour\n' };

  it('merges neighbouring keys of an env file', () => {
    expectMerged(env, [['=local\n', '=dev\n']], [['Library', 'Shelves']]);
  });

  it('refuses a key that the owner sets elsewhere', () => {
    expectConflict(env, [['=local\n', '=local\nAPP_URL=\n']], [['localhost\n', 'localhost\nAPP_URL=http://shelves\n']]);
  });

  it('keeps the owner’s missing last line end', () => {
    expectMerged(notes, [['one', 'first']], [['four\n', 'fourth']]);
  });

  it('wants an unchanged line between edits to prose', () => {
    expectConflict(notes, [['one', 'first']], [['two', 'second']]);
  });
});
