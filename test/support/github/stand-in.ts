import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { makeTempDir } from '../git-fixture.js';
import { Ci } from './ci.js';
import { Faults, type LoggedRequest } from './faults.js';
import type { Hooks } from './hooks.js';
import { HostedRepository } from './hosted-repository.js';
import { Person } from './person.js';
import type { Installation, Permissions, Role } from './records.js';
import { standInListener } from './server.js';
import { briefRepositoryShape } from './shapes/repository.js';
import { commentShape, issueShape, pullShape } from './shapes/threads.js';
import { World } from './world.js';

type Traits = 'private' | 'fork' | 'archived' | 'hasIssues' | 'allowsDrafts' | 'size';

export interface NewRepository extends Partial<Pick<HostedRepository, Traits>> {
  /** A git repository whose branches are copied. Without one, the repository is empty. */
  from?: string;
  /** Reads the objects of `from` in place, for many copies of one app. */
  shareObjects?: boolean;
  name?: string;
  owner?: string;
  /** Joins this installation. By default each repository gets one of its own. */
  installation?: Installation | null;
  /** Added to the App's permissions; null takes one away. */
  permissions?: Record<string, Permissions[string] | null>;
  /** Sends the installation's webhook. */
  announce?: boolean;
}

/** A stateful GitHub Enterprise Server on loopback, with one App and real git repositories. */
export class GitHubStandIn {
  readonly faults = new Faults();
  readonly requests: LoggedRequest[] = [];
  readonly world: World;
  private readonly dir = makeTempDir();

  private constructor(private readonly server: Server) {
    this.world = new World(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
    server.on('request', standInListener(this.world, this.faults, this.requests));
  }

  static async start(): Promise<GitHubStandIn> {
    // A short keep-alive would let the server close a connection that a busy test is about to use.
    const server = createServer({ keepAliveTimeout: 600_000 }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return new GitHubStandIn(server);
  }

  get url(): string {
    return this.world.url;
  }

  get hooks(): Hooks {
    return this.world.hooks;
  }

  /** The variables that point the App at this GitHub. */
  get env(): Record<'APP_ID' | 'PRIVATE_KEY' | 'WEBHOOK_SECRET' | 'GHE_HOST' | 'GHE_PROTOCOL', string> {
    return {
      APP_ID: String(this.world.appId),
      PRIVATE_KEY: this.world.keys.privateKey,
      WEBHOOK_SECRET: this.world.webhookSecret,
      GHE_HOST: new URL(this.url).host,
      GHE_PROTOCOL: 'http',
    };
  }

  createRepository(options: NewRepository = {}): HostedRepository {
    const { world } = this;
    const id = world.nextId();
    const {
      from,
      shareObjects,
      name = `app-${id}`,
      owner = 'acme',
      installation,
      permissions,
      announce,
      ...traits
    } = options;
    const repository = new HostedRepository(id, world.account(owner), name, join(this.dir, `${id}.git`));
    mkdirSync(repository.dir);
    if (from === undefined) repository.git('init', '--quiet', '--bare', '--initial-branch=main');
    else this.copy(from, repository, shareObjects);
    Object.assign(repository, traits);
    repository.installation = installation ?? this.newInstallation(owner, permissions);
    world.repositories.push(repository);
    if (announce) this.announce(repository, repository.installation, Boolean(installation));
    return repository;
  }

  /** Someone who acts in a repository. With the role `none` they are no collaborator. */
  person(repository: HostedRepository, login = 'owner', role: Role | 'none' = 'admin'): Person {
    if (role === 'none') repository.roles.delete(login);
    else repository.roles.set(login, role);
    return new Person(this.world, repository, this.world.account(login));
  }

  ci(repository: HostedRepository): Ci {
    return new Ci(this.world, repository);
  }

  /** A repository's issues, comments and pull requests, in the REST API's shapes. */
  export(repository: HostedRepository): Record<'issues' | 'comments' | 'pulls', object[]> {
    return {
      issues: repository.threads.map((issue) => issueShape(this.world, repository, issue)),
      comments: repository.comments.map((comment) => commentShape(this.world, repository, comment)),
      pulls: repository.pulls.map((pull) => pullShape(this.world, repository, pull)),
    };
  }

  async stop(): Promise<void> {
    this.hooks.url = null;
    await this.hooks.idle();
    this.server.close();
    this.server.closeAllConnections();
    await once(this.server, 'close');
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });
  }

  private copy(from: string, repository: HostedRepository, shareObjects = false): void {
    const sharing = shareObjects ? '--shared' : '--no-hardlinks';
    repository.git(
      '-c',
      'safe.directory=*',
      'clone',
      '--quiet',
      '--bare',
      '--template=',
      sharing,
      '--',
      resolve(from),
      '.',
    );
    repository.branches = repository.readBranches();
    const head = repository.tryGit('symbolic-ref', '--short', 'HEAD');
    if (head === null) {
      // The source was on a detached HEAD: that commit is the app.
      repository.git('update-ref', 'refs/heads/main', 'HEAD');
      repository.git('symbolic-ref', 'HEAD', 'refs/heads/main');
      repository.branches = repository.readBranches();
    }
    repository.defaultBranch = head ?? 'main';
    const kilobytes = repository.git('count-objects', '-v').matchAll(/^size(?:-pack)?: (\d+)/gm);
    repository.size = [...kilobytes].reduce((sum, match) => sum + Number(match[1]), 0);
  }

  private newInstallation(owner: string, changes: NewRepository['permissions']): Installation {
    const { world } = this;
    const granted = Object.entries({ ...world.manifest.default_permissions, ...changes }).filter(([, level]) => level);
    const permissions = Object.fromEntries(granted) as Permissions;
    const installation: Installation = {
      id: world.nextId(),
      account: world.account(owner),
      permissions,
      state: 'active',
    };
    world.installations.push(installation);
    return installation;
  }

  private announce(repository: HostedRepository, installation: Installation, joined: boolean): void {
    const repositories = [briefRepositoryShape(repository)];
    if (!joined) {
      this.world.emitInstallation(installation, 'installation', { action: 'created', repositories });
      return;
    }
    this.world.emitInstallation(installation, 'installation_repositories', {
      action: 'added',
      repository_selection: 'selected',
      repositories_added: repositories,
      repositories_removed: [],
      requester: null,
    });
  }
}
