import type { Command } from '../src/app/command.js';
import { readOpenings } from '../src/github/issues.js';
import { canWrite } from '../src/github/repository.js';
import { renderHelp } from '../src/render/markdown/help.js';
import { replyPart, WORKING } from '../src/render/markdown/replies.js';
import { paragraphs } from '../src/render/markdown/text.js';
import type { Call } from './commands/call.js';
import { offerCatchUp } from './commands/catch-up.js';
import { features } from './commands/features.js';
import { list } from './commands/list.js';
import { lockfiles, refresh } from './commands/on-pull.js';
import { Reply } from './commands/reply.js';
import { offerTake } from './commands/take.js';
import type { JobOf, JobOutcome } from './job.js';
import { BODY_ROOM } from './session/page.js';
import { asRefusal, refusalText } from './session/refusal.js';
import { once, type Session } from './session/session.js';

/** Past this many refusals in an hour we fall silent, so that nobody can use up the installation's rate limit. */
const MAX_REFUSALS_PER_HOUR = 20;

async function answer(command: Command, call: Call, reply: Reply): Promise<string> {
  switch (command.name) {
    case 'help':
      return renderHelp();
    case 'mistake':
      return command.problem;
    case 'list':
      return list(call, command.window);
    case 'features':
      return features(call, command.names, (done) => reply.write('working', paragraphs(done, WORKING)));
    case 'catch-up':
      return offerCatchUp(call);
    case 'take':
      return offerTake(call, command.path);
    case 'refresh':
      return refresh(call);
    case 'lockfiles':
      return lockfiles(call);
  }
}

async function turnDown(reply: Reply, state: 'denied' | 'limited', text: string): Promise<JobOutcome> {
  if (reply.state !== null || reply.countRecent(state) < MAX_REFUSALS_PER_HOUR) await reply.write(state, text);
  return 'refused';
}

export async function runCommand(job: JobOf<'command'>, session: Session): Promise<JobOutcome> {
  const { access, config } = session;
  const [reply, allowed] = await Promise.all([Reply.find(session, job), canWrite(access, job.sender)]);
  if (reply.state !== null && reply.state !== 'working') return 'unchanged';
  if (!allowed) return turnDown(reply, 'denied', 'Only people with write access to this repository can give commands.');
  if (reply.state === null && reply.countRecent('working', 'answered') >= config.maxCommandsPerHour) {
    const limit = `This repository has reached its limit of ${config.maxCommandsPerHour} commands an hour.`;
    return turnDown(reply, 'limited', `${limit} Nothing was done. Ask again later.`);
  }
  const instant = job.commands.every(({ name }) => name === 'help' || name === 'mistake');
  if (reply.state === null && !instant) await reply.write('working', WORKING);

  const asker = { request: `comment-${job.commentId}`, date: job.createdAt, issue: job.issue };
  const room = BODY_ROOM / job.commands.length;
  const parts = new Set<string>();
  let outcome: JobOutcome = 'done';
  for (const command of job.commands) {
    const call = { session, asker, onPullRequest: job.onPullRequest, room, openings: once(() => readOpenings(access)) };
    try {
      parts.add(replyPart(await answer(command, call, reply)));
    } catch (error) {
      parts.add(refusalText(asRefusal(error)));
      outcome = 'refused';
    }
  }
  await reply.write('answered', paragraphs(...parts));
  return outcome;
}
