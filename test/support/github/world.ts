import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { Hooks } from './hooks.js';
import type { HostedRepository } from './hosted-repository.js';
import type { Account, Installation, Permissions } from './records.js';
import { installationShape, userShape } from './shapes/accounts.js';
import { repositoryShape } from './shapes/repository.js';

export interface Manifest {
  name: string;
  url?: string;
  public?: boolean;
  redirect_url?: string;
  hook_attributes?: { url: string };
  default_permissions: Permissions;
  default_events: string[];
}

export interface Token {
  installation: Installation;
  permissions: Permissions;
  /** Null: all of the installation's. */
  repositories: HostedRepository[] | null;
  expiresAt: number;
}

/** All that the stand-in knows. It hosts one App, by default the one of app.yml. */
export class World {
  readonly appId = 4242;
  readonly slug = 'upgrade-kit';
  readonly webhookSecret = randomBytes(20).toString('hex');
  readonly keys = generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs1', format: 'pem' },
  });
  manifest: Manifest = parse(readFileSync(new URL('../../../app.yml', import.meta.url), 'utf8'));
  readonly manifestCodes = new Map<string, Manifest>();
  readonly installations: Installation[] = [];
  readonly repositories: HostedRepository[] = [];
  readonly tokens = new Map<string, Token>();
  readonly hooks = new Hooks(this.webhookSecret);
  private readonly accounts = new Map<string, Account>();
  private lastId = 1000;

  constructor(readonly url: string) {}

  get api(): string {
    return `${this.url}/api/v3`;
  }

  get bot(): Account {
    return this.account(`${this.slug}[bot]`);
  }

  nextId(): number {
    this.lastId += 1;
    return this.lastId;
  }

  account(login: string): Account {
    const known = this.accounts.get(login);
    if (known) return known;
    const account: Account = { id: this.nextId(), login, type: login.endsWith('[bot]') ? 'Bot' : 'User' };
    this.accounts.set(login, account);
    return account;
  }

  repository(fullName: string): HostedRepository | undefined {
    return this.repositories.find((repository) => repository.fullName.toLowerCase() === fullName.toLowerCase());
  }

  /** Sends an event of a repository, if the App is installed there and subscribed to it. */
  emit(repository: HostedRepository, sender: Account, event: string, payload: object): void {
    const { installation } = repository;
    if (installation?.state !== 'active' || !this.manifest.default_events.includes(event)) return;
    this.hooks.send(event, {
      repository: repositoryShape(this, repository),
      installation: { id: installation.id, node_id: `I_${installation.id}` },
      sender: userShape(this, sender),
      ...payload,
    });
  }

  emitInstallation(
    installation: Installation,
    event: 'installation' | 'installation_repositories',
    payload: object,
  ): void {
    const sender = userShape(this, installation.account);
    this.hooks.send(event, { installation: installationShape(this, installation), sender, ...payload });
  }
}
