import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { badConfig } from './credentials.js';

export interface Reply {
  status: number;
  body: string;
  headers?: Record<string, string>;
}

export type Handler = (request: IncomingMessage, query: URLSearchParams) => Reply | Promise<Reply>;

/** By method and path, such as `GET /healthz`. */
export type Routes = Record<string, Handler>;

/** Longer than a proxy keeps an idle connection, or it would reuse one that we are closing. */
const KEEP_ALIVE_MS = 75_000;
const CLOSE_GRACE_MS = 10_000;

export class HttpServer {
  /** May be replaced while the server runs, as when the set-up is done. */
  routes: Routes = {};
  private readonly server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) =>
    this.respond(request, response),
  );

  constructor(private readonly log: Logger) {}

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  async listen(port: number, host: string | undefined, variable: string): Promise<void> {
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      throw badConfig(`Cannot listen on port ${port}: ${(error as Error).message}. Set ${variable} to a free port.`);
    }
  }

  /** Lets the requests that are under way finish. */
  async close(): Promise<void> {
    const deadline = setTimeout(() => this.server.closeAllConnections(), CLOSE_GRACE_MS);
    await new Promise((resolve) => this.server.close(resolve));
    clearTimeout(deadline);
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, body, headers } = await this.route(request);
    const closing = this.server.listening ? {} : { connection: 'close' };
    response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8', ...closing, ...headers }).end(body);
  }

  private async route(request: IncomingMessage): Promise<Reply> {
    const [, path = '', query] = /^([^?]*)\??(.*)$/.exec(request.url ?? '') ?? [];
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const handler = this.routes[`${method} ${path}`] ?? this.routes[`${method} ${path.replace(/\/$/, '')}`];
    if (!handler) return { status: 404, body: 'Not found\n' };
    try {
      return await handler(request, new URLSearchParams(query));
    } catch (error) {
      this.log.error({ err: error, path }, 'A request failed');
      return { status: 500, body: 'The request failed. The cause is in the log.\n' };
    }
  }
}
