import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import { connect, type Socket } from 'node:net';
import { type Duplex, pipeline } from 'node:stream';
import { isPrivateAddress, type Registry } from './registries.js';

const MAX_CONNECTIONS = 256;
const MAX_REFUSALS_KEPT = 5;

type Route = { address: string; port: number } | { status: 403 | 502 };

/** The sandbox's only way out: an HTTP proxy on a Unix socket that reaches the allowed registries and nothing else. */
export class RegistryProxy {
  private readonly refused = new Set<string>();
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((incoming, response) => this.forward(incoming, response))
    .on('connect', (incoming, client, head) => this.tunnel(incoming, client, head))
    .on('connection', (socket) => this.track(socket));

  constructor(private readonly registries: readonly Registry[]) {
    this.server.maxConnections = MAX_CONNECTIONS;
  }

  get refusedHosts(): string[] {
    return [...this.refused];
  }

  async listen(socketPath: string): Promise<void> {
    await once(this.server.listen(socketPath), 'listening');
  }

  async close(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private track(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket.on('error', () => socket.destroy()).on('close', () => this.sockets.delete(socket));
  }

  /** The name is looked up once and that address is used, so it cannot be pointed elsewhere after the check. */
  private async route(host: string, port: number): Promise<Route> {
    const registry = this.registries.find((allowed) => allowed.host === host && allowed.port === port);
    if (registry) {
      const found = await lookup(host, { all: true }).catch(() => []);
      const chosen = found.find(({ family }) => family === 4) ?? found[0];
      if (!chosen) return { status: 502 };
      if (registry.mayBePrivate || !isPrivateAddress(chosen.address)) return { address: chosen.address, port };
    }
    if (this.refused.size < MAX_REFUSALS_KEPT) this.refused.add(`${host.slice(0, 100)}:${port}`);
    return { status: 403 };
  }

  private async tunnel(incoming: IncomingMessage, client: Duplex, head: Buffer): Promise<void> {
    const [, host = '', port = '0'] = /^(.*):(\d+)$/.exec(incoming.url?.toLowerCase() ?? '') ?? [];
    const route = await this.route(host, Number(port));
    if (client.destroyed) return;
    if ('status' in route) {
      client.end(`HTTP/1.1 ${route.status} Not reachable from the sandbox\r\n\r\n`);
      return;
    }
    const upstream = this.track(connect(route.port, route.address));
    upstream.on('error', () => client.destroy());
    client.on('close', () => upstream.destroy());
    upstream.on('connect', () => {
      client.write('HTTP/1.1 200 Connection established\r\n\r\n');
      upstream.write(head);
      client.pipe(upstream).pipe(client);
    });
  }

  private async forward(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = URL.canParse(incoming.url ?? '') ? new URL(incoming.url ?? '') : null;
    if (url?.protocol !== 'http:' || !['GET', 'HEAD'].includes(incoming.method ?? '')) {
      response.writeHead(405).end();
      return;
    }
    const route = await this.route(url.hostname, Number(url.port || 80));
    if ('status' in route) {
      response.writeHead(route.status).end();
      return;
    }
    const { accept = '*/*', authorization } = incoming.headers;
    const headers = { host: url.host, accept, ...(authorization && { authorization }) };
    const target = { host: route.address, port: route.port, path: url.pathname + url.search, agent: false };
    request({ ...target, method: incoming.method, headers }, (answer) => {
      response.writeHead(answer.statusCode ?? 502, answer.headers);
      pipeline(answer, response, () => {});
    })
      .on('socket', (socket) => this.track(socket))
      .on('error', () => response.destroy())
      .end();
  }
}
