import { describe, expect, it } from 'vitest';
import { codeFingerprint, codeTokens } from '../../src/merge/fingerprint.js';

type Pair = [what: string, path: string, one: string, other: string];

describe('codeFingerprint', () => {
  it.each<Pair>([
    ['indentation and wrapping', 'a.ts', 'f(a, { b: 1 });\n', 'f(\n\ta,\n\t{\n\t\tb: 1,\n\t},\n);'],
    ['quotes and semicolons', 'a.ts', "const a = 'it\\'s';\nf(a);\n", 'const a = "it\'s"\nf(a)\n'],
    [
      'import order',
      'a.ts',
      "import { b, a } from 'x';\nimport c from 'c';",
      "import c from 'c';\nimport { a, b } from 'x';",
    ],
    ['parentheses of an arrow', 'a.ts', 'f((a) => a);', 'f(a => a);'],
    ['quotes on keys', 'a.js', "x = { 'a': 1 };", 'x = { a: 1 };'],
    ['a leading bar', 'a.ts', "type A = 'x' | 'y';", "type A =\n  | 'x'\n  | 'y';"],
    ['wrapped JSX', 'a.tsx', 'x = a && <p>Hi <b>you</b></p>;', "x = a && (\n<p>\nHi{' '}\n<b>you</b>\n</p>\n);"],
    [
      'PHP style',
      'a.php',
      "<?php\nuse B;\nuse A;\n$a = new A('x'.$b);",
      '<?php\n\nuse A;\nuse B;\n\n$a = new A("x" . $b,);\n',
    ],
    ['PHP’s empty constructor call', 'a.php', '<?php $a = new A();', '<?php $a = new A;'],
    [
      'Vue attributes',
      'a.vue',
      '<template><A :b="{ c: 1 }" d /></template>',
      '<template>\n<A\n:b="{\nc: 1,\n}"\nd\n/>\n</template>',
    ],
    [
      'Blade spacing',
      'a.blade.php',
      '@if($a)\n<p>{{$b}}</p>\n@endif',
      '@if ($a)\n  <p>\n    {{ $b }}\n  </p>\n@endif\n',
    ],
    ['Svelte shorthand', 'a.svelte', '<A b={b} />', '<A {b} />'],
    ['CSS layout', 'a.css', "a>b{content:'x';color:red}", 'a > b {\n  content: "x";\n  color: red;\n}\n'],
    ['JSON layout', 'a.json', '{"a":[1,2]}', '{\n  "a": [\n    1,\n    2\n  ]\n}\n'],
    ['YAML layout', 'a.yml', "a:\n- b: 'x'\n  c: |\n    d\n", 'a:\n    - b: "x"\n\n      c: |\n          d\n'],
  ])('ignores %s', (_, path, one, other) => {
    expect(codeFingerprint(path, one)).toBe(codeFingerprint(path, other));
  });

  it.each<Pair>([
    ['space in a string', 'a.ts', "f('a b');", "f('a  b');"],
    ['space in a template', 'a.ts', 'f(`a\n b`);', 'f(`a\nb`);'],
    ['space in a regular expression', 'a.ts', 'f(/a b/);', 'f(/a  b/);'],
    ['a comment', 'a.ts', 'f(); // once', 'f(); // twice'],
    ['a line end after return', 'a.ts', 'function f() { return a }', 'function f() { return\na }'],
    ['parentheses that group', 'a.ts', 'x = (a + b) * c;', 'x = a + b * c;'],
    ['a hole in an array', 'a.ts', 'const [, a] = b;', 'const [a] = b;'],
    ['the order of side effects', 'a.ts', "import 'a';\nimport 'b';", "import 'b';\nimport 'a';"],
    ['quotes that interpolate', 'a.php', "<?php echo '$a';", '<?php echo "$a";'],
    ['quotes that escape', 'a.php', "<?php echo '\\n';", '<?php echo "\\n";'],
    ['a space between words on a page', 'a.tsx', 'x = <p>Hi <b>you</b></p>;', 'x = <p>Hi<b>you</b></p>;'],
    ['preformatted text', 'a.vue', '<template><pre>a b</pre></template>', '<template><pre>a  b</pre></template>'],
    ['a descendant selector', 'a.css', 'a :hover {}', 'a:hover {}'],
    ['YAML nesting', 'a.yml', 'a:\n  b: 1\n  c: 2\n', 'a:\n  b: 1\nc: 2\n'],
    ['a YAML number in quotes', 'a.yml', 'php: 8.10\n', "php: '8.10'\n"],
    ['indentation in an unknown language', 'a.py', 'if a:\n  b\n  c\n', 'if a:\n  b\nc\n'],
  ])('sees %s', (_, path, one, other) => {
    expect(codeFingerprint(path, one)).not.toBe(codeFingerprint(path, other));
  });
});

describe('codeTokens', () => {
  it('lists words, strings and tags without formatting', () => {
    expect(codeTokens('a.tsx', "show(<Tip />, 'now');")).toEqual(['show', '<Tip', '/>', '"now']);
  });

  it('falls back to words for a file that it cannot read', () => {
    expect(codeTokens('a.ts', 'show(now')).toEqual(['show', '(', 'now']);
  });
});
