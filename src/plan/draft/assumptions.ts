import { FORTIFY_CONFIG } from '../../imports/resolve.js';
import { isSwitched, withoutPhpComments } from '../../kits/installer/fortify.js';
import { isTest } from '../../kits/paths.js';
import type { Site } from '../app/site.js';
import { type Port, textOf } from '../port.js';
import { type Draft, type Obstacle, writtenFor } from './draft.js';

/** Code that the kit can drop because of something elsewhere in the kit, which an app may have changed. */
interface Assumption {
  dropped: RegExp;
  holds: (site: Site, commit: number) => boolean;
  otherwise: Obstacle;
}

const USER = 'app/Models/User.php';
const VITE_CONFIG = 'vite.config.ts';
const COMPILER = /react-?compiler/i;

function appText({ history, layout, files }: Site, kitPath: string): string {
  const [place] = history.filesAt(kitPath).flatMap((file) => layout.placeOf(file) ?? []);
  return files.text(place?.path ?? kitPath) ?? '';
}

const ASSUMPTIONS: readonly Assumption[] = [
  {
    // The kit settles registration at install time. An app that settles it at run time has to go on asking.
    dropped: /Route::has\(['"]register['"]\)|\bcanRegister\b|Features::registration\(/,
    holds: ({ files }) => !isSwitched(files.text(FORTIFY_CONFIG) ?? '', 'registration'),
    otherwise: {
      note: `It drops the check whether registration is open. Keep that: your ${FORTIFY_CONFIG} can close it.`,
    },
  },
  {
    dropped: /Hash::make\(/,
    holds: (site) => /['"]password['"]\s*=>\s*['"]hashed['"]/.test(withoutPhpComments(appText(site, USER))),
    otherwise: {
      note: "It leaves hashing to the User model's hashed cast, which yours lacks. Passwords would be stored as typed.",
    },
  },
  {
    // An effect that depends on a function which is no longer memoized runs after every render.
    dropped: /\buse(Callback|Memo)[(<]/,
    holds: (site, commit) =>
      !COMPILER.test(site.kit.at(commit).text(VITE_CONFIG) ?? '') || COMPILER.test(appText(site, VITE_CONFIG)),
    otherwise: writtenFor('the React Compiler'),
  },
];

export function checkAssumptions({ site }: Draft, port: Port): Obstacle | null {
  const after = textOf(port);
  if (port.from === null || after === null || isTest(port.from)) return null;
  const before = site.files.text(port.from) ?? '';
  const count = (text: string, pattern: RegExp): number => text.match(new RegExp(pattern, 'g'))?.length ?? 0;
  const broken = ASSUMPTIONS.find(
    ({ dropped, holds }) =>
      count(after, dropped) < count(before, dropped) && !holds(site, port.steps.at(-1)?.commit ?? 0),
  );
  return broken?.otherwise ?? null;
}
