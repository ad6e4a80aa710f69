// Sends signed commands at a fixed rate from a process of its own, so that the stand-in's work delays none of them.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { type HookEvent, Hooks } from '../../test/support/github/hooks.js';

export interface Load {
  url: string;
  secret: string;
  /** `issue_comment` payloads, sent in turn. The nth webhook's comment gets the id `firstId + n`. */
  payloads: HookEvent['payload'][];
  firstId: number;
  perSecond: number;
  count: number;
}

export interface Answered {
  /** 0 when nothing answered. */
  status: number;
  /** From when the webhook was due, so that a slow answer cannot hide those behind it. */
  ms: number;
}

const TIMEOUT_MS = 10_000;
const [load] = (await once(process, 'message')) as [Load];
const hooks = new Hooks(load.secret);
const agent = new Agent({ keepAlive: true });

function send(index: number, due: number): Promise<Answered> {
  const payload = load.payloads[index % load.payloads.length] ?? {};
  const body = JSON.stringify({ ...payload, comment: { ...Object(payload.comment), id: load.firstId + index } });
  const headers = hooks.headers({ guid: randomUUID(), event: 'issue_comment', payload }, body);
  return new Promise((resolve) => {
    const done = (status = 0): void => resolve({ status, ms: performance.now() - due });
    request(load.url, { method: 'POST', agent, headers, signal: AbortSignal.timeout(TIMEOUT_MS) })
      .on('response', (answer) => answer.resume().on('end', () => done(answer.statusCode)))
      .on('error', () => done())
      .end(body);
  });
}

const answers: Promise<Answered>[] = [];
for (const started = performance.now(); answers.length < load.count; ) {
  const due = started + (answers.length * 1000) / load.perSecond;
  if (due > performance.now()) await sleep(due - performance.now());
  else answers.push(send(answers.length, due));
}
process.send?.(await Promise.all(answers), () => process.exit());
