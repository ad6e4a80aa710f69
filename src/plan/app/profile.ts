import type { AppFiles } from '../../engine/app-files.js';
import { routeNeed } from '../../imports/need.js';
import { FORTIFY_CONFIG, type Resolver } from '../../imports/resolve.js';
import type { KitHistory } from '../../kits/history.js';
import { enabledFeatures, FORTIFY_FEATURES } from '../../kits/installer/fortify.js';
import type { Variant } from '../../kits/kit.js';
import type { Packages } from './packages.js';

/** The owner's answers to the installer. They are stored nowhere, so they are read from what they left. */
export interface Profile {
  /** Tags of the features that the owner declined or turned off. */
  declined: ReadonlySet<string>;
  /** Tags of the features that came to the kit after the app, with the commit that brought each. */
  newToIt: ReadonlyMap<string, number>;
  usesPest: boolean;
  /** The app has no two-factor login, and its User model does not speak of those columns. */
  lacksTwoFactorColumns: boolean;
  /** Packages of the kit's that the app has under their later name only. */
  swaps: readonly (readonly [old: string, own: string])[];
}

/** Before Fortify, the kits had controllers of their own for these. */
const OWN_ROUTES: Readonly<Record<string, string>> = {
  registration: 'register',
  'email-verification': 'verification.notice',
};

interface Sources {
  history: KitHistory;
  files: AppFiles;
  packages: Packages;
  resolver: Resolver;
  variant: Variant;
  era: number;
}

function arrivalOf(history: KitHistory, entry: string): number | undefined {
  const steps = history.filesAt(FORTIFY_CONFIG).flatMap((file) => file.steps);
  const mentions = steps.map((step) => ({ step, text: history.text(step.after?.oid ?? '') ?? '' }));
  return mentions.find(({ text }) => text.includes(entry) && enabledFeatures(text).has(entry))?.step.commit;
}

export function readProfile({ history, files, packages, resolver, variant, era }: Sources): Profile {
  const usesPest = files.has('tests/Pest.php') || packages.requires('composer.json', 'pestphp/pest');
  const has = (name: string): boolean => packages.requires('package.json', name);
  const swaps = history.facts.successors.filter(([old, successor]) => !has(old) && has(successor));
  const profile = {
    declined: new Set<string>(),
    newToIt: new Map<string, number>(),
    usesPest,
    swaps,
    lacksTwoFactorColumns: false,
  };
  const config = files.text(FORTIFY_CONFIG);
  // WorkOS kits ask nothing, and without a config file Fortify turns everything on.
  if (variant.startsWith('workos') || (config === null && packages.requires('composer.json', 'laravel/fortify')))
    return profile;

  const enabled = enabledFeatures(config ?? '');
  const chiselRan = packages.requires('composer.json', 'laravel/chisel') && !files.has('chisel.php');
  for (const [tag, entry] of Object.entries(FORTIFY_FEATURES)) {
    const route = OWN_ROUTES[tag];
    if (enabled.has(entry) || (route && resolver.resolve(routeNeed(route), files))) continue;
    const arrival = arrivalOf(history, entry);
    if (arrival === undefined) continue;
    const wasTurnedOff = config?.includes(`Features::${entry}(`);
    if (route || chiselRan || wasTurnedOff || arrival <= era) profile.declined.add(tag);
    else profile.newToIt.set(tag, arrival);
  }
  const confirmPages =
    history.facts.chisel['password-confirmation']?.deletes.filter((path) => path.startsWith('resources/')) ?? [];
  const confirms = files.text('app/Providers/FortifyServiceProvider.php')?.includes('confirmPasswordView');
  if (config !== null && confirmPages.length > 0 && !confirms && !confirmPages.some((path) => files.has(path))) {
    profile.declined.add('password-confirmation');
  }
  const lacksTwoFactor = profile.declined.has('2fa') || profile.newToIt.has('2fa');
  profile.lacksTwoFactorColumns = lacksTwoFactor && !files.text('app/Models/User.php')?.includes('two_factor_');
  return profile;
}
