import { delimiter, join } from 'node:path';
import { findTool } from './find-tool.js';
import type { Runner } from './runner.js';
import { supervise } from './supervise.js';

const MAX_OUTPUT_BYTES = 200 * 1024 * 1024;

/** Runs commands as the owner would, with their environment and no sandbox. Never for the server. */
export function hostRunner(dir: string, scratchDir: string, env: NodeJS.ProcessEnv = process.env): Runner {
  return {
    sandboxed: false,
    dir,
    scratch: { outside: scratchDir, inside: scratchDir },
    has: (tool) => findTool(tool, env) !== null,
    run(command) {
      const cwd = join(dir, command.cwd);
      const PATH = command.binDir ? `${join(cwd, command.binDir)}${delimiter}${env.PATH}` : env.PATH;
      const launch = { file: command.line, args: [], shell: true, cwd, maxOutputBytes: MAX_OUTPUT_BYTES };
      return supervise({ ...launch, env: { ...env, NO_COLOR: '1', PATH, ...command.env } }, command);
    },
  };
}
