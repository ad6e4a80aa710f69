import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { makeTempDir } from './git-fixture.js';

type Manifest = { name: string; version: string; [key: string]: unknown };

/** A registry on loopback that npm, pnpm, Yarn, Bun and Composer can all install from. */
export class LoopbackRegistry {
  /** The paths that were asked for. */
  readonly requests: string[] = [];
  private readonly documents = new Map<string, Buffer | string>();
  private readonly npm: Record<string, Record<string, object>> = {};
  private readonly composer: Record<string, Record<string, object>> = {};
  private readonly server = createServer(({ url = '' }, response) => {
    this.requests.push(url);
    const document = this.documents.get(decodeURIComponent(url));
    const type = Buffer.isBuffer(document) ? 'application/octet-stream' : 'application/json';
    response.writeHead(document ? 200 : 404, { 'content-type': type }).end(document ?? '{"error":"Not found"}');
  });

  static async start(): Promise<LoopbackRegistry> {
    const registry = new LoopbackRegistry();
    await once(registry.server.listen(0, '127.0.0.1'), 'listening');
    return registry;
  }

  get host(): string {
    return `127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  get url(): string {
    return `http://${this.host}`;
  }

  publishNpm(manifest: Manifest): void {
    const { name, version } = manifest;
    const path = `/${name}/-/${name}-${version}.tgz`;
    const archive = this.pack(path, { 'package.json': JSON.stringify(manifest), 'index.js': '' });
    const integrity = `sha512-${createHash('sha512').update(archive).digest('base64')}`;
    const dist = { tarball: this.url + path, integrity, shasum: createHash('sha1').update(archive).digest('hex') };
    const versions = { ...this.npm[name], [version]: { ...manifest, dist } };
    const time = Object.fromEntries(Object.keys(versions).map((known) => [known, '2020-01-01T00:00:00.000Z']));
    this.npm[name] = versions;
    this.documents.set(`/${name}`, JSON.stringify({ name, versions, time, 'dist-tags': { latest: version } }));
  }

  publishComposer(manifest: Manifest): void {
    const { name, version } = manifest;
    const path = `/dist/${name}-${version}.tar.gz`;
    this.pack(path, { 'composer.json': JSON.stringify(manifest) });
    const dist = { type: 'tar', url: this.url + path };
    this.composer[name] = { ...this.composer[name], [version]: { ...manifest, dist } };
    this.documents.set('/packages.json', JSON.stringify({ packages: this.composer }));
  }

  /** The keys of a composer.json that uses this registry and no other. */
  get composerSettings(): { repositories: object[]; config: object } {
    const repositories = [{ type: 'composer', url: this.url }, { 'packagist.org': false }];
    return { repositories, config: { 'secure-http': false } };
  }

  async stop(): Promise<void> {
    this.server.closeAllConnections();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private pack(path: string, files: Record<string, string>): Buffer {
    const dir = makeTempDir();
    mkdirSync(join(dir, 'package'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, 'package', name), text);
    const archive = execFileSync('tar', ['-czf', '-', '-C', dir, 'package']);
    rmSync(dir, { recursive: true });
    this.documents.set(path, archive);
    return archive;
  }
}
