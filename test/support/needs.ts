import { spawnSync } from 'node:child_process';

/** The command that shows each tool to be usable. Bubblewrap can be installed and still be denied its namespaces. */
const PROBES = {
  redis: ['redis-server', '--version'],
  php: ['php', '--version'],
  composer: ['composer', '--version'],
  bubblewrap: ['bwrap', '--unshare-all', '--ro-bind', '/', '/', '--proc', '/proc', '--dev', '/dev', 'true'],
  pnpm: ['pnpm', '--version'],
  yarn: ['yarn', '--version'],
  bun: ['bun', '--version'],
  'yarn-berry': ['yarn-berry', '--version'],
  npm: ['npm', '--version'],
  phpunit: ['phpunit', '--version'],
  tmux: ['tmux', '-V'],
} as const;

export type Tool = keyof typeof PROBES;

function works(tool: Tool): boolean {
  const [command, ...args] = PROBES[tool];
  return spawnSync(command, args, { stdio: 'ignore' }).status === 0;
}

/** For `describe.skipIf(lacks('redis'))`. Says what is absent; in CI, where nothing may be skipped, throws. */
export function lacks(...tools: Tool[]): boolean {
  const absent = tools.filter((tool) => !works(tool)).join(', ');
  if (absent === '') return false;
  if (process.env.CI === 'true') throw new Error(`These tests need ${absent}, and may not be skipped in CI.`);
  process.stderr.write(`Skipping the tests that need ${absent}, which this machine lacks.\n`);
  return true;
}
