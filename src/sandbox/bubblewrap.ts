import { mkdir, open, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { RegistryProxy } from './proxy.js';
import type { Registry } from './registries.js';
import { type Command, PROXY_URL, type Runner, type RunResult } from './runner.js';
import { supervise } from './supervise.js';
import type { SystemView } from './system-view.js';
import { type UsageLimits, watchUsage } from './usage.js';

export interface Confinement {
  /** Bubblewrap's own path. */
  program: string;
  view: SystemView;
  registries: readonly Registry[];
  limits: UsageLimits & { outputBytes: number };
}

const TMPFS_BYTES = String(256 * 1024 * 1024);
const PROXY_SOCKET = '/run/proxy.sock';

const ISOLATION = [
  ...['--unshare-all', '--unshare-user', '--disable-userns', '--die-with-parent', '--new-session', '--clearenv'],
  ...['--cap-drop', 'ALL', '--uid', '1000', '--gid', '1000', '--hostname', 'sandbox'],
  ...['--proc', '/proc', '--dev', '/dev', '--size', TMPFS_BYTES, '--tmpfs', '/dev/shm', '--remount-ro', '/dev'],
  ...['--size', TMPFS_BYTES, '--tmpfs', '/tmp'],
];

const ETC_FILES = {
  passwd: 'app:x:1000:1000::/home/app:/bin/sh\n',
  group: 'app:x:1000:\n',
  hosts: '127.0.0.1 localhost sandbox\n',
};

// For the time between two measurements: out of memory, the kernel picks the sandbox before the worker, and it
// refuses threads past a ceiling, which dash calls -p and other shells -u.
const PROLOGUE = [
  'echo 1000 2>/dev/null >/proc/self/oom_score_adj',
  'ulimit -c 0',
  '{ ulimit -u 4096 || ulimit -p 4096; } 2>/dev/null',
  'exec "$@"',
].join('; ');

// Package managers cannot use a proxy on a Unix socket, so this relays a port of the sandbox's own loopback to it.
const RELAY = `
const net = require('node:net');
net.createServer((client) => {
  const proxy = net.connect('${PROXY_SOCKET}');
  client.on('error', () => proxy.destroy()).pipe(proxy.on('error', () => client.destroy())).pipe(client);
}).listen(${new URL(PROXY_URL).port}, '127.0.0.1', () => {
  require('node:child_process').spawn('sh', ['-c', process.argv[1]], { stdio: 'inherit' })
    .on('exit', (code) => process.exit(code ?? 1));
});`;

const PROXY_ENV = Object.fromEntries(
  ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY'].map((name) => [name, PROXY_URL]),
);

/** Runs commands in bubblewrap. `workDir` is this runner's alone; the commit's files go into `dir`. */
export class BubblewrapRunner implements Runner {
  readonly sandboxed = true;
  readonly dir: string;
  readonly scratch: { outside: string; inside: string };

  private constructor(
    private readonly confinement: Confinement,
    private readonly workDir: string,
  ) {
    this.dir = join(workDir, 'app');
    this.scratch = { outside: join(workDir, 'scratch'), inside: '/scratch' };
  }

  static async create(confinement: Confinement, workDir: string): Promise<BubblewrapRunner> {
    for (const name of ['app', 'scratch', 'home']) await mkdir(join(workDir, name), { recursive: true });
    for (const [name, text] of Object.entries(ETC_FILES)) await writeFile(join(workDir, name), text);
    return new BubblewrapRunner(confinement, workDir);
  }

  has(tool: string): boolean {
    return this.confinement.view.tools.has(tool);
  }

  async run(command: Command): Promise<RunResult> {
    if (!command.registries) return this.launch(command, [], ['sh', '-c', command.line]);
    const proxy = new RegistryProxy(this.confinement.registries);
    // A socket's path holds about 100 bytes, which a work folder can exceed; its descriptor's path is short.
    const folder = await open(this.workDir);
    try {
      await proxy.listen(`/proc/self/fd/${folder.fd}/proxy.sock`);
      const socket = ['--ro-bind', join(this.workDir, 'proxy.sock'), PROXY_SOCKET];
      const proxied = { ...command, env: { ...command.env, ...PROXY_ENV } };
      const result = await this.launch(proxied, socket, ['node', '--input-type=commonjs', '-e', RELAY, command.line]);
      return { ...result, refusedHosts: proxy.refusedHosts };
    } finally {
      await proxy.close();
      await folder.close();
    }
  }

  private async launch(command: Command, mounts: string[], argv: string[]): Promise<RunResult> {
    const { program, view, limits } = this.confinement;
    const cwd = posix.join('/app', command.cwd);
    const PATH = command.binDir ? `${posix.join(cwd, command.binDir)}:${view.env.PATH}` : `${view.env.PATH}`;
    const env = { ...view.env, PATH, HOME: '/home/app', LANG: 'C.UTF-8', CI: 'true', NO_COLOR: '1', ...command.env };
    const args = [
      ...ISOLATION,
      ...view.mounts,
      ...Object.keys(ETC_FILES).flatMap((name) => ['--ro-bind', join(this.workDir, name), `/etc/${name}`]),
      ...['--bind', this.dir, '/app', '--bind', this.scratch.outside, this.scratch.inside],
      ...['--bind', join(this.workDir, 'home'), '/home/app'],
      ...mounts,
      ...['--remount-ro', '/', '--chdir', cwd],
      ...Object.entries(env).flatMap(([name, value]) => ['--setenv', name, value]),
      ...['--', '/bin/sh', '-c', PROLOGUE, 'sh', ...argv],
    ];
    const watch = await watchUsage(this.workDir, limits);
    // Bubblewrap's own environment can be read from inside, as that of process 1, so it gets none.
    return supervise({ file: program, args, env: {}, maxOutputBytes: limits.outputBytes, watch }, command);
  }
}
