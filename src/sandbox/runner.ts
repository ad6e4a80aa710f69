/** Where a sandboxed command finds the registry proxy, on the sandbox's own loopback. */
export const PROXY_URL = 'http://127.0.0.1:3128';

export interface Command {
  /** A line for the shell. */
  line: string;
  /** From the top of the runner's folder. */
  cwd: string;
  env?: Readonly<Record<string, string>>;
  /** A folder to put first on the PATH, from `cwd`. */
  binDir?: string;
  /** In the sandbox: whether the allowed registries can be reached. Nothing else ever can. */
  registries?: boolean;
  timeLimitMs: number;
  /** Receives the whole output. */
  logFile?: string;
  signal?: AbortSignal | undefined;
}

export type Limit = 'time' | 'memory' | 'output' | 'processes' | 'disk';

export interface RunResult {
  ok: boolean;
  exitCode: number | null;
  /** The limit at which it was stopped. */
  limit: Limit | null;
  /** The end of standard output and standard error, interleaved. */
  output: string;
  /** What it asked the proxy for in vain, as `host:port`. */
  refusedHosts: string[];
}

/** Runs commands on one folder: the owner's own checkout, or an exported commit in the sandbox. */
export interface Runner {
  readonly sandboxed: boolean;
  /** The folder, as this process sees it. */
  readonly dir: string;
  /** A folder outside it for a command's reports, as this process and as the command sees it. */
  readonly scratch: { outside: string; inside: string };
  has(tool: string): boolean;
  run(command: Command): Promise<RunResult>;
}

/** Reads on from a command's name. */
export function describeFailure({ limit, exitCode, refusedHosts }: RunResult): string {
  if (limit) return `was stopped at its limit on ${limit}`;
  if (refusedHosts.length > 0) return `needs ${refusedHosts.join(', ')}, which is not an allowed registry`;
  return exitCode === null ? 'was killed' : `ended with exit code ${exitCode}`;
}

export function shellQuote(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
