import { readCode } from './code.js';
import { readCss } from './css.js';
import type { Language } from './language.js';
import { readMarkup } from './markup.js';
import { Scanner } from './scanner.js';
import { type List, leaf, list, type Phrase, phrase, UnreadableError } from './tree.js';
import { readYaml } from './yaml.js';

const KEY_SEPARATORS = ['\x01', '\x02', '\x03', '\x04', '\x05'];

/** The file's shape, or null when it has none that we can read. Loads no parser. */
export function readTree(language: Language, text: string): List | null {
  if (language === 'plain' || KEY_SEPARATORS.some((separator) => text.includes(separator))) return null;
  try {
    return read(language, new Scanner(text));
  } catch (error) {
    // A RangeError is the pattern engine running out of stack on a literal of megabytes.
    if (error instanceof UnreadableError || error instanceof RangeError) return null;
    throw error;
  }
}

function read(language: Exclude<Language, 'plain'>, scanner: Scanner): List {
  switch (language) {
    case 'js':
    case 'ts':
    case 'tsx':
      return readCode(scanner, language, 'statements');
    case 'json':
      // A .prettierrc may be YAML, whose indentation counts.
      if (!/^\s*[{[/]/.test(scanner.text)) scanner.fail('an object or array');
      return readCode(scanner, language, 'arguments');
    case 'css':
      return readCss(scanner);
    case 'yaml':
      return readYaml(scanner);
    case 'php':
      return readPhpFile(scanner);
    default:
      return readMarkup(scanner, language);
  }
}

/** What stands outside the PHP tags is output, byte for byte. */
function readPhpFile(scanner: Scanner): List {
  const items: Phrase[] = [];
  while (!scanner.done) {
    const start = scanner.position;
    const tag = scanner.text.indexOf('<?php', start);
    if (tag === start) items.push(phrase('block', [readCode(scanner, 'php', 'statements', '<?php', '?>')]));
    else {
      scanner.position = tag < 0 ? scanner.text.length : tag;
      items.push(
        phrase('text', [leaf('verbatim', start, scanner.position, scanner.text.slice(start, scanner.position))]),
      );
    }
  }
  const span = { start: 0, end: scanner.position };
  return list('children', '', span, span, items);
}
