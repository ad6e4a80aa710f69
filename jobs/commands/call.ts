import type { Openings } from '../../src/github/issues.js';
import type { Asker } from '../pulls/open.js';
import type { Session } from '../session/session.js';

/** One command of a comment, or one confirming tick, being carried out. */
export interface Call {
  session: Session;
  asker: Asker;
  onPullRequest: boolean;
  /** How many characters its answer may take. */
  room: number;
  openings(): Promise<Openings>;
}

/** What a confirming tick leads to: one line of outcome, or a new offer in place of one that is out of date. */
export type Confirmation = { outcome: string } | { offer: string };
