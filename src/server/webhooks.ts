import type { IncomingMessage } from 'node:http';
import type { EmitterWebhookEvent } from '@octokit/webhooks';
import type { Logger } from 'pino';
import { Probot, ProbotOctokit } from 'probot';
import type { BullJobQueue } from '../../jobs/queue/queue.js';
import { registerApp } from '../app/register.js';
import type { Credentials } from './credentials.js';
import { withDeadline } from './deadline.js';
import type { Handler, Reply } from './http.js';
import type { Metrics } from './metrics.js';

/** GitHub sends nothing larger. */
const MAX_PAYLOAD_BYTES = 25 * 1024 * 1024;
/** GitHub waits ten seconds. */
const ANSWER_WITHIN_MS = 8000;

const REPLIES = {
  accepted: { status: 200, body: 'ok\n' },
  malformed: { status: 400, body: 'Expected a GitHub webhook with a JSON body.\n' },
  unsigned: { status: 401, body: 'The signature does not match WEBHOOK_SECRET.\n' },
  'too-large': { status: 413, body: 'The payload is too large.\n' },
  failed: { status: 500, body: 'The webhook could not be handled. The cause is in the log.\n' },
  unavailable: { status: 503, body: 'The queue is unavailable.\n' },
} satisfies Record<string, Reply>;

export type WebhookOutcome = keyof typeof REPLIES;

interface Dependencies {
  credentials: Credentials;
  apiUrl: string;
  queue: BullJobQueue;
  metrics: Metrics;
  log: Logger;
}

async function readBody(request: IncomingMessage): Promise<string | null> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_PAYLOAD_BYTES) chunks.push(chunk);
  }
  return size > MAX_PAYLOAD_BYTES ? null : Buffer.concat(chunks).toString();
}

function parsePayload(body: string): { repository?: { full_name?: string } } | null {
  try {
    const payload = JSON.parse(body);
    return typeof payload === 'object' ? payload : null;
  } catch {
    return null;
  }
}

/** Built by hand: `run()` and `createProbot()` would read REDIS_URL and open a connection of their own. */
async function createProbot({ credentials, apiUrl, queue, log }: Dependencies): Promise<Probot> {
  const probot = await new Probot({
    appId: credentials.appId,
    privateKey: credentials.privateKey,
    secret: credentials.webhookSecret,
    baseUrl: apiUrl,
    // Probot builds a client for every webhook. No handler uses it, so it needs no rate limiter.
    Octokit: ProbotOctokit.defaults((options: object) => ({ ...options, throttle: { enabled: false } })),
    // Probot logs whole payloads, which hold the owner's text.
    log: log.child({}, { level: 'silent' }),
  }).ready();
  await probot.load((app) => registerApp(app, queue));
  return probot;
}

/**
 * Success is answered only once the job is stored, so that GitHub lists every other delivery as failed and it can be
 * fetched again. Probot's own middleware says 202 when it is late, and puts error messages into its answer.
 */
export async function webhookHandler(dependencies: Dependencies): Promise<Handler> {
  const { queue, metrics } = dependencies;
  const probot = await createProbot(dependencies);

  const receive = async (request: IncomingMessage, log: Logger): Promise<WebhookOutcome> => {
    const { 'x-github-delivery': id, 'x-github-event': name, 'x-hub-signature-256': signature } = request.headers;
    const body = await readBody(request);
    if (body === null) return 'too-large';
    if (!id || !name || body === '') return 'malformed';
    if (typeof signature !== 'string' || !signature || !(await probot.webhooks.verify(body, signature)))
      return 'unsigned';
    const payload = parsePayload(body);
    if (payload === null) return 'malformed';
    log.setBindings({ repository: payload.repository?.full_name ?? null });
    if (!queue.backend.isReady()) return 'unavailable';
    const stored = probot.receive({ id, name, payload } as EmitterWebhookEvent);
    return (await withDeadline(stored, ANSWER_WITHIN_MS)) === 'late' ? 'unavailable' : 'accepted';
  };

  return async (request) => {
    const started = performance.now();
    const log = dependencies.log.child({ delivery: request.headers['x-github-delivery'] ?? null });
    const outcome = await receive(request, log).catch((error: unknown): WebhookOutcome => {
      log.error({ err: error }, 'A webhook handler failed');
      return 'failed';
    });
    log[outcome === 'accepted' ? 'info' : 'warn'](
      { event: request.headers['x-github-event'], outcome },
      `Webhook ${outcome}`,
    );
    metrics.observeWebhook(outcome, (performance.now() - started) / 1000);
    return REPLIES[outcome];
  };
}
