// Runs before the build. In a global install, npm builds the package without having installed its devDependencies.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const { npm_config_global: isGlobal, npm_config_install_links: installsLinks } = process.env;

if (isGlobal === 'true' && !existsSync('node_modules/typescript')) {
  const fromGitUrl = process.env._PACOTE_NO_PREPARE_ !== undefined;
  if (fromGitUrl && installsLinks !== 'true') {
    console.error(
      'Add --install-links to this command. Without it, npm links upgrade-kit to a folder that it deletes.',
    );
    process.exit(1);
  }
  execSync('npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
