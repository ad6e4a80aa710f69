import { PROXY_URL, type Runner } from '../sandbox/runner.js';
import type { JsProject } from './js-project.js';

interface Flags {
  always: string;
  lockOnly: string;
  noScripts: string;
}

const FLAGS: Record<JsProject['manager'] | 'berry', Flags> = {
  npm: { always: '--no-audit --no-fund', lockOnly: '--package-lock-only', noScripts: '--ignore-scripts' },
  pnpm: {
    always: '--no-frozen-lockfile',
    lockOnly: '--lockfile-only',
    noScripts: '--ignore-scripts --ignore-pnpmfile',
  },
  // Yarn 1 cannot write a lockfile without installing.
  yarn: { always: '--non-interactive', lockOnly: '', noScripts: '--ignore-scripts --ignore-engines' },
  berry: { always: '', lockOnly: '--mode=update-lockfile', noScripts: '--mode=skip-build' },
  bun: { always: '', lockOnly: '--lockfile-only', noScripts: '--ignore-scripts' },
};

/** The command's name. A server has Yarn 1 as `yarn`, and may not run the Yarn release that a repository brings. */
export function jsTool({ manager, berry }: JsProject, runner: Runner): string {
  return berry && runner.sandboxed ? 'yarn-berry' : manager;
}

type Env = Record<string, string>;

const ENV: Partial<Record<keyof typeof FLAGS, Env>> = {
  pnpm: { npm_config_confirm_modules_purge: 'false' },
  berry: { YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' },
};

/** The server's own version of each manager runs, whichever the repository pins or brings. */
const SANDBOX_ENV: Record<keyof typeof FLAGS, Env> = {
  npm: { npm_config_update_notifier: 'false', npm_config_engine_strict: 'false' },
  pnpm: {
    npm_config_update_notifier: 'false',
    npm_config_manage_package_manager_versions: 'false',
    npm_config_package_manager_strict: 'false',
  },
  yarn: { YARN_IGNORE_PATH: '1', YARN_DISABLE_SELF_UPDATE_CHECK: 'true' },
  berry: {
    YARN_IGNORE_PATH: '1',
    YARN_ENABLE_SCRIPTS: 'false',
    YARN_ENABLE_TELEMETRY: 'false',
    // Yarn 2 and later ignore the usual proxy variables.
    YARN_HTTP_PROXY: PROXY_URL,
    YARN_HTTPS_PROXY: PROXY_URL,
  },
  bun: {},
};

export function jsEnv({ manager, berry }: JsProject, runner: Runner): Env {
  const flavour = berry ? 'berry' : manager;
  return { ...ENV[flavour], ...(runner.sandboxed && SANDBOX_ENV[flavour]) };
}

/** Scripts run only in a full install on the owner's own machine. */
export function jsInstallLine(project: JsProject, runner: Runner, extent: 'lockfile' | 'packages'): string {
  const { always, lockOnly, noScripts } = FLAGS[project.berry ? 'berry' : project.manager];
  const words = [jsTool(project, runner), 'install', always];
  if (extent === 'lockfile') words.push(lockOnly, project.berry ? '' : noScripts);
  else if (runner.sandboxed) words.push(noScripts);
  return words.filter(Boolean).join(' ');
}
