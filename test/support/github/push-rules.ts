import { execFileSync } from 'node:child_process';
import { grants } from './auth.js';
import { type HostedRepository, hostGitEnv } from './hosted-repository.js';
import type { BranchRule } from './records.js';
import { NO_COMMIT } from './shapes/push.js';
import type { Token } from './world.js';

interface RefUpdate {
  from: string;
  to: string;
  ref: string;
}

interface Refusal {
  reason: string;
  notice?: string;
}

const RULE_NOTICE: Record<BranchRule['forbids'], string> = {
  creation: 'Cannot create ref due to creations being restricted.',
  update: 'Cannot update this protected ref.',
  'force-push': 'Cannot force-push to this branch',
};

export const packet = (text: string): string => (Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text;

function parsePush(body: Buffer): { updates: RefUpdate[]; pack: Buffer } {
  const updates: RefUpdate[] = [];
  for (let at = 0; ; ) {
    const length = Number.parseInt(body.toString('latin1', at, at + 4), 16);
    if (!length) return { updates, pack: body.subarray(at + 4) };
    const [from = '', to = '', ref] = body.toString('utf8', at + 4, at + length).split(/[ \0\n]/);
    if (from !== 'shallow' && ref !== undefined) updates.push({ from, to, ref });
    at += length;
  }
}

function brokenRule(repository: HostedRepository, { from, to, ref }: RefUpdate): Refusal | undefined {
  const applies = ({ pattern, forbids }: BranchRule): boolean => {
    if (!pattern.test(ref.replace('refs/heads/', ''))) return false;
    if (from === NO_COMMIT) return forbids === 'creation';
    return forbids === 'update' || (forbids === 'force-push' && !repository.contains(to, from));
  };
  const rule = repository.rules.find(applies);
  if (!rule) return undefined;
  const notice = `error: GH013: Repository rule violations found for ${ref}.\n\n- ${RULE_NOTICE[rule.forbids]}\n`;
  return { reason: 'push declined due to repository rule violations', notice };
}

function forbiddenWorkflow(repository: HostedRepository, token: Token, { to }: RefUpdate): Refusal | undefined {
  if (to === NO_COMMIT || grants(token.permissions, 'workflows', 'write')) return undefined;
  const [path] = repository
    .git('log', '--format=', '--name-only', to, '--not', '--branches', '--', '.github/workflows')
    .split('\n');
  if (!path) return undefined;
  return {
    reason: `refusing to allow a GitHub App to create or update workflow \`${path}\` without \`workflows\` permission`,
  };
}

/** GitHub's answer, in git's protocol, to a push that it rejects; null if it lets the push through. */
export function rejectPush(repository: HostedRepository, token: Token, body: Buffer): string | null {
  const { updates, pack } = parsePush(body);
  if (pack.length > 0) {
    const options = { cwd: repository.dir, env: hostGitEnv(), input: pack, stdio: 'pipe' } as const;
    execFileSync('git', ['index-pack', '--stdin', '--fix-thin'], options);
  }
  const refusals = updates.map(
    (update) => brokenRule(repository, update) ?? forbiddenWorkflow(repository, token, update),
  );
  const first = refusals.find(Boolean);
  if (!first) return null;
  const verdicts = updates.map(({ ref }, index) => packet(`ng ${ref} ${refusals[index]?.reason ?? 'failed'}\n`));
  const report = `${packet('unpack ok\n')}${verdicts.join('')}0000`;
  return `${first.notice ? packet(`\x02${first.notice}`) : ''}${packet(`\x01${report}`)}0000`;
}
