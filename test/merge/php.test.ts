import { describe, it } from 'vitest';
import { model, routes } from './samples.js';
import { type Edits, expectConflict, expectMerged } from './scenario.js';

const EMPTY_BODY = '        //\n';
const method = (name: string, body: string): string =>
  `\n    public function ${name}(): int\n    {\n        return ${body};\n    }\n`;
const addMethod = (text: string): Edits => [['    }\n}\n', `    }\n${text}}\n`]];

describe('merging PHP', () => {
  it('adds an entry where the owner added one too', () => {
    expectMerged(
      model,
      [["'supplier',\n", "'supplier',\n        'margin',\n"]],
      [["'supplier',\n", "'supplier',\n        'notes',\n"]],
      [["'notes',\n", "'notes',\n        'margin',\n"]],
    );
  });

  it('joins trait lists and use statements', () => {
    expectMerged(
      model,
      [
        ['use Searchable;', 'use Lendable, Searchable;'],
        ['use App\\Support\\Isbn;', 'use App\\Concerns\\Lendable;\nuse App\\Support\\Isbn;'],
      ],
      [
        ['use Searchable;', 'use Searchable, Tagged;'],
        ['use App\\Support\\Isbn;', 'use App\\Concerns\\Tagged;\nuse App\\Support\\Isbn;'],
      ],
      [
        ['use Searchable,', 'use Lendable, Searchable,'],
        ['use App\\Concerns\\Tagged;', 'use App\\Concerns\\Lendable;\nuse App\\Concerns\\Tagged;'],
      ],
    );
  });

  it('gives a new trait a statement of its own where the owner does', () => {
    expectMerged(
      model,
      [['use Searchable;', 'use Lendable, Searchable;']],
      [['use Searchable;', 'use Searchable;\n    use Tagged;']],
      [['use Tagged;', 'use Tagged;\n    use Lendable;']],
    );
  });

  it('adds a method after one of the owner’s', () => {
    expectMerged(model, addMethod(method('pages', '$this->leaves * 2')), addMethod(method('age', 'now()->year')));
  });

  it('puts an attribute above a class that the owner made final and renamed', () => {
    expectMerged(
      model,
      [['class Book', "#[Table('books')]\nclass Book"]],
      [['class Book', 'final class Volume']],
      [['final class', "#[Table('books')]\nfinal class"]],
    );
  });

  it('merges different parts of one signature', () => {
    expectMerged(model, [['code()', 'code(): string']], [['public function code', 'protected function code']]);
  });

  it('puts upstream’s statement first in a block that the kit left empty, so that the owner’s have the last word', () => {
    expectMerged(
      model,
      [[EMPTY_BODY, '        Loans::limit(3);\n']],
      [[EMPTY_BODY, '        Fines::waive();\n']],
      [['        Fines', '        Loans::limit(3);\n        Fines']],
    );
  });

  it('edits a docblock that the owner cut down to one line', () => {
    expectMerged(
      model,
      [['@return string', '@return non-empty-string']],
      [['/**\n     * The code on the spine.\n     *\n     * @return string\n     */', '/** @return string */']],
    );
  });

  it('makes one docblock of two', () => {
    expectMerged(
      model,
      [['class Book', '/**\n * @property int $id\n */\nclass Book']],
      [['class Book', '/**\n * @property string $shelf\n */\nclass Book']],
      [[' $shelf\n', ' $shelf\n * @property int $id\n']],
    );
  });

  it('keeps an import that upstream drops while the owner uses it', () => {
    expectMerged(
      model,
      [
        ['use App\\Support\\Isbn;\n', ''],
        ['Isbn::format($this->isbn)', '$this->isbn'],
      ],
      addMethod(method('checksum', 'Isbn::checksum($this->isbn)')),
      [['Isbn::format($this->isbn)', '$this->isbn']],
    );
  });
});

describe('refusing to merge PHP', () => {
  it.each<[string, Edits, Edits]>([
    ['both change one value', [['strtoupper', 'trim']], [['strtoupper', 'ucfirst']]],
    ['both add a method of one name', addMethod(method('pages', '1')), addMethod(method('pages', '$this->leaves'))],
    [
      'both make the same call',
      [[EMPTY_BODY, '        Loans::limit(3);\n']],
      [[EMPTY_BODY, '        Loans::limit(9);\n']],
    ],
    [
      'upstream removes what the owner edited',
      [["    protected $hidden = [\n        'cost',\n        'supplier',\n    ];\n\n", '']],
      [["'cost',", "'cost',\n        'salary',"]],
    ],
    [
      'upstream renames a variable that the owner uses',
      [
        ['$code = ', '$text = '],
        ['strtoupper($code)', 'strtoupper($text)'],
      ],
      [['\n        return', '        logger($code);\n\n        return']],
    ],
    [
      'upstream adds a step where the owner leaves early',
      [['\n        return', '        $this->touch();\n\n        return']],
      [['\n        return', '        abort_if($this->lost, 404);\n\n        return']],
    ],
    [
      'upstream rewrites an entry that the owner deleted',
      [["'cost',\n        'supplier',", 'Column::Price,\n        Column::Vendor,']],
      [["        'supplier',\n", '']],
    ],
    [
      'both document one property',
      [['class Book', '/**\n * @property int $id\n */\nclass Book']],
      [['class Book', '/**\n * @property string $id\n */\nclass Book']],
    ],
    [
      'both import a class of one name',
      [
        ['use App\\Support\\Isbn;', 'use App\\Support\\Isbn;\nuse App\\Support\\Str;'],
        ['strtoupper', 'Str::upper'],
      ],
      [['Eloquent\\Model;', 'Eloquent\\Model;\nuse Illuminate\\Support\\Str;']],
    ],
  ])('when %s', (_, kit, owner) => expectConflict(model, kit, owner));
});

describe('routes', () => {
  const ownRoute: Edits = [['});', "    Route::view('fines', 'fines');\n});"]];

  it('never takes middleware from a route that the owner wrote', () => {
    expectConflict(routes, [["['auth', 'verified']", "['auth']"]], ownRoute);
  });

  it('adds middleware to a group that holds one', () => {
    expectMerged(routes, [["'verified']", "'verified', 'member']"]], ownRoute);
  });

  it('does not add a page at an address that the owner serves', () => {
    expectConflict(routes, [['});', "    Route::get('/fines', FineController::class)->can('pay');\n});"]], ownRoute);
  });
});
