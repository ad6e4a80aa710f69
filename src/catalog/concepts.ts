import { type KitCommit, type KitHistory, versionAt } from '../kits/history.js';
import { wordsOf } from './ids.js';

const MIN_LETTERS = 5;
const MIN_MENTIONS = 3;

/** The words of a feature's title that are all over its code and nowhere in the kit before it, such as "toast". */
export function conceptsOf(history: KitHistory, commit: KitCommit, title: string): string[] {
  const textOf = (oid = ''): string => history.text(oid)?.toLowerCase() ?? '';
  const code = commit.steps.map(({ after }) => textOf(after?.oid)).join('\n');
  const words = wordsOf(title).map((word) => word.replace(/s$/, ''));
  return words.filter((word) => {
    if (word.length < MIN_LETTERS || code.split(word).length <= MIN_MENTIONS) return false;
    return !history.files.some((file) => textOf(versionAt(file, commit.index - 1)?.oid).includes(word));
  });
}
