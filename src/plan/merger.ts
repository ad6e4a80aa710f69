import { createHash } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { CODE_STAMP } from '../code-stamp.js';
import { writeWhole } from '../kits/mirror.js';
import { remember } from '../memo.js';
import { codeFingerprint } from '../merge/fingerprint.js';
import { type MergeInput, mergeChange } from '../merge/merge-change.js';

/** The merged text; true when the file holds the change already, false when it does not fit. */
type Answer = string | boolean;

interface Stored {
  format: string;
  answers: Record<string, Answer>;
}

/**
 * Merges and fingerprints, each worked out once. An answer depends on nothing but the texts that its key is made of,
 * so answers from an earlier run hold for any commit.
 */
export class Merger {
  private readonly answers = new Map<string, Answer>();
  private hasNews = false;

  constructor(private readonly file?: { path: string; stored: Stored }) {}

  static async open(path: string): Promise<Merger> {
    const format = `1 ${CODE_STAMP}`;
    const stored: Stored | null = await readFile(path, 'utf8')
      .then(JSON.parse)
      .catch(() => null);
    return new Merger({ path, stored: stored?.format === format ? stored : { format, answers: {} } });
  }

  /** `ours` with the whole change in it; null when that does not fit. */
  merge(input: MergeInput): string | null {
    const { path, before, after, ours } = input;
    if (ours === before) return after;
    const answer = this.answer([path, before, after, ours], () => {
      const outcome = mergeChange({ ...input, wholeOnly: true });
      return outcome.kind === 'merged' ? outcome.text : outcome.kind === 'present';
    });
    if (typeof answer === 'string') return answer;
    return answer ? ours : null;
  }

  fingerprint(path: string, text: string): string {
    return String(this.answer([path, text], () => codeFingerprint(path, text)));
  }

  /** Keeps this run's answers and drops the rest. A cache that cannot be written only costs time. */
  async save(): Promise<void> {
    if (!this.file || !this.hasNews) return;
    const { path, stored } = this.file;
    const content = JSON.stringify({ format: stored.format, answers: Object.fromEntries(this.answers) });
    this.hasNews = false;
    await mkdir(dirname(path), { recursive: true, mode: 0o700 })
      .then(() => writeWhole(path, content))
      .catch(() => {});
  }

  private answer(texts: readonly string[], compute: () => Answer): Answer {
    const hash = createHash('sha1');
    for (const text of texts) hash.update(`${text.length} `).update(text);
    const key = hash.digest('base64');
    return remember(this.answers, key, () => {
      const known = this.file?.stored.answers[key];
      this.hasNews ||= known === undefined;
      return known ?? compute();
    });
  }
}
