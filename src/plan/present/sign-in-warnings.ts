import { FORTIFY_CONFIG, routeNamesOf } from '../../imports/resolve.js';
import { enabledFeatures, withoutPhpComments } from '../../kits/installer/fortify.js';
import { isRoutesFile } from '../../kits/paths.js';
import type { Draft } from '../draft/draft.js';

const SIGN_INS = ['Auth::attempt(', 'Auth::login(', 'Auth::loginUsingId(', 'auth()->attempt(', 'auth()->login('];
/** A Filament panel's own login page. */
const PANEL_LOGIN = '->login()';
const NAMED_AT_MOST = 3;

function routesFiles({ site, ports }: Draft): string[] {
  const paths = [...site.files.tree.keys(), ...[...ports.values()].flatMap(({ to }) => to ?? [])];
  return paths.filter(isRoutesFile);
}

function turnsOn(draft: Draft, feature: string): boolean {
  const [before, after] = [draft.site.files, draft.outcome].map((app) =>
    enabledFeatures(app.text(FORTIFY_CONFIG) ?? '').has(feature),
  );
  return after === true && !before;
}

function handsLoginToFortify(draft: Draft): boolean {
  const written = [...draft.ports.values()].flatMap(({ from }) => (from?.startsWith('routes/') ? from : []));
  const [before, after] = [draft.site.files, draft.outcome].map((app) =>
    written.some((path) => routeNamesOf(app.text(path) ?? '').has('login')),
  );
  return before === true && !after;
}

/** The kit's controllers went to the route named dashboard, wherever the owner put it. Fortify goes to a fixed path. */
function missingHome(draft: Draft): string[] {
  const { outcome } = draft;
  const config = withoutPhpComments(outcome.text(FORTIFY_CONFIG) ?? '');
  const home = /['"]home['"]\s*=>\s*['"]\/?([\w/-]+)['"]/.exec(config)?.[1];
  if (home === undefined) return [];
  const declared = new RegExp(String.raw`(?:::|->)(?!name\b|route\b)\w+\(\s*['"]/?${home}/?['"]\s*[,)]`);
  if (routesFiles(draft).some((path) => declared.test(withoutPhpComments(outcome.text(path) ?? '')))) return [];
  return [
    `Fortify sends people to /${home} once they are signed in, and none of your routes files has that path. Set 'home' in ${FORTIFY_CONFIG}.`,
  ];
}

/** Only Fortify's own login asks for the second factor. */
function waysAroundTwoFactor({ site, outcome }: Draft): string[] {
  const needles = [...SIGN_INS, PANEL_LOGIN];
  const paths = site.mentions.find({ language: 'php', needles }).filter((path) => {
    if (!/^(app|routes|resources)\//.test(path) || site.layout.fileAt(path)) return false;
    const code = withoutPhpComments(outcome.text(path) ?? '');
    return needles.some((needle) => code.includes(needle));
  });
  if (paths.length === 0) return [];
  const more = paths.length > NAMED_AT_MOST ? ` and ${paths.length - NAMED_AT_MOST} more` : '';
  return [
    `Your own code signs people in too, and will not ask for the second factor: ${paths.slice(0, NAMED_AT_MOST).join(', ')}${more}.`,
  ];
}

/** Where Fortify takes over a part of signing in that the app has arranged in its own way. */
export function signInWarnings(draft: Draft): string[] {
  const writesConfig = draft.portAt(FORTIFY_CONFIG) !== undefined;
  const addsTwoFactor = writesConfig && turnsOn(draft, 'twoFactorAuthentication');
  const redirects = addsTwoFactor || (writesConfig && turnsOn(draft, 'passkeys')) || handsLoginToFortify(draft);
  return [...(redirects ? missingHome(draft) : []), ...(addsTwoFactor ? waysAroundTwoFactor(draft) : [])];
}
