// Kit subjects, file names and logs are written by other people. These functions keep them plain text wherever we show them.

const ZERO_WIDTH_SPACE = '\u200b';

/** Colours, cursor movements and window titles, as tools write them into their logs. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to remove.
const TERMINAL_SEQUENCE = /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;

/** Control characters but tab and line feed, and those that reorder the text around them. */
const CONTROL = /[^\P{Cc}\t\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** What GitHub turns into a notification or a back-reference: `@name`, `#12`, `GH-12` and addresses. */
const REFERENCE = /@(?=\w)|#(?=\d)|\bGH-(?=\d)|:(?=\/\/)|\bwww(?=\.)|\bgithub(?=\.com)/gi;

/** Lines that cannot move a terminal's cursor, with nothing hidden: a control character is shown as U+FFFD. */
export function visibleText(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(CONTROL, '\uFFFD');
}

/** As `visibleText`, without a log's colour codes. */
export function terminalText(text: string): string {
  return visibleText(text.replace(TERMINAL_SEQUENCE, ''));
}

/** As `terminalText`, on one line. */
export function terminalLine(text: string): string {
  return terminalText(text).replace(/[\t\n]+/g, ' ');
}

function defuseReferences(text: string): string {
  return text.replace(REFERENCE, `$&${ZERO_WIDTH_SPACE}`);
}

/** Our markers are HTML comments, and are looked for in a body's raw text, code included. */
function defuseComments(text: string): string {
  return text.replaceAll('<!--', `<${ZERO_WIDTH_SPACE}!--`);
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** One line of Markdown that reads as the text does, also in a table cell, a link or a heading. */
export function markdownText(text: string): string {
  return defuseReferences(terminalLine(text).trim())
    .replace(/[\\`*_[\]|~$]/g, '\\$&')
    .replace(/&(?=#?\w+;)/g, '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/^[-+#=]|(?<=^\d+)[.)](?= |$)|(?<= )#(?=#*$)/g, '\\$&');
}

/** One line for the inside of an HTML element such as `<summary>`, where Markdown's escapes do not work. */
export function htmlText(text: string): string {
  return defuseReferences(terminalLine(text)).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A code span. GitHub links nothing inside one, so a path stays as it is and can be copied. */
export function inlineCode(text: string): string {
  const content = defuseComments(terminalLine(text));
  const ticks = '`'.repeat(longestBacktickRun(content) + 1);
  const padding = /^[` ]|[` ]$|^$/.test(content) ? ' ' : '';
  return `${ticks}${padding}${content}${padding}${ticks}`;
}

/** A fenced block that nothing in the text can close. A diff is what the owner says yes to, so it keeps all its text. */
export function codeFence(text: string, language = ''): string {
  const shown = language === 'diff' ? visibleText(text) : terminalText(text);
  const content = defuseComments(shown).replace(/\n$/, '');
  const fence = '`'.repeat(Math.max(3, longestBacktickRun(content) + 1));
  return `${fence}${language}\n${content}\n${fence}`;
}

/** One line of a commit message or a title that mentions nobody, closes no issue and does not switch CI off. */
export function commitText(text: string): string {
  return defuseReferences(terminalLine(text).trim()).replace(
    /\[(?=(?:skip|no)[ -](?:ci|actions)\]|(?:ci|actions)[ -]skip\])/gi,
    `[${ZERO_WIDTH_SPACE}`,
  );
}
