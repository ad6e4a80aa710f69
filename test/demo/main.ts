import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeTempDir } from '../support/git-fixture.js';
import type { HostedRepository } from '../support/github/hosted-repository.js';
import { findBox } from '../support/github/person.js';
import type { Post } from '../support/github/records.js';
import type { GitHubStandIn } from '../support/github/stand-in.js';
import { createSampleApp, createSampleKit } from '../support/sample.js';
import { startService, type TestService } from '../support/service.js';
import { type DemoOptions, fromUsersFolder, readOptions, type Step, USAGE, UsageError } from './options.js';
import { Transcript } from './transcript.js';

const LIST: Step = { kind: 'comment', text: '/upgrade-kit list' };
const SAMPLE_STEPS: Step[] = [
  LIST,
  { kind: 'comment', text: '/upgrade-kit toast,2fa-fix' },
  { kind: 'tick', text: 'package.json' },
];
/** These commands belong on one of our pull requests. */
const FOR_PULL_REQUEST = /^\s*\/upgrade-kit\s+(take|refresh|lockfiles)\b/im;
const STEP_LIMIT_MS = 30 * 60_000;

/** Open pull requests come first, oldest first; then replies and issues, newest first. */
function postWithBox(repository: HostedRepository, text: string): Post {
  const others = [...repository.comments, ...repository.issues].sort((a, b) => b.id - a.id);
  const posts = [...repository.pulls.filter(({ state }) => state === 'open'), ...others].filter(
    ({ user }) => user.type === 'Bot',
  );
  const post = posts.find(({ body }) => findBox(body.split(/\r?\n/), text) >= 0);
  if (!post) throw new UsageError(`--tick: no open box holds "${text}".`);
  return post;
}

async function play(service: TestService, repository: HostedRepository, steps: Step[]): Promise<void> {
  const owner = service.github.person(repository);
  const issue = owner.openIssue('Starter kit upgrades');
  const transcript = new Transcript(repository);
  for (const { kind, text } of steps) {
    if (kind === 'tick') {
      transcript.step(`The owner ticks the box with "${text}"`);
      owner.tick(postWithBox(repository, text), text);
    } else {
      const pulls = FOR_PULL_REQUEST.test(text) ? repository.pulls.filter(({ state }) => state === 'open') : [];
      const path = /\btake\s+`?([^\s`]+)/.exec(text)?.[1] ?? '';
      const thread = pulls.findLast(({ body }) => body.includes(path)) ?? pulls.at(-1) ?? issue;
      transcript.step(`The owner comments on #${thread.number}: ${text}`);
      owner.comment(thread, text);
    }
    await service.settle();
    transcript.showNews();
  }
}

function save(github: GitHubStandIn, repository: HostedRepository, out: string): void {
  const target = join(out, 'repo.git');
  mkdirSync(out, { recursive: true });
  rmSync(target, { recursive: true, force: true });
  cpSync(repository.dir, target, { recursive: true });
  writeFileSync(join(out, 'github.json'), `${JSON.stringify(github.export(repository), null, 2)}\n`);
  console.log(`\nThe repository is in ${target}, and the issues, comments and pull requests in github.json beside it.`);
}

function host(github: GitHubStandIn, app: string): HostedRepository {
  try {
    return github.createRepository({ from: app, name: 'app' });
  } catch (error) {
    throw new UsageError(`--app: ${app} cannot be cloned. ${(error as { stderr?: Buffer }).stderr ?? error}`);
  }
}

function realUpstream(): string {
  const upstream = process.env.UPGRADE_KIT_UPSTREAM ?? '';
  return upstream === '' || upstream.includes(':') ? upstream : fromUsersFolder(upstream);
}

async function demo({ app, out, steps }: DemoOptions, scratch: string): Promise<void> {
  if (out && existsSync(join(out, 'repo.git')) && !existsSync(join(out, 'github.json'))) {
    throw new UsageError(`--out: ${out} holds a repo.git that is not from an earlier demo. Choose another folder.`);
  }
  console.log('Starting the server, the queue and a worker against a GitHub stand-in…');
  const upstream = app ? realUpstream() : createSampleKit(join(scratch, 'kits')).upstream;
  const service = await startService({ upstream, settleLimitMs: STEP_LIMIT_MS });
  try {
    const repository = host(service.github, app ?? createSampleApp(join(scratch, 'app')).dir);
    try {
      await play(service, repository, steps.length > 0 ? steps : app ? [LIST] : SAMPLE_STEPS);
    } finally {
      if (out) save(service.github, repository, out);
    }
  } finally {
    await service.stop();
  }
  for (const failure of service.logs.filter(({ outcome }) => outcome === 'failed')) {
    console.error(`\nA job failed: ${JSON.stringify(failure.err)}`);
    process.exitCode = 1;
  }
}

const scratch = makeTempDir();
try {
  const options = readOptions(process.argv.slice(2));
  if (options.help) console.log(USAGE);
  else await demo(options, scratch);
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`\n${error.message.trim()}\nSee npm run demo -- --help.`);
  process.exitCode = 2;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
