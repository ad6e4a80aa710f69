import type { Feature } from '../../catalog/feature.js';
import { inlineCode, markdownText } from '../escape.js';

export type Block = string | null | false;

const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'long', year: 'numeric', timeZone: 'UTC' });

export function paragraphs(...blocks: Block[]): string {
  return blocks.filter(Boolean).join('\n\n');
}

export function bullets(lines: readonly string[]): string {
  return lines.map((line) => `- ${line}`).join('\n');
}

/** Makes a block part of the list item above it. */
export function indented(block: string): string {
  return block.replace(/^(?=.)/gm, '  ');
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number} ${number === 1 ? noun : plural}`;
}

export function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>\n\n${content}\n\n</details>`;
}

export function alert(kind: 'NOTE' | 'WARNING' | 'CAUTION', content: string): string {
  return `> [!${kind}]\n${content.replace(/^/gm, '> ')}`;
}

/** A heading with its count, or nothing for an empty section. */
export function section(title: string, size: number, ...content: Block[]): Block {
  return size > 0 && paragraphs(`### ${title} (${size})`, ...content);
}

export function codeList(values: readonly string[]): string {
  return values.map(inlineCode).join(', ');
}

/** One line of plain text in which backticks mark commands and names. Everything else is escaped. */
export function sentence(text: string): string {
  return text
    .split(/(?<=^|[\s(])`([^`\n]+)`(?!`)/)
    .map((part, index) => (index % 2 === 1 ? inlineCode(part) : keepingEdges(part)))
    .join('')
    .trim();
}

function keepingEdges(text: string): string {
  if (text.trim() === '') return text && ' ';
  return `${/^\s/.test(text) ? ' ' : ''}${markdownText(text)}${/\s$/.test(text) ? ' ' : ''}`;
}

/** A message of several lines, a paragraph each. */
export function message(text: string): string {
  return paragraphs(...text.split('\n').map(sentence));
}

/** The label is Markdown already. An address that is not plain HTTP leaves just the label. */
export function link(label: string, url: string | null): string {
  if (url === null || !/^https?:\/\//.test(url) || !URL.canParse(url)) return label;
  const encoded = new URL(url).href.replace(/[()\\<>`]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
  return `[${label}](${encoded})`;
}

/** The kit's commit as a link, and its day. */
export function origin(feature: Feature): string {
  const [only, second] = feature.commits;
  const label = only && !second ? only.slice(0, 7) : count(feature.commits.length, 'commit');
  return `${link(label, feature.url)}, ${DAY.format(new Date(feature.date))}`;
}

export function featureName(feature: Feature): string {
  return `**${markdownText(feature.title)}** ${inlineCode(feature.id)}`;
}
