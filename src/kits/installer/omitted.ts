import picomatch from 'picomatch';
import type { LoggedCommit, LoggedFile } from '../../git/history.js';
import { baseName } from '../paths.js';

/** They run once during installation and delete themselves. In a live app they would delete code. */
const SELF_DELETING = [
  'chisel.php',
  'chisel-paths.php',
  'app/Console/Commands/InstallFeaturesCommand.php',
  'rename_livewire_files.php',
];

function exportIgnore(attributes: string): (path: string) => boolean {
  const lines = attributes.matchAll(/^\/?([^#\s]\S*?)\/?[ \t]+(?:\S+[ \t]+)*export-ignore\b/gm);
  const globs = [...lines].flatMap(([, glob]) => [`${glob}`, `${glob}/**`]);
  return globs.length > 0 ? picomatch(globs, { dot: true }) : () => false;
}

/** The paths that never reach an installed app. Each is judged by .gitattributes as it stood when the path last changed. */
export function omittedPaths(log: readonly LoggedCommit[], read: (file: LoggedFile) => string): string[] {
  const ignored = new Map<string, boolean>();
  let isIgnored = exportIgnore('');
  for (const { changes } of log) {
    const written = changes.flatMap(({ after }) => after ?? []);
    const attributes = written.find(({ path }) => path === '.gitattributes');
    if (attributes) isIgnored = exportIgnore(read(attributes));
    for (const { path } of written) ignored.set(path, isIgnored(path));
  }
  return [...ignored.keys()].filter(
    (path) => ignored.get(path) || isIgnored(path) || SELF_DELETING.includes(path) || baseName(path) === '.DS_Store',
  );
}
