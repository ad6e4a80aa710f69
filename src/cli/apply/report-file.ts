import { lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { type Report, renderReport } from '../../render/report.js';
import { Interrupted } from '../outcome.js';
import type { ApplyRun } from './run.js';

const COPY_NAME = 'STARTER_KIT_UPGRADE.md';

/** Writes the report to a new temporary file named after the branch, and returns its path. */
export function writeReport(report: Report): string {
  for (let attempt = 1; ; attempt += 1) {
    const suffix = attempt === 1 ? '' : `-${attempt}`;
    const path = join(tmpdir(), `starter-kit-upgrade-report-${basename(report.branch)}${suffix}.md`);
    try {
      // The folder is shared, so never write through a file or link that is already there.
      writeFileSync(path, renderReport(report), { flag: 'wx', mode: 0o600 });
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** Copies the report into the app on a yes, and returns the copy's path. It is left for the owner to commit. */
export async function offerCopy({ dialogue, location, app }: ApplyRun, report: string): Promise<string | null> {
  const copy = join(location.top, app.root, COPY_NAME);
  const existing = lstatSync(copy, { throwIfNoEntry: false });
  if (dialogue === null || existing?.isFile() === false) return null;
  const question = `Copy the report into the app${existing ? ', replacing' : ' as'} ${COPY_NAME}?`;
  const wanted = await dialogue.confirm(question, false).catch((error: unknown) => {
    // The upgrade is finished by now, so Ctrl-C is just a no.
    if (error instanceof Interrupted) return false;
    throw error;
  });
  if (!wanted) return null;
  writeFileSync(copy, readFileSync(report));
  return copy;
}
