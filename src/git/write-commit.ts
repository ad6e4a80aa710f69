import { UpgradeKitError } from '../errors.js';
import type { FileMode, Repository } from './repository.js';

/** One path's new state. A null content deletes it. */
export interface FileWrite {
  path: string;
  content: Buffer | null;
  mode: FileMode;
}

export interface Identity {
  name: string;
  email: string;
  /** With a fixed date, the same change on the same parent is the same commit. */
  date?: Date;
}

export interface NewCommit {
  parent: string;
  message: string;
  writes: readonly FileWrite[];
  identity: Identity;
}

const SCRATCH_REF = 'refs/upgrade-kit/scratch';

/** Whether a path stays inside the tree and out of git's own folder, on every file system. */
export function isSafePath(path: string): boolean {
  if (/[\p{Cc}\\]/u.test(path)) return false;
  return path.split('/').every((part) => !/^(|\.|\.\.|\.git[. ]*|git~\d+)$/i.test(part.replace(/\p{Cf}/gu, '')));
}

function data(content: Buffer): Buffer[] {
  return [Buffer.from(`data ${content.length}\n`), content, Buffer.from('\n')];
}

function fileCommand({ path, content, mode }: FileWrite): Buffer[] {
  if (!isSafePath(path)) {
    throw new UpgradeKitError('refused', 'unsafe-path', `${JSON.stringify(path)} is not a path that may be written.`);
  }
  const quoted = `"${path.replaceAll('"', '\\"')}"`;
  if (content === null) return [Buffer.from(`D ${quoted}\n`)];
  return [Buffer.from(`M ${mode} inline ${quoted}\n`), ...data(content)];
}

/** Stores a commit and returns its id. No branch, index or checkout is touched, and no filter runs. */
export async function writeCommit(repository: Repository, commit: NewCommit): Promise<string> {
  const { name, email, date = new Date() } = commit.identity;
  const clean = (text: string): string => text.replace(/[<>\n]/g, '');
  const signature = `${clean(name)} <${clean(email)}> ${Math.floor(date.getTime() / 1000)} +0000`;
  const input = Buffer.concat([
    Buffer.from(`commit ${SCRATCH_REF}\nmark :1\ncommitter ${signature}\n`),
    ...data(Buffer.from(`${commit.message.trimEnd()}\n`)),
    Buffer.from(`from ${commit.parent}\n`),
    ...commit.writes.flatMap(fileCommand),
    Buffer.from(`\nget-mark :1\nreset ${SCRATCH_REF}\n\ndone\n`),
  ]);
  return (await repository.run(['fast-import', '--quiet', '--done'], { input })).toString().trim();
}
