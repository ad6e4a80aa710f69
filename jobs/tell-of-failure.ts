import { ensureNotice } from '../src/github/comments.js';
import { statusOf } from '../src/github/errors.js';
import { readOpenings } from '../src/github/issues.js';
import { digest } from '../src/render/markdown/box-keys.js';
import { failureNotice } from '../src/render/markdown/notices.js';
import { WORKING } from '../src/render/markdown/replies.js';
import { paragraphs } from '../src/render/markdown/text.js';
import { redactSecrets } from '../src/server/redact.js';
import { notChecked, recordChecks } from './checks.js';
import { Reply } from './commands/reply.js';
import type { Job } from './job.js';
import type { Session } from './session/session.js';

const HOUR_MS = 60 * 60_000;
const MAX_HOURS_LATE = 48;

function causeOf(error: unknown): string {
  const text = redactSecrets(error instanceof Error ? error.message : String(error));
  const status = statusOf(error);
  return status === null ? text : `GitHub answered ${status}: ${text.replace(/ - https?:\S+$/, '')}`;
}

export async function tellOfFailure(job: Job, error: unknown, session: Session): Promise<void> {
  const cause = causeOf(error);
  const tell = (issue: number, retry: string): Promise<void> =>
    ensureNotice(session.access, issue, `failed-${digest(job.delivery ?? cause)}`, failureNotice(cause, retry));
  switch (job.type) {
    case 'command': {
      const reply = await Reply.find(session, job);
      if (reply.state !== null && reply.state !== 'working') return;
      const notice = failureNotice(cause, 'It is safe to give the command again.');
      return reply.write('answered', paragraphs(reply.text.replace(WORKING, '').trim(), notice));
    }
    case 'selection':
      return tell(job.issue, 'To try again, untick the box and tick it.');
    case 'pull':
      return tell(job.number, 'The branch may not match its boxes. To try again, comment `/upgrade-kit refresh`.');
    case 'checks':
      await recordChecks(session, job.commit, notChecked(cause));
      return;
    case 'catalog': {
      const { catalog } = await readOpenings(session.access);
      if (catalog?.open) await tell(catalog.id, 'The list above may be out of date until the next weekly run.');
      return;
    }
    case 'verdict': {
      // Nothing else would end the wait of a pull request whose deadline this was.
      const hoursLate = Math.floor((Date.now() - (job.dueAt ?? 0)) / HOUR_MS);
      const again = { id: `deadline-${job.repo.id}-${job.commit}-${job.dueAt}-${hoursLate}`, delayMs: HOUR_MS };
      if (hoursLate < MAX_HOURS_LATE) await session.queue.enqueue(job, again);
      return;
    }
    default:
      // Nobody asked for the other jobs, and the worker has logged the failure.
      return;
  }
}
