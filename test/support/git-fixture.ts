import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Null deletes the file. */
export type FixtureFile = string | Buffer | null | { executable: string } | { symlink: string };
export type FixtureFiles = Record<string, FixtureFile>;

export function makeTempDir(): string {
  return mkdtempSync(join(tmpdir(), 'upgrade-kit-test-'));
}

/** A real repository with a checkout, on branch `main`, whose commits are one day apart. */
export class GitFixture {
  private commits = 0;

  constructor(readonly dir: string) {
    mkdirSync(dir, { recursive: true });
    this.git('init', '--quiet', '--initial-branch=main');
    this.git('config', 'user.name', 'Test');
    this.git('config', 'user.email', 'test@example.com');
  }

  git(...args: string[]): string {
    const date = new Date(Date.UTC(2026, 0, 1 + this.commits, 12)).toISOString();
    const env = { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
    const settings = ['-c', 'commit.gpgsign=false', '-c', 'core.autocrlf=false', '-c', 'core.quotepath=false'];
    return execFileSync('git', [...settings, ...args], { cwd: this.dir, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  }

  write(files: FixtureFiles): void {
    for (const [path, file] of Object.entries(files)) {
      const target = join(this.dir, path);
      rmSync(target, { force: true, recursive: true });
      if (file === null) continue;
      mkdirSync(dirname(target), { recursive: true });
      if (typeof file === 'string' || Buffer.isBuffer(file)) writeFileSync(target, file);
      else if ('symlink' in file) symlinkSync(file.symlink, target);
      else {
        writeFileSync(target, file.executable);
        chmodSync(target, 0o755);
      }
    }
  }

  /** Writes the files, commits everything and returns the commit's id. */
  commit(message: string, files: FixtureFiles = {}): string {
    this.write(files);
    this.git('add', '--all', '--force');
    this.git('commit', '--quiet', '--allow-empty', '--message', message);
    this.commits += 1;
    return this.git('rev-parse', 'HEAD');
  }

  bytes(revision: string, path: string): Buffer {
    return execFileSync('git', ['cat-file', 'blob', `${revision}:${path}`], {
      cwd: this.dir,
      stdio: 'pipe',
      maxBuffer: 64 * 1024 * 1024,
    });
  }
}
