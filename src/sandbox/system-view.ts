import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { dataDir } from '../data-dir.js';
import { findTool } from './find-tool.js';

/** What a sandbox sees of this machine, all of it read-only. */
export interface SystemView {
  /** Arguments for bubblewrap. */
  mounts: string[];
  env: Record<string, string>;
  tools: ReadonlySet<string>;
}

const TOOLS = ['php', 'composer', 'npm', 'npx', 'pnpm', 'yarn', 'yarn-berry', 'bun'];
const TOOLS_DIR = '/run/tools';

// Not all of /usr or /etc: apps are deployed to /usr/src, and both hold settings with registry tokens.
const SYSTEM_PATHS = [
  ...['/bin', '/sbin', '/lib', '/lib64'],
  ...['bin', 'sbin', 'lib', 'lib64', 'libexec', 'share'].map((name) => `/usr/${name}`),
  ...['bin', 'lib', 'share', 'etc/php'].map((name) => `/usr/local/${name}`),
  ...['alternatives', 'ld.so.cache', 'localtime', 'php', 'ssl/certs', 'ssl/openssl.cnf'].map((name) => `/etc/${name}`),
];

const CERTIFICATE_VARIABLES = ['NODE_EXTRA_CA_CERTS', 'SSL_CERT_FILE'];

const isShown = (path: string): boolean => SYSTEM_PATHS.some((shown) => `${path}/`.startsWith(`${shown}/`));

function systemMount(path: string): string[] {
  if (!existsSync(path)) return [];
  return lstatSync(path).isSymbolicLink() ? ['--symlink', readlinkSync(path), path] : ['--ro-bind', path, path];
}

/** A tool from elsewhere, such as a version manager's folder, comes alone or with its own npm package. */
function toolMount(name: string, location: string): string[] {
  const file = realpathSync(location);
  const link = ['--symlink', file, join(TOOLS_DIR, name)];
  if (isShown(file)) return link;
  const packageDir = dirname(dirname(file));
  const isPackage = /\/(node_modules\/|yarn-v)/.test(packageDir) && existsSync(join(packageDir, 'package.json'));
  const shown = isPackage ? packageDir : file;
  return ['--ro-bind', shown, shown, ...link];
}

/** Covers the service's own files, should they have been put in a system folder. */
function secretCovers(env: NodeJS.ProcessEnv): string[] {
  return [env.PRIVATE_KEY_PATH, '.env', dataDir(env)]
    .flatMap((path) => (path && existsSync(path) ? [realpathSync(path)] : []))
    .filter(isShown)
    .flatMap((path) =>
      statSync(path).isDirectory() ? ['--tmpfs', path, '--remount-ro', path] : ['--ro-bind', '/dev/null', path],
    );
}

export function systemView(env: NodeJS.ProcessEnv): SystemView {
  const mounts = [...SYSTEM_PATHS.flatMap(systemMount), ...toolMount('node', process.execPath)];
  const inside: Record<string, string> = { PATH: `${TOOLS_DIR}:/usr/local/bin:/usr/bin:/bin` };
  const tools = new Set(['node']);
  for (const name of TOOLS) {
    const location = findTool(name, env);
    if (location === null) continue;
    mounts.push(...toolMount(name, location));
    tools.add(name);
  }
  for (const name of CERTIFICATE_VARIABLES) {
    const file = env[name];
    if (!file || !existsSync(file)) continue;
    inside[name] = `/run/certificates/${name}.pem`;
    mounts.push('--ro-bind', file, inside[name]);
  }
  return { mounts: [...mounts, ...secretCovers(env)], env: inside, tools };
}
