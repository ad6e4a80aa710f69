import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { FileEdit } from '../../plan/plan.js';
import { terminalLine } from '../../render/escape.js';
import { unifiedDiff } from '../../text/unified-diff.js';
import { diffText } from '../text/item.js';
import type { Dialogue } from './dialogue.js';

export interface HandMerge {
  path: string;
  /** The app's file as it is committed. */
  current: Buffer;
  /** What the owner starts from: their file, with any hunks that they have accepted. */
  start: Buffer;
  /** The change to work in. */
  reference: FileEdit;
}

const CONFLICT_MARKER = /^(<{7}|>{7})( |\r?$)/m;

function openEditor(editor: string, file: string): void {
  // As in git, the editor is a shell command that may hold arguments of its own.
  if (process.platform === 'win32') spawnSync(`${editor} "${file}"`, { shell: true, stdio: [0, 2, 2] });
  else spawnSync('sh', ['-c', `${editor} "$@"`, 'sh', file], { stdio: [0, 2, 2] });
}

function objection({ path, current }: HandMerge, content: Buffer): string | null {
  if (CONFLICT_MARKER.test(content.toString()) && !CONFLICT_MARKER.test(current.toString())) {
    return 'It holds conflict markers, and those are never committed.';
  }
  if (!/(^|\/)(package|composer)\.json$/.test(path)) return null;
  try {
    JSON.parse(new TextDecoder().decode(content));
    return null;
  } catch (error) {
    return `It is not valid JSON: ${(error as Error).message}`;
  }
}

async function review(merge: HandMerge, content: Buffer, dialogue: Dialogue): Promise<boolean> {
  const problem = objection(merge, content);
  if (problem !== null) {
    dialogue.show(dialogue.style.red(terminalLine(problem)));
    return false;
  }
  if (content.equals(merge.current)) {
    return dialogue.confirm('The file is unchanged. Count it as merged, and apply what waits for it?', false);
  }
  dialogue.show(diffText([{ path: merge.path, from: merge.current, to: content, mode: '100644' }], dialogue.style));
  return dialogue.confirm('Commit this version?', true);
}

/** The owner edits a copy outside the checkout, so the tree stays clean whatever happens. Null when they go back. */
export async function mergeByHand(merge: HandMerge, editor: string | null, dialogue: Dialogue): Promise<Buffer | null> {
  const folder = mkdtempSync(join(tmpdir(), 'upgrade-kit-merge-'));
  const copy = join(folder, basename(merge.path));
  writeFileSync(copy, merge.start);
  writeFileSync(`${copy}.diff`, unifiedDiff(merge.reference));
  dialogue.show(`  Edit this copy:  ${terminalLine(copy)}\n  The change:      ${terminalLine(copy)}.diff`);
  try {
    for (;;) {
      const step = await dialogue.choose(`Merging ${merge.path} by hand`, [
        ...(editor === null ? [] : [{ value: 'edit' as const, label: `Open it in ${terminalLine(editor)}` }]),
        { value: 'done', label: 'I have edited and saved it' },
        { value: 'back', label: 'Go back' },
      ]);
      if (step === 'back') return null;
      if (step === 'edit' && editor !== null) openEditor(editor, copy);
      const content = readFileSync(copy);
      if (await review(merge, content, dialogue)) return content;
    }
  } finally {
    // An edited copy is the owner's work, and may not reach a commit if they stop later.
    if (existsSync(copy) && readFileSync(copy).equals(merge.start)) rmSync(folder, { recursive: true });
  }
}
