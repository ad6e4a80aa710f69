import { writeCommit } from '../../src/git/write-commit.js';
import { digest } from '../../src/render/markdown/box-keys.js';
import { type Diff, fitPage, MAX_BODY_LENGTH, type Page } from '../../src/render/markdown/budget.js';
import type { Session } from './session.js';

/** Leaves room for a small marker, and for the outcomes that replace ticked boxes. */
export const BODY_ROOM = MAX_BODY_LENGTH - 4000;

const FIXED_DATE = '2000-01-01T00:00:00Z';

/** Stores each diff as a commit that GitHub can show. The ref keeps them alive, and is no branch, so no CI runs. */
async function publishDiffs(session: Session, name: string, diffs: readonly Diff[]): Promise<string[]> {
  const [workspace, { htmlUrl }] = await Promise.all([session.workspace(), session.info()]);
  const identity = workspace.identity(FIXED_DATE);
  const urls: string[] = [];
  let parent = workspace.tip();
  for (const { edits } of diffs) {
    for (const side of ['from', 'to'] as const) {
      const writes = edits.map((edit) => ({ path: edit.path, content: edit[side], mode: edit.mode }));
      const message = 'starter-kit-upgrade: a diff to read, not to merge';
      parent = await writeCommit(workspace.repository, { parent, message, writes, identity });
    }
    urls.push(`${htmlUrl}/commit/${parent}`);
  }
  await workspace.clone.push({ ref: `refs/upgrade-kit/diffs/${digest(name)}`, commit: parent });
  return urls;
}

/** Renders a page within `room` characters. Linked diffs last until the next page of the same name has some. */
export function renderPage(session: Session, name: string, page: Page, room: number): Promise<string> {
  return fitPage(page, room, (diffs) => publishDiffs(session, name, diffs));
}
