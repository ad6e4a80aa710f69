import { dropBlocks, hasMarkers, markedTags, stripMarkers } from './chisel-markers.js';
import type { ChiselRules } from './chisel-script.js';
import { dropFortifyFeatures } from './fortify.js';
import { dropOrphanedImports, tidyBlankLines } from './tidy.js';

/** A tag such as `2fa-or-passkeys` is declined when each of its parts is. */
function isDeclined(tag: string, declined: ReadonlySet<string>): boolean {
  return tag.split('-or-').every((part) => declined.has(part));
}

function dropFromUserModel(text: string, name: string): string {
  return text
    .replace(new RegExp(String.raw`^use [\w\\]+\\${name};\n`, 'm'), '')
    .replace(new RegExp(` implements ${name}$`, 'm'), '')
    .replace(/^(?:class .* implements |[ \t]+use ).*$/gm, (line) =>
      line.replace(new RegExp(String.raw`, ${name}\b|\b${name}, `), ''),
    );
}

function decline(path: string, text: string, declined: ReadonlySet<string>, rules: ChiselRules): string {
  const tags = markedTags(text).filter((tag) => isDeclined(tag, declined));
  let result = tags.reduce(dropBlocks, text);
  if (path === 'app/Models/User.php') {
    result = [...declined].flatMap((tag) => rules[tag]?.userNames ?? []).reduce(dropFromUserModel, result);
  }
  if (path === 'config/fortify.php') result = dropFortifyFeatures(result, declined);
  return tags.length > 0 ? dropOrphanedImports(text, result) : result;
}

/** A kit file's text as the installer leaves it for an owner who declined those features. */
export function renderInstalled(path: string, text: string, declined: ReadonlySet<string>, rules: ChiselRules): string {
  if (path === 'eslint.config.js') return text.replace('// alphabetize: {', 'alphabetize: {');
  const chosen = declined.size > 0 ? decline(path, text, declined, rules) : text;
  return hasMarkers(text) ? tidyBlankLines(stripMarkers(chosen)) : chosen;
}
