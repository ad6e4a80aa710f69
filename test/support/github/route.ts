import type { Readable } from 'node:stream';
import type { ZodType } from 'zod';
import { Actor } from './actor.js';
import { ApiError } from './api-error.js';
import { authenticateApp, authenticateToken, reachable, requirePermission } from './auth.js';
import type { HostedRepository } from './hosted-repository.js';
import type { Token, World } from './world.js';

export interface Call {
  world: World;
  method: string;
  url: URL;
  params: Record<string, string>;
  authorization: string | undefined;
  accept: string;
  body: unknown;
}

export interface RepositoryCall extends Call {
  token: Token;
  repository: HostedRepository;
  bot: Actor;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  text?: string | Buffer;
  stream?: Readable;
}

export interface Route {
  /** `GET /repos/{owner}/{repo}`, as in GitHub's description. */
  name: string;
  pattern: RegExp;
  handle: (call: Call) => Answer;
}

export function route(name: string, handle: Route['handle']): Route {
  const source = name.replace(/\{(\w+)\}/g, (_, key: string) => {
    if (/_(id|number)$/.test(key)) return `(?<${key}>\\d+)`;
    return `(?<${key}>${key === 'ref' ? '.+' : '[^/]+'})`;
  });
  return { name, pattern: new RegExp(`^${source}$`), handle };
}

export function appRoute(name: string, handle: Route['handle']): Route {
  return route(name, (call) => {
    authenticateApp(call.world, call.authorization);
    return handle(call);
  });
}

/** `name` goes on from the repository's path. One of the permissions is needed: to read for a GET, else to write. */
export function repositoryRoute(name: string, anyOf: string[], handle: (call: RepositoryCall) => Answer): Route {
  const [method, path = ''] = name.split(' ');
  return route(`${method} /repos/{owner}/{repo}${path}`, (call) => {
    const { world, params } = call;
    const token = authenticateToken(world, call.authorization);
    const repository = reachable(token, world.repository(`${params.owner}/${params.repo}`));
    requirePermission(token, anyOf, method === 'GET' ? 'read' : 'write');
    if (method !== 'GET' && repository.archived) throw new ApiError(403, 'Repository was archived so is read-only.');
    return handle({ ...call, token, repository, bot: new Actor(world, repository, world.bot) });
  });
}

export function input<T>(call: Call, schema: ZodType<T>): T {
  const result = schema.safeParse(call.body ?? {});
  if (result.success) return result.data;
  throw new ApiError(422, `Invalid request.\n\n${result.error.message}`);
}

export function pageSize({ url }: Call): number {
  return Math.min(Number(url.searchParams.get('per_page') ?? 30), 100);
}

export function link(call: Call, rel: string, parameter: string, value: number): string {
  const url = new URL(call.url);
  url.searchParams.set(parameter, String(value));
  return `<${url}>; rel="${rel}"`;
}

/** One page of `items`. `wrap` is for the listings that come inside an object. */
export function paged<T>(
  call: Call,
  items: T[],
  shape: (item: T) => object,
  wrap?: (page: object[]) => object,
): Answer {
  const size = pageSize(call);
  const number = Number(call.url.searchParams.get('page') ?? 1);
  const last = Math.ceil(items.length / size);
  const page = items.slice((number - 1) * size, number * size).map(shape);
  const links = [link(call, 'next', 'page', number + 1), link(call, 'last', 'page', last)].join(', ');
  return {
    json: wrap ? { total_count: items.length, ...wrap(page) } : page,
    headers: number < last ? { link: links } : {},
  };
}
