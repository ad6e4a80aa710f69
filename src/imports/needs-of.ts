import { isScript } from '../kits/paths.js';
import { type Conventions, type Need, routeNeed } from './need.js';
import { phpNeeds } from './php.js';
import { scriptNeeds } from './script.js';
import { versionNeeds } from './versioned-apis.js';
import { viewNeeds } from './views.js';

/** This package calls Fortify's routes by their addresses. */
function clientNeeds(text: string): Need[] {
  return /from ['"]@laravel\/passkeys\b/.test(text) ? [routeNeed('passkey.login')] : [];
}

function allNeeds(path: string, text: string, conventions: Conventions): Need[] {
  if (isScript(path) || path.endsWith('.css'))
    return [...scriptNeeds(path, text, conventions), ...clientNeeds(text), ...versionNeeds(text)];
  if (!path.endsWith('.php')) return [];
  return [...phpNeeds(path, text, conventions), ...viewNeeds(path, text, conventions), ...versionNeeds(text)];
}

/** Everything that a file relies on, by label. */
export function needsOf(path: string, text: string, conventions: Conventions): Map<string, Need> {
  return new Map(allNeeds(path, text, conventions).map((need) => [need.label, need]));
}
