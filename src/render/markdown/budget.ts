import type { FileEdit } from '../../plan/plan.js';
import { unifiedDiff } from '../../text/unified-diff.js';
import { codeFence, inlineCode } from '../escape.js';
import { folded, link, paragraphs } from './text.js';

export const MAX_BODY_LENGTH = 65_536;

/** The edits behind one box. */
export interface Diff {
  label: string;
  edits: readonly FileEdit[];
  /** The file that the box names, which the diff need not name again. */
  path: string | null;
}

export interface Layout {
  /** Shows the diff in place, or links to it. */
  diff: (diff: Diff) => string;
  /** Leave out what is neither a box nor a warning. */
  brief: boolean;
  /** The last resort: how many entries a list may have. */
  maxEntries: number;
}

/** A text that can be made shorter. It must pass the same Diff objects each time. */
export type Page = (layout: Layout) => string;

/** Puts diffs where they can be read, and returns an address for each. */
export type DiffPublisher = (diffs: readonly Diff[]) => Promise<string[]>;

// No address of ours is longer: a host, an owner and a name at their limits, and a commit id.
const LONGEST_URL = `https://${'x'.repeat(260)}`;

/** A tick in the browser sends the body back with CRLF, and that must fit too. */
function sizeOf(text: string): number {
  return text.length + text.split('\n').length;
}

function inlineDiff({ label, edits, path }: Diff): string {
  const files = edits.map((edit) =>
    paragraphs((edits.length > 1 || edit.path !== path) && inlineCode(edit.path), codeFence(unifiedDiff(edit), 'diff')),
  );
  return folded(label, paragraphs(...files));
}

function linkedDiff({ label }: Diff, url: string): string {
  return `${link(label, url)} (too long to show here)`;
}

/**
 * Renders a page within a length. The longest diffs become links first, then the explanations go, and only then boxes.
 * Every box that remains has its diff or a link to it.
 */
export async function fitPage(page: Page, maxLength: number, publish: DiffPublisher): Promise<string> {
  const texts = new Map<Diff, string>();
  const urls = new Map<Diff, string>();
  const layout: Layout = {
    brief: false,
    maxEntries: Number.POSITIVE_INFINITY,
    diff: (diff) => {
      const url = urls.get(diff);
      if (url !== undefined) return linkedDiff(diff, url);
      if (!texts.has(diff)) texts.set(diff, inlineDiff(diff));
      return texts.get(diff) ?? '';
    },
  };
  let text = page(layout);
  for (const [diff, inline] of [...texts].sort(([, one], [, other]) => other.length - one.length)) {
    if (sizeOf(text) <= maxLength || inline.length <= linkedDiff(diff, LONGEST_URL).length) break;
    urls.set(diff, LONGEST_URL);
    text = page(layout);
  }
  if (urls.size > 0) {
    const linked = [...urls.keys()];
    for (const [index, url] of (await publish(linked)).entries()) urls.set(linked[index] as Diff, url);
    text = page(layout);
  }
  layout.brief = sizeOf(text) > maxLength;
  if (layout.brief) text = page(layout);
  for (let entries = 400; sizeOf(text) > maxLength && entries > 0; entries = Math.floor(entries * 0.8)) {
    text = page({ ...layout, maxEntries: entries });
  }
  return sizeOf(text) <= maxLength ? text : 'This is too long for GitHub to show. Use the `upgrade-kit` command line.';
}

/** The entries that the layout has room for, and a line that counts the rest. */
export function entries<Entry>(list: readonly Entry[], layout: Layout, render: (entry: Entry) => string): string {
  const lines = list.slice(0, layout.maxEntries).map(render);
  const left = list.length - lines.length;
  if (left > 0) lines.push(`- ${left} more do not fit here. The \`upgrade-kit\` command line shows them all.`);
  return lines.join('\n');
}
