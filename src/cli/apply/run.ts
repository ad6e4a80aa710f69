import type { Upgrader } from '../../engine/upgrader.js';
import type { Worktree } from '../../git/worktree.js';
import type { Identity } from '../../git/write-commit.js';
import type { ApplyOptions } from '../options.js';
import type { AppContext } from '../with-app.js';
import type { Destination } from './destination.js';
import type { Dialogue } from './dialogue.js';

/** What every stage of one `apply` shares. */
export interface ApplyRun extends AppContext {
  options: ApplyOptions;
  upgrader: Upgrader;
  worktree: Worktree;
  identity: Identity;
  destination: Destination;
  /** Null when nothing may be asked. */
  dialogue: Dialogue | null;
  /** Aborted by Ctrl-C and SIGTERM. */
  signal: AbortSignal;
}
