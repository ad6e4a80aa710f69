import { exec } from 'node:child_process';
import { rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { afterAll, beforeAll } from 'vitest';
import { updateLockfilesInCheckout } from '../../src/lockfiles/in-checkout.js';
import { updateLockfilesInSandbox } from '../../src/lockfiles/in-sandbox.js';
import type { LockfileUpdate } from '../../src/lockfiles/lockfile-update.js';
import type { LockfileRequest } from '../../src/lockfiles/regenerate.js';
import { openSandbox } from '../../src/sandbox/sandbox.js';
import { type FixtureFiles, makeTempDir } from '../support/git-fixture.js';
import { LoopbackRegistry } from '../support/registry.js';
import { type ScratchApp, scratchApp, scratchDir } from '../support/scratch.js';

/** Commits the files, and unlike the fixture's own commit leaves the installed packages out. */
export function change({ fixture }: ScratchApp, files: FixtureFiles): void {
  fixture.write(files);
  fixture.git('add', '--all');
  fixture.git('commit', '--quiet', '--allow-empty', '--message', 'Change');
}

/** Real package managers with a registry of their own, and none of this machine's settings. */
export class Packages {
  registry!: LoopbackRegistry;
  private env: NodeJS.ProcessEnv = {};

  constructor(publish: (registry: LoopbackRegistry) => void = () => {}) {
    beforeAll(async () => {
      this.registry = await LoopbackRegistry.start();
      publish(this.registry);
      const quiet = { npm_config_update_notifier: 'false', YARN_ENABLE_TELEMETRY: '0', COMPOSER_ALLOW_SUPERUSER: '1' };
      this.env = { PATH: process.env.PATH, HOME: makeTempDir(), ...quiet };
    });
    afterAll(async () => {
      await this.registry.stop();
      rmSync(this.env.HOME as string, { recursive: true });
    });
  }

  /** An app whose base commit holds the lockfile that `line` writes. */
  async lockedApp(files: FixtureFiles, line: string): Promise<ScratchApp> {
    const app = scratchApp({ '.gitignore': 'node_modules\nvendor\n.yarn\n', ...files });
    await promisify(exec)(line, { cwd: app.fixture.dir, env: this.env });
    change(app, {});
    return { ...app, base: app.fixture.git('rev-parse', 'HEAD') };
  }

  inCheckout(app: ScratchApp, more: Partial<LockfileRequest> = {}, env = {}): Promise<LockfileUpdate> {
    const request = { ...app, head: 'HEAD', root: '.', logDir: scratchDir(), ...more };
    return updateLockfilesInCheckout({ ...request, env: { ...this.env, ...env } });
  }

  async inSandbox(app: ScratchApp, env = {}): Promise<LockfileUpdate> {
    const sandbox = await openSandbox({ PATH: process.env.PATH, UPGRADE_KIT_REGISTRIES: this.registry.host, ...env });
    return updateLockfilesInSandbox({ ...app, head: 'HEAD', root: '.', sandbox, workDir: scratchDir() });
  }
}

export const writtenText = ({ writes }: LockfileUpdate): string => writes[0]?.content?.toString() ?? '';
