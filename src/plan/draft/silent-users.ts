import { captures } from '../../imports/need.js';
import { isTest } from '../../kits/paths.js';
import type { Search } from '../app/mentions.js';
import { type Port, textOf } from '../port.js';
import { type Draft, firstObstacle, type Obstacle } from './draft.js';
import { ZIGGY_CALLS } from './unused-packages.js';

const SETS_UP_ZIGGY = /^(?!\s*(\/\/|\/?\*)).*(ziggy|@routes\b)/im;
const DISPATCH = /\$dispatch\(['"]([\w-]+)['"]/g;

/** The first file that goes on using the thing. The port waits for those that stop. */
function lastingUser(draft: Draft, port: Port, search: Search): string | undefined {
  const users = draft.site.mentions.find(search).map((path) => ({ path, rewrite: draft.portAt(path) }));
  const lasting = users.find(
    ({ rewrite }) => !rewrite || search.needles.some((needle) => textOf(rewrite)?.includes(needle)),
  );
  for (const { rewrite } of lasting ? [] : users) if (rewrite) draft.wait(port.file, rewrite.file);
  return lasting?.path;
}

function keepZiggy(draft: Draft, port: Port): Obstacle | null {
  // These only alias the module to Composer's copy, which the npm package makes needless.
  const isAlias = /^(vite\.config|tsconfig)\./.test(port.from ?? '');
  if (isAlias && draft.site.packages.requires('package.json', 'ziggy-js')) return null;
  const user = lastingUser(draft, port, ZIGGY_CALLS);
  return user ? { note: `It takes away Ziggy's set-up, and ${user} calls route().` } : null;
}

function keepEvent(draft: Draft, port: Port, event: string): Obstacle | null {
  const user = lastingUser(draft, port, { language: 'php', needles: [`@${event}`, `x-on:${event}`] });
  return user ? { note: `It stops sending the event ${event}, which ${user} listens for.` } : null;
}

/** Guards what other files use with no import: Ziggy's global route(), and browser events. */
export function protectSilentUsers(draft: Draft, port: Port): Obstacle | null {
  const after = textOf(port);
  if (port.from === null || after === null || isTest(port.from) || port.from.includes('/types/')) return null;
  const before = draft.site.files.text(port.from) ?? '';
  const silenced = captures(before, DISPATCH).filter((event) => !after.includes(event));
  return (
    (SETS_UP_ZIGGY.test(before) && !SETS_UP_ZIGGY.test(after) ? keepZiggy(draft, port) : null) ??
    firstObstacle(silenced, (event) => keepEvent(draft, port, event))
  );
}
