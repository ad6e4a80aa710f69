import type { Footprints } from '../kits/footprints.js';
import type { Kit, Variant } from '../kits/kit.js';
import { withoutBolt } from '../kits/paths.js';
import type { Finding, Subject } from './kit.js';
import { likeness, uniqueTo } from './likeness.js';

/** One of the yes-or-no choices that make up a variant. `is` is null when the evidence is mixed. */
interface Axis {
  is: boolean | null;
  evidence: string[];
}

const FORTIFY_PATHS = ['config/fortify.php', 'app/Providers/FortifyServiceProvider.php'];
const TEAM_PATHS = ['app/Concerns/HasTeams.php', 'app/Models/Membership.php', 'app/Models/TeamInvitation.php'];

function usesWorkOs({ files, requires, atFirst }: Subject, footprints: Footprints): Axis {
  const fortify = [
    ...(requires('laravel/fortify') ? ['composer.json requires laravel/fortify'] : []),
    ...FORTIFY_PATHS.filter((path) => files.has(path)).map((path) => `${path} exists`),
    ...([...files.tree.keys()].some((path) => path.startsWith('app/Actions/Fortify/'))
      ? ['app/Actions/Fortify exists']
      : []),
  ].slice(0, 1);
  if (!requires('laravel/workos')) {
    return {
      is: false,
      evidence:
        fortify.length > 0 ? fortify : ['neither WorkOS nor Fortify: the app is older than Fortify in the kits'],
    };
  }
  const evidence = ['composer.json requires laravel/workos', ...fortify];
  if (fortify.length === 0) return { is: true, evidence };
  // Both are there. The first commit says where the app began, and its routes whether it still logs in that way.
  const began = likeness(
    atFirst,
    uniqueTo(footprints, (variant) => variant.startsWith('workos')),
  ).blobs;
  const other = likeness(
    atFirst,
    uniqueTo(footprints, (variant) => !variant.startsWith('workos')),
  ).blobs;
  const stillDoes = /^\s*use Laravel\\WorkOS\\/m.test(files.text('routes/auth.php') ?? '');
  if (began < 3 || other > 0 || !stillDoes || atFirst.paths.has('app/providers/fortifyserviceprovider.php'))
    return { is: null, evidence };
  return {
    is: true,
    evidence: [
      ...evidence,
      `${began} files of the first commit exist only on the workos branch, and routes/auth.php still uses WorkOS`,
    ],
  };
}

function hasTeams({ files, now }: Subject, footprints: Footprints): Axis {
  const own = uniqueTo(footprints, (variant) => variant.endsWith('teams'));
  const { blobs, paths } = likeness(now, own);
  const companions = TEAM_PATHS.filter((path) => files.has(path));
  if (!files.has('app/Models/Team.php')) {
    return companions.length > 1 && blobs > 0
      ? { is: null, evidence: [`${companions.join(' and ')} exist, but no Team model`] }
      : { is: false, evidence: ['there is no Team model'] };
  }
  const evidence = ['app/Models/Team.php exists'];
  if (
    ![...files.tree.keys()].some((path) => /^database\/(migrations\/.*create_teams_table\.php|schema\/.*)$/.test(path))
  ) {
    return { is: null, evidence: [...evidence, 'no migration creates a teams table'] };
  }
  if (own.paths.length > 0)
    evidence.push(`${paths} of the ${own.paths.length} paths of the kit's teams are there, ${blobs} unchanged`);
  const share = own.paths.length > 0 ? paths / own.paths.length : companions.length / TEAM_PATHS.length;
  if (blobs >= 2 || (share >= 0.4 && (companions.length > 0 || paths === own.paths.length)))
    return { is: true, evidence };
  if (blobs > 0 || companions.length > 0) return { is: null, evidence };
  return { is: false, evidence: [...evidence, "so the Team model is the app's own"] };
}

function hasClassComponents({ files, now, atFirst }: Subject, footprints: Footprints): Axis {
  const paths = [...files.tree.keys()].map(withoutBolt);
  const classes = paths.filter((path) => /^app\/Livewire\/(Settings|Auth)\/\w+\.php$/.test(path)).length;
  if (classes === 0) return { is: false, evidence: ['the settings pages are single-file components'] };
  const evidence = [`${classes} settings and auth pages are classes in app/Livewire`];
  const count = (isComponents: boolean): number => {
    const own = uniqueTo(footprints, (variant) => (variant === 'components') === isComponents);
    return Math.max(likeness(now, own).blobs, likeness(atFirst, own).blobs);
  };
  const [asClasses, asSingleFiles] = [count(true), count(false)];
  if (asClasses >= asSingleFiles) return { is: true, evidence };
  if (classes === 1 && asClasses === 0)
    return { is: false, evidence: ['the settings pages are single-file components, but for one class of your own'] };
  return { is: null, evidence: [...evidence, `${asSingleFiles} files came from a branch with single-file components`] };
}

function options({ is }: Axis): boolean[] {
  return is === null ? [false, true] : [is];
}

export function detectVariant(subject: Subject, kit: Kit, footprints: Footprints): Finding<Variant> {
  const workOs = usesWorkOs(subject, footprints);
  const teams = hasTeams(subject, footprints);
  const mayHaveClasses = kit === 'livewire' && workOs.is === false && teams.is === false;
  const classes = mayHaveClasses ? hasClassComponents(subject, footprints) : { is: false, evidence: [] };
  const evidence = [...workOs.evidence, ...teams.evidence, ...classes.evidence];
  const choices = options(workOs).flatMap((isWorkOs) =>
    options(teams).flatMap((isTeams): Variant[] => {
      if (isWorkOs) return [isTeams ? 'workos-teams' : 'workos'];
      return isTeams ? ['teams'] : options(classes).map((isClasses) => (isClasses ? 'components' : 'main'));
    }),
  );
  const [value] = choices;
  if (value && choices.length === 1) return { outcome: 'decided', value, evidence };
  const mixed = [workOs, teams, classes].filter(({ is }) => is === null).flatMap((axis) => axis.evidence);
  const message = `The signs are mixed: ${mixed.join('; ')}. Which branch of the ${kit} kit should this app follow?`;
  return { outcome: 'question', message, choices, evidence };
}
