import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Octokit } from '@octokit/rest';
import type { ServiceConfig } from '../config.js';
import { requireWritable, saveToEnvFile } from '../env-file.js';
import type { Handler, Reply, Routes } from '../http.js';
import { buildManifest } from './manifest.js';
import { donePage, problemPage, reviewPage, startPage } from './pages.js';

const LOCAL_HOST = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/;
const LOOPBACK_PEER = /^(::1|(::ffff:)?127\..*)$/;
const PROXY_HEADER = /^(forwarded|via|x-forwarded-.*|x-real-ip)$/;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** A browser on this very machine, rather than a tunnel or a proxy that also connects from it. */
function isLocal({ socket, headers }: IncomingMessage): boolean {
  const proxied = Object.keys(headers).some((name) => PROXY_HEADER.test(name));
  return !proxied && LOOPBACK_PEER.test(socket.remoteAddress ?? '') && LOCAL_HOST.test(headers.host ?? '');
}

function originOf({ headers }: IncomingMessage): string {
  const first = (value: string | string[] | undefined): string | undefined => value?.toString().split(',')[0];
  return `${first(headers['x-forwarded-proto']) ?? 'http'}://${first(headers['x-forwarded-host']) ?? headers.host}`;
}

/** GitHub's manifest flow. Whoever completes it owns the server, so it takes the key from the log or a local browser. */
export class SetupFlow {
  readonly key = randomBytes(16).toString('hex');
  /** Resolves with the new App's variables, once they are saved. */
  readonly registered: Promise<Record<string, string>>;
  private finish: (variables: Record<string, string>) => void = () => {};
  private done: Reply | undefined;

  constructor(
    private readonly config: ServiceConfig,
    private readonly envFile: string,
  ) {
    requireWritable(envFile);
    this.registered = new Promise((resolve) => {
      this.finish = resolve;
    });
  }

  get routes(): Routes {
    const guarded =
      (handler: Handler): Handler =>
      (request, query) =>
        this.isKey(query.get('key')) || isLocal(request)
          ? (this.done ?? handler(request, query))
          : problemPage(403, 'Open the address that upgrade-kit printed when it started. It ends in ?key=…');
    return {
      'GET /': guarded((request) => this.start(request)),
      'GET /setup/review': guarded((request, query) => this.review(request, query)),
      'GET /setup/done': (_, query) => this.complete(query),
    };
  }

  private isKey(given: string | null): boolean {
    return timingSafeEqual(digest(given ?? ''), digest(this.key));
  }

  private start(request: IncomingMessage): Reply {
    const { webhookProxyUrl, webhookPath, organization = '' } = this.config;
    return startPage({ key: this.key, webhookUrl: webhookProxyUrl ?? originOf(request) + webhookPath, organization });
  }

  private review(request: IncomingMessage, query: URLSearchParams): Reply {
    const given = query.get('webhook')?.trim() ?? '';
    if (!/^https?:\/\//.test(given) || !URL.canParse(given)) {
      return problemPage(400, 'The webhook URL must start with https:// or http://. Go back and mend it.');
    }
    const webhook = new URL(given);
    // A tunnel's address is easily pasted without the path.
    if (webhook.pathname === '/') webhook.pathname = this.config.webhookPath;
    const organization = query.get('organization')?.trim();
    const owner = organization ? `/organizations/${encodeURIComponent(organization)}` : '';
    const action = `${this.config.github.webUrl}${owner}/settings/apps/new?state=${this.key}`;
    const manifest = buildManifest(webhook.href, `${originOf(request)}/setup/done`);
    return reviewPage(manifest, action, LOCAL_HOST.test(webhook.host));
  }

  private async complete(query: URLSearchParams): Promise<Reply> {
    const code = query.get('code');
    if (!code || !this.isKey(query.get('state'))) {
      return problemPage(403, 'This link is not from the set-up that is running now. Start again from the first page.');
    }
    if (this.done) return this.done;
    const octokit = new Octokit({
      baseUrl: this.config.github.apiUrl,
      log: { ...console, debug() {}, info() {}, error() {} },
    });
    const app = await octokit.apps.createFromManifest({ code }).then(
      ({ data }) => data,
      (error: Error) => error,
    );
    if (app instanceof Error) {
      return problemPage(
        502,
        `GitHub did not hand over the App's credentials: ${app.message}. Reload this page within the hour.`,
      );
    }
    if (!app.webhook_secret) {
      return problemPage(502, `GitHub made no webhook secret. Delete the App at ${app.html_url} and start again.`);
    }
    const variables = {
      APP_ID: String(app.id),
      PRIVATE_KEY: Buffer.from(app.pem).toString('base64'),
      WEBHOOK_SECRET: app.webhook_secret,
    };
    saveToEnvFile(this.envFile, variables);
    this.done = donePage(`${app.html_url}/installations/new`, this.envFile);
    this.finish(variables);
    return this.done;
  }
}
