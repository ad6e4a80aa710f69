import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseObject } from '../../src/lockfiles/commit-files.js';
import { type TypeDiagnostic, typeErrorsIn } from '../../src/verify/type-errors.js';

const EXTRAS = 'resources/js/type-check-bench';
const TSCONFIG = 'tsconfig.bench.json';
/** A checker that misses this error has stopped early, and its silence about the rest means nothing. */
const CANARY = 'export const canary: number = "text";\n';
/** Wayfinder generates these with PHP. */
const GENERATED = ['@/routes', '@/routes/*', '@/actions/*', '@/wayfinder'];
const SCRIPTS_OFF = { npm_config_ignore_scripts: 'true', npm_config_manage_package_manager_versions: 'false' };

export type TypeCheck = { errors: TypeDiagnostic[]; complete: boolean } | { installFailure: string };

/** A working copy of a real app, which is type-checked at one commit after another. None of its scripts runs. */
export class CheckedApp {
  constructor(
    readonly dir: string,
    source: string,
    readonly base: string,
  ) {
    if (!existsSync(dir)) spawnSync('git', ['clone', '--quiet', '--shared', '--no-checkout', source, dir]);
    writeFileSync(join(dir, '.git/info/exclude'), `node_modules\n/${EXTRAS}\n/${TSCONFIG}\n`);
    this.git('config', 'user.name', 'Bench');
    this.git('config', 'user.email', 'bench@example.com');
    this.reset();
  }

  git(...args: string[]): string {
    const { status, stdout, stderr } = this.run('git', args);
    if (status !== 0) throw new Error(`git ${args[0]} failed in ${this.dir}: ${stderr}`);
    return stdout.trim();
  }

  /** Back to the app as its owner left it. */
  reset(): void {
    this.git('checkout', '--quiet', '--force', '-B', 'bench-base', this.base);
    this.git('clean', '--quiet', '--force', '-d');
    const branches = this.git('for-each-ref', '--format=%(refname:short)', 'refs/heads/starter-kit-upgrade');
    if (branches !== '') this.git('branch', '--quiet', '-D', ...branches.split('\n'));
  }

  /** Results are kept by tree, so a second run checks only the ports that have changed. */
  typeCheck(): TypeCheck {
    const kept = join(this.dir, '.git', `type-check-${this.git('rev-parse', 'HEAD^{tree}')}.json`);
    if (existsSync(kept)) return JSON.parse(readFileSync(kept, 'utf8'));
    const installFailure = this.install();
    if (installFailure) return { installFailure };
    this.writeExtras();
    const found = typeErrorsIn(this.runChecker());
    const errors = found.filter(({ key }) => !key.includes(EXTRAS));
    const result = { errors, complete: errors.length < found.length };
    if (found.length > 0) writeFileSync(kept, JSON.stringify(result));
    return result;
  }

  private run(file: string, args: string[]): { status: number | null; stdout: string; stderr: string } {
    const env = { ...process.env, ...SCRIPTS_OFF, CI: 'true', NO_COLOR: '1' };
    return spawnSync(file, args, { cwd: this.dir, env, encoding: 'utf8', maxBuffer: 2 ** 28, timeout: 900_000 });
  }

  private read(path: string): string {
    return existsSync(join(this.dir, path)) ? readFileSync(join(this.dir, path), 'utf8') : '';
  }

  private install(): string | null {
    const { dependencies, devDependencies } = parseObject(this.read('package.json'));
    const wanted = JSON.stringify({ dependencies, devDependencies });
    if (this.read('.git/installed') === wanted) return null;
    rmSync(join(this.dir, '.git/installed'), { force: true });
    const { status, stdout, stderr } = this.read('pnpm-lock.yaml')
      ? this.run('pnpm', ['install', '--ignore-pnpmfile', '--no-frozen-lockfile'])
      : this.run('npm', ['install', '--no-audit', '--no-fund']);
    this.git('checkout', '--quiet', '--', '.');
    if (status !== 0)
      return (
        (stdout + stderr)
          .match(/^.*(error|ERR_).*$/gm)
          ?.slice(0, 12)
          .join('\n') ?? 'no message'
      );
    writeFileSync(join(this.dir, '.git/installed'), wanted);
    return null;
  }

  private writeExtras(): void {
    const generated = this.read('composer.json').includes('laravel/wayfinder') ? GENERATED : [];
    const declarations = generated.map((name) => `declare module '${name}';\n`).join('');
    mkdirSync(join(this.dir, EXTRAS), { recursive: true });
    writeFileSync(join(this.dir, EXTRAS, 'canary.ts'), CANARY);
    writeFileSync(join(this.dir, EXTRAS, 'generated.d.ts'), declarations);
    // The first Vue kits list types that do not exist, at which the checker stops.
    const types = this.read('tsconfig.json').includes('"vue/tsx"') ? { types: ['vite/client'] } : {};
    writeFileSync(join(this.dir, TSCONFIG), JSON.stringify({ extends: './tsconfig.json', compilerOptions: types }));
  }

  private runChecker(): string {
    const bin = (name: string): string => join(this.dir, 'node_modules/.bin', name);
    const incremental = ['--incremental', '--tsBuildInfoFile', '.git/tsbuildinfo'];
    const { stdout } = existsSync(bin('svelte-check'))
      ? this.run(bin('svelte-check'), ['--tsconfig', TSCONFIG, '--output', 'human'])
      : this.run(bin(existsSync(bin('vue-tsc')) ? 'vue-tsc' : 'tsc'), ['--noEmit', '-p', TSCONFIG, ...incremental]);
    return stdout.replaceAll(`${this.dir}/`, '');
  }
}
