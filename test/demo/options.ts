import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export interface Step {
  kind: 'comment' | 'tick';
  text: string;
}

export interface DemoOptions {
  help: boolean;
  app: string | undefined;
  out: string | undefined;
  steps: Step[];
}

export const USAGE = `Usage: npm run demo -- [--app <git dir>] [--comment <text>]... [--tick <text>]... [--out <dir>]

Runs the real server, queue and worker against a GitHub stand-in on this machine.

  --app <git dir>   use a copy of this app, and the kits at UPGRADE_KIT_UPSTREAM (default: a sample kit and app)
  --comment <text>  comment on an issue, and wait for the outcome
  --tick <text>     tick the first open box whose line holds the text, and wait for the outcome
  --out <dir>       leave repo.git and github.json there
`;

export class UsageError extends Error {}

const FLAGS = {
  app: { type: 'string' },
  out: { type: 'string' },
  comment: { type: 'string', multiple: true },
  tick: { type: 'string', multiple: true },
  help: { type: 'boolean', short: 'h' },
} as const;

/** npm starts a script in the package's folder, and says in INIT_CWD where the user stood. */
export const fromUsersFolder = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);

export function readOptions(args: string[]): DemoOptions {
  const parse = () => parseArgs({ args, options: FLAGS, tokens: true });
  let parsed: ReturnType<typeof parse>;
  try {
    parsed = parse();
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
  const steps = parsed.tokens.flatMap((token): Step[] =>
    token.kind === 'option' && (token.name === 'comment' || token.name === 'tick')
      ? [{ kind: token.name, text: token.value }]
      : [],
  );
  const blank = steps.find(({ text }) => text.trim() === '');
  if (blank) throw new UsageError(`--${blank.kind} needs some text.`);
  const [app, out] = [parsed.values.app, parsed.values.out].map((path) => path && fromUsersFolder(path));
  if (app && !existsSync(app)) throw new UsageError(`--app: ${app} does not exist.`);
  return { help: parsed.values.help ?? false, app, out, steps };
}
