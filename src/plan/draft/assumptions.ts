import { FORTIFY_CONFIG } from '../../imports/resolve.js';
import { isSwitched, withoutPhpComments } from '../../kits/installer/fortify.js';
import { isTest } from '../../kits/paths.js';
import { type Port, textOf } from '../port.js';
import { type Draft, firstObstacle, type Obstacle, writtenFor } from './draft.js';
import { lastCommit } from './supply.js';

/** Code that the kit can drop because of something in another of its files, which an app may have changed. */
interface Assumption {
  dropped: RegExp;
  /** The kit's path of that other file. */
  reliesOn: string;
  holds: (text: string) => boolean;
  otherwise: Obstacle;
}

const ASSUMPTIONS: readonly Assumption[] = [
  {
    // The kit settles registration at install time. An app that settles it at run time has to go on asking.
    dropped: /Route::has\(['"]register['"]\)|\bcanRegister\b|Features::registration\(/g,
    reliesOn: FORTIFY_CONFIG,
    holds: (config) => !isSwitched(config, 'registration'),
    otherwise: {
      note: `It drops the check whether registration is open. Keep that: your ${FORTIFY_CONFIG} can close it.`,
    },
  },
  {
    dropped: /optionEnabled\([^;]*?'confirmPassword'\)/g,
    reliesOn: FORTIFY_CONFIG,
    holds: (config) => !/['"]confirmPassword['"]\s*=>\s*(?!\s|true\b)/.test(withoutPhpComments(config)),
    otherwise: { note: `It always asks for the password again, and your ${FORTIFY_CONFIG} says otherwise.` },
  },
  {
    dropped: /Hash::make\(/g,
    reliesOn: 'app/Models/User.php',
    holds: (model) => /['"]password['"]\s*=>\s*['"]hashed['"]/.test(withoutPhpComments(model)),
    otherwise: {
      note: "It leaves hashing to the User model's hashed cast, which yours lacks. Passwords would be stored as typed.",
    },
  },
  {
    // An effect that depends on a function which is no longer memoized runs after every render.
    dropped: /\buse(Callback|Memo)[(<]/g,
    reliesOn: 'vite.config.ts',
    holds: (config) => /react-?compiler/i.test(config),
    otherwise: writtenFor('the React Compiler'),
  },
];

const VERIFIES_EMAIL = /^(final )?class .* implements .*\bMustVerifyEmail\b/m;
/** The profile's form inside a group with the verified middleware. */
const PROFILE_NEEDS_VERIFIED = /'verified'[^)]*\)->group\((?:(?!\n\}\);).)*?(?<!delete)\('settings\/profile'/s;
const IMMUTABLE_DATES = 'Date::use(CarbonImmutable';
const CARBON_TYPE = /\bCarbon \$|\): \??Carbon\b(?!\\|\|)/;

function check(draft: Draft, port: Port, { reliesOn, holds, otherwise }: Assumption): Obstacle | null {
  const { kit, layout, files } = draft.site;
  const commit = lastCommit(port);
  const file = kit.fileAt(reliesOn, commit)?.file;
  if (!file || !holds(kit.at(commit).text(reliesOn) ?? '')) return null;
  const path = layout.placeOf(file)?.path ?? reliesOn;
  if (holds(files.text(path) ?? '')) return null;
  if (!holds(draft.outcome.text(path) ?? '')) return otherwise;
  draft.wait(port.file, file);
  return null;
}

/** From then on now() and every model's dates are CarbonImmutable, which a Carbon type rejects. */
function checkDateTypes({ site: { mentions, files } }: Draft): Obstacle | null {
  const users = mentions.find({ language: 'php', needles: ['Carbon $', ': Carbon', ': ?Carbon'] });
  const typed = users.find((path) => !isTest(path) && CARBON_TYPE.test(withoutPhpComments(files.text(path) ?? '')));
  return typed
    ? {
        note: `It makes dates immutable, and ${typed} only takes a Carbon. Change such types to CarbonInterface first.`,
      }
    : null;
}

/** Changing the address unverifies it, so a typing mistake could never be corrected. */
function locksProfile({ outcome }: Draft, before: string, after: string): boolean {
  const isNewlyGuarded = PROFILE_NEEDS_VERIFIED.test(after) && !PROFILE_NEEDS_VERIFIED.test(before);
  return isNewlyGuarded && VERIFIES_EMAIL.test(outcome.text('app/Models/User.php') ?? '');
}

export function checkAssumptions(draft: Draft, port: Port): Obstacle | null {
  const after = textOf(port);
  if (port.from === null || after === null || isTest(port.from)) return null;
  const before = draft.site.files.text(port.from) ?? '';
  if (VERIFIES_EMAIL.test(before) && !VERIFIES_EMAIL.test(after))
    return { note: 'It turns email verification off, and your app has it on.' };
  if (port.from.startsWith('routes/') && locksProfile(draft, before, after))
    return { note: 'It asks for a verified email on the profile page, so a user who mistypes theirs is locked out.' };
  const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const made = ASSUMPTIONS.filter(({ dropped }) => count(after, dropped) < count(before, dropped));
  const changesDates = after.includes(IMMUTABLE_DATES) && !before.includes(IMMUTABLE_DATES);
  return (
    firstObstacle(made, (assumption) => check(draft, port, assumption)) ?? (changesDates ? checkDateTypes(draft) : null)
  );
}
