import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { ApiError, found } from './api-error.js';
import { type Faults, faultError, type LoggedRequest } from './faults.js';
import { answerGit, GIT_PATH } from './git-http.js';
import type { Answer } from './route.js';
import { appRoutes } from './routes/apps.js';
import { checkRoutes } from './routes/checks.js';
import { issueRoutes } from './routes/issues.js';
import { pullRoutes } from './routes/pulls.js';
import { registrationRoutes } from './routes/registration.js';
import { repositoryRoutes } from './routes/repositories.js';
import type { World } from './world.js';

const ROUTES = [
  ...appRoutes,
  ...issueRoutes,
  ...pullRoutes,
  ...checkRoutes,
  ...repositoryRoutes,
  ...registrationRoutes,
];

function apiPath({ pathname }: URL): string {
  // GitHub Enterprise Server keeps GraphQL beside /api/v3, not below it.
  return pathname === '/api/graphql' ? '/graphql' : pathname.replace(/^\/api\/v3(?!\/graphql)/, '');
}

function parseBody(request: IncomingMessage, body: Buffer): unknown {
  if (body.length === 0) return undefined;
  const isForm = request.headers['content-type']?.includes('x-www-form-urlencoded');
  return isForm ? Object.fromEntries(new URLSearchParams(body.toString())) : JSON.parse(body.toString());
}

export function toJson(value: unknown): string {
  const marked = JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? { bigint: String(part) } : part));
  return marked.replace(/\{"bigint":"(\d+)"\}/g, '$1');
}

function answerApi(world: World, request: IncomingMessage, url: URL, entry: LoggedRequest): Answer {
  const line = `${entry.method} ${entry.path}`;
  const route = found(ROUTES.find(({ pattern }) => pattern.test(line)));
  entry.route = route.name;
  const groups = Object.entries(route.pattern.exec(line)?.groups ?? {});
  const params = Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
  const { authorization, accept = '' } = request.headers;
  return route.handle({ world, method: entry.method, url, params, authorization, accept, body: entry.body });
}

function refusal(error: unknown, kind: LoggedRequest['kind']): Answer {
  if (!(error instanceof ApiError)) return { status: 500, text: `The stand-in failed: ${(error as Error).stack}` };
  const { status, message, errors, headers } = error;
  if (kind === 'git')
    return { status, headers: { ...headers, 'www-authenticate': 'Basic realm="GitHub"' }, text: message };
  return {
    status,
    headers,
    json: { message, errors, documentation_url: 'https://docs.github.com/rest', status: String(status) },
  };
}

function send(
  { status = 200, headers, json, text, stream }: Answer,
  response: ServerResponse,
  entry: LoggedRequest,
): void {
  Object.assign(entry, { status, response: json });
  const type = json === undefined ? 'text/plain' : 'application/json';
  response.writeHead(status, { 'content-type': `${type}; charset=utf-8`, ...headers });
  if (!stream) {
    response.end(json === undefined ? text : toJson(json));
    return;
  }
  stream.on('data', (chunk: Buffer) => {
    entry.bytes = (entry.bytes ?? 0) + chunk.length;
  });
  // A client that is killed breaks it off.
  pipeline(stream, response, () => {});
}

/** Answers the API, the web pages and git, through the faults and into the log. */
export function standInListener(world: World, faults: Faults, log: LoggedRequest[]): RequestListener {
  const answer = async (request: IncomingMessage, url: URL, entry: LoggedRequest): Promise<Answer> => {
    const raw = await buffer(request);
    const body = request.headers['content-encoding'] === 'gzip' ? gunzipSync(raw) : raw;
    if (entry.kind === 'api') entry.body = parseBody(request, body);
    const fault = await faults.pick(entry);
    if (fault && fault.kind !== 'fail-after-effect') throw faultError(fault);
    const act = async (): Promise<Answer> =>
      entry.kind === 'git' ? answerGit(world, request, url, body) : answerApi(world, request, url, entry);
    if (!fault) return act();
    (await act().catch(() => null))?.stream?.destroy();
    await fault.meanwhile?.();
    throw faultError(fault);
  };

  return async (request, response) => {
    const url = new URL(request.url ?? '/', world.url);
    const kind = GIT_PATH.test(url.pathname) ? 'git' : 'api';
    const entry: LoggedRequest = {
      kind,
      method: request.method ?? 'GET',
      path: apiPath(url),
      url: url.href,
      status: 0,
    };
    log.push(entry);
    send(await answer(request, url, entry).catch((error) => refusal(error, kind)), response, entry);
  };
}
