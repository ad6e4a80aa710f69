import type { Command } from './command.js';

const MAX_COMMAND_LENGTH = 2000;
const MAX_COMMAND_LINES = 50;

const FENCE = /^\s*(?:[-*+]\s+|\d+[.)]\s+)?(`{3,}|~{3,})(.*)$/;
const HIDDEN = /<!--[\s\S]*?(?:-->|$)|<(pre|code|blockquote)\b[\s\S]*?(?:<\/\1>|$)/gi;
// Four spaces or a tab make a code block. A command pasted from our help keeps its backticks.
const COMMAND = /^ {0,3}(`?)\/upgrade-kit(?![\w/.-]):?(.*)$/i;

/** The lines that the writer says in their own voice: not fenced, and not inside HTML that quotes or hides them. */
function spokenLines(body: string): string[] {
  const lines: string[] = [];
  let fence: string | null = null;
  for (const line of body.split(/\r\n|\r|\n/)) {
    const [, mark, rest = ''] = FENCE.exec(line) ?? [];
    if (fence !== null) {
      if (mark?.startsWith(fence) && rest.trim() === '') fence = null;
    } else if (mark && !(mark.startsWith('`') && rest.includes('`'))) fence = mark;
    else lines.push(line);
  }
  return lines.join('\n').replace(HIDDEN, '').split('\n');
}

function unquote(text: string): string {
  return text.replace(/^[\s`'"“”‘’]+|[\s`'"“”‘’]+$/g, '');
}

function parseList(argument: string): Command {
  if (argument === '') return { name: 'list' };
  if (argument === 'all') return { name: 'list', window: 'all' };
  if (/^[1-9]\d{0,5}$/.test(argument)) return { name: 'list', window: Number(argument) };
  return { name: 'mistake', problem: '`list` takes a number of commits or `all`, as in `/upgrade-kit list 200`.' };
}

function parseArguments(text: string): Command {
  if (text.length > MAX_COMMAND_LENGTH) {
    return { name: 'mistake', problem: `A command can be ${MAX_COMMAND_LENGTH} characters long at most.` };
  }
  const take = /^\s*`?take`?(?:\s+(.*))?$/i.exec(text);
  if (take) {
    const path = unquote(take[1] ?? '').replace(/^\.\//, '');
    if (path !== '') return { name: 'take', path };
    return { name: 'mistake', problem: '`take` needs a path, as in `/upgrade-kit take resources/js/app.ts`.' };
  }
  const plain = text
    .toLowerCase()
    .replace(/`\s+`/g, ',')
    .replace(/[`"“”]/g, '')
    .replace(/\s+/g, ' ')
    .replace(/[.!?, ]+$/, '')
    .replace(/^ ?please |,? please$/g, '')
    .trim();
  if (/^(-{0,2}help|-h|)$/.test(plain)) return { name: 'help' };
  if (/^list( |$)/.test(plain)) return parseList(plain.slice(5));
  if (/^catch[- ]?up$/.test(plain)) return { name: 'catch-up' };
  if (plain === 'refresh') return { name: 'refresh' };
  if (/^lock[- ]?files?$/.test(plain)) return { name: 'lockfiles' };
  const names = plain.split(/[,;]/).map(unquote).filter(Boolean);
  return names.length > 0 ? { name: 'features', names } : { name: 'help' };
}

/** The commands in a comment, one a line. Feature names from several lines make one command. */
export function parseCommands(body: string): Command[] {
  if (!/\/upgrade-kit/i.test(body)) return [];
  const commands = new Map<string, Command>();
  const names = new Set<string>();
  const matches = spokenLines(body.replace(/[\u200b\ufeff]/g, '').replaceAll('\u00a0', ' '))
    .map((line) => COMMAND.exec(line))
    .filter((match) => match !== null);
  for (const [, backtick, text = ''] of matches.slice(0, MAX_COMMAND_LINES)) {
    // "`/upgrade-kit toast` did nothing for me" talks about a command and gives none.
    if (backtick && !/^[^`]*`[\s.]*$/.test(text)) continue;
    const command = parseArguments(text);
    if (command.name !== 'features') commands.set(command.name === 'list' ? 'list' : JSON.stringify(command), command);
    else {
      for (const name of command.names) names.add(name);
      commands.set('features', { name: 'features', names: [...names] });
    }
  }
  return [...commands.values()];
}
