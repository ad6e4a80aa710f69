const ID_WORDS = 4;
const MAX_ID_LENGTH = 36;

const FILLER = new Set(
  (
    'a across add added adding adds all an and as at be by files for from in into is it kit kits more new of on ' +
    'improve inside instead issue keep least not our over so starter that the their this to update updated updates use uses using via when with'
  ).split(' '),
);

/** Words that the comment or the command line would read as a command. */
export const RESERVED_IDS: readonly string[] = [
  'all',
  'catch-up',
  'help',
  'list',
  'lockfiles',
  'maintenance',
  'refresh',
  'take',
];

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}

function slug(title: string): string {
  const plain = title.normalize('NFKD').replace(/\p{M}|\band \d+ more files$|\.php\b/gu, '');
  const words = wordsOf(plain.replace(/(?<=[a-z]{2})(?=[A-Z][a-z])/g, ' '));
  const telling = [...new Set(words.filter((word) => !FILLER.has(word)))].slice(0, ID_WORDS);
  while (telling.length > 1 && telling.join('-').length > MAX_ID_LENGTH) telling.pop();
  const id = telling.join('-').slice(0, MAX_ID_LENGTH) || 'change';
  // A number or a hash would be read as a pull request or a commit.
  return /^(\d+|[0-9a-f]{7,})$/.test(id) ? `change-${id}` : id;
}

/** Called for a kit's commits oldest first, so a later commit can never take or change an earlier one's id. */
export function claimId(taken: Set<string>, title: string, sha: string): string {
  const plain = slug(title);
  const id = taken.has(plain) ? `${plain}-${sha.slice(0, 7)}` : plain;
  taken.add(id);
  return id;
}
