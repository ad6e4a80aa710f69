import { PROMISES } from '../promises.js';
import { bullets, folded, paragraphs } from './text.js';

const COMMANDS = `| Comment | Where | What happens |
| --- | --- | --- |
| \`/upgrade-kit list\` | anywhere | Lists what your app lacks. \`list 200\` and \`list all\` look further back. |
| \`/upgrade-kit toast,2fa-fix\` | anywhere | Opens a pull request for each feature. Name it by id, words of its title, kit commit or kit PR number. |
| \`/upgrade-kit catch-up\` | an issue | Offers everything that can be brought in as one pull request. |
| \`/upgrade-kit take <path>\` | our pull request | Replaces your file with the kit's, after showing what you lose. |
| \`/upgrade-kit refresh\` | our pull request | Plans again on today's base and keeps the ticks that still fit. |
| \`/upgrade-kit lockfiles\` | our pull request | Regenerates the lockfiles. |
| \`/upgrade-kit help\` | anywhere | Shows this table. |

Commands and ticks need write access. Settings go in \`.github/upgrade-kit.yml\`.`;

export function renderHelp(): string {
  return paragraphs(COMMANDS, '**Promises**', bullets(PROMISES));
}

export function commandsAndPromises(): string {
  return folded('Commands and promises', renderHelp());
}
