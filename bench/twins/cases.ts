import { firstParentHistory, type LoggedCommit } from '../../src/git/history.js';
import { Repository } from '../../src/git/repository.js';
import { stripMarkers } from '../../src/kits/installer/chisel-markers.js';
import { KITS, kitRepository } from '../../src/kits/kit.js';
import { decodeText } from '../../src/text/codec.js';
import { repoPath } from '../support/real-inputs.js';

/** One file of a kit change, somebody's own version of that file, and what they made of it. */
export interface Case {
  group: string;
  /** Names the case in `explanations.tsv`. */
  id: string;
  path: string;
  before: string;
  after: string;
  ours: string;
  answer: string;
}

const TWINS = ['teams', 'workos'];
const NOT_MERGED = /(?:^|\/)(?:package-lock\.json|composer\.lock)$/;

const HAND_PORT = {
  repository: 'nunomaduro/laravel-starter-kit-inertia-react',
  commit: 'cf9c0d2a',
  kitCommit: '2225da5c',
  /** That app's names for the kit's files. */
  paths: {
    'app/Http/Controllers/Settings/ProfileController.php': 'app/Http/Controllers/UserProfileController.php',
    'app/Http/Controllers/Settings/SecurityController.php': 'app/Http/Controllers/UserPasswordController.php',
    'package.json': 'package.json',
    'resources/js/app.tsx': 'resources/js/app.tsx',
    'resources/js/pages/settings/profile.tsx': 'resources/js/pages/user-profile/edit.tsx',
    'resources/js/pages/settings/security.tsx': 'resources/js/pages/user-password/edit.tsx',
    'resources/js/types/ui.ts': 'resources/js/types/ui.ts',
  },
};

/** The files that both `main` and a twin changed in commits of one subject and day, and that differed before. */
export async function twinCases(): Promise<Case[]> {
  const cases: Case[] = [];
  for (const kit of KITS) {
    const repository = new Repository(repoPath(kitRepository(kit)));
    const main = await firstParentHistory(repository, 'main');
    for (const twin of TWINS) {
      if (!(await repository.resolve(twin))) continue;
      const files = sameChanges(main, await firstParentHistory(repository, twin)).flatMap(([kitCommit, twinCommit]) =>
        kitCommit.changes.flatMap(({ before, after }) => {
          const own = twinCommit.changes.find((change) => change.before?.path === before?.path);
          if (!before || !after || !own?.before || !own.after || NOT_MERGED.test(after.path)) return [];
          if (own.before.oid === before.oid || before.oid === after.oid) return [];
          const oids = [before, after, own.before, own.after].map(({ oid }) => oid);
          return [{ id: `${kit} ${twin} ${kitCommit.sha.slice(0, 7)} ${after.path}`, path: after.path, oids }];
        }),
      );
      const blobs = await repository.readBlobs(files.flatMap(({ oids }) => oids));
      for (const { id, path, oids } of files) {
        const [before, after, ours, answer] = oids.map((oid) =>
          stripMarkers(decodeText(blobs.get(oid) as Buffer) ?? ''),
        );
        if (before && after && ours && answer) cases.push({ group: twin, id, path, before, after, ours, answer });
      }
    }
  }
  return cases;
}

/** Each commit of `main` with the twin's commit of the same subject and day, where there is just one of each. */
function sameChanges(main: LoggedCommit[], twin: LoggedCommit[]): [LoggedCommit, LoggedCommit][] {
  const label = ({ date, subject }: LoggedCommit): string => `${date} ${subject.replace(/ \(#\d+\)$/, '')}`;
  return main.flatMap((commit): [LoggedCommit, LoggedCommit][] => {
    const [own, ...others] = twin.filter((other) => label(other) === label(commit));
    const isUnique = others.length === 0 && main.filter((other) => label(other) === label(commit)).length === 1;
    return own && isUnique && own.sha !== commit.sha ? [[commit, own]] : [];
  });
}

/** The files that the React kit's toasts edit, in an app whose owner ported them by hand. */
export async function handPortCases(): Promise<Case[]> {
  const kit = new Repository(repoPath(kitRepository('react')));
  const app = new Repository(repoPath(HAND_PORT.repository));
  const read = async (repository: Repository, commit: string, path: string): Promise<string> =>
    (await repository.run(['show', `${commit}:${path}`])).toString();
  const cases: Case[] = [];
  for (const [kitPath, path] of Object.entries(HAND_PORT.paths)) {
    cases.push({
      group: 'hand port',
      id: `hand port ${path}`,
      path,
      before: await read(kit, `${HAND_PORT.kitCommit}^`, kitPath),
      after: await read(kit, HAND_PORT.kitCommit, kitPath),
      ours: await read(app, `${HAND_PORT.commit}^`, path),
      answer: await read(app, HAND_PORT.commit, path),
    });
  }
  return cases;
}
