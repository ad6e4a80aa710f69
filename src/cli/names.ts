import type { Feature, NameMatch } from '../catalog/feature.js';
import type { Upgrader } from '../engine/upgrader.js';
import { UpgradeKitError } from '../errors.js';
import { terminalLine } from '../render/escape.js';

export interface NamedMatch {
  name: string;
  match: NameMatch;
}

const CATCH_UP = /^catch[- ]?up$/;

/** The names in the arguments. An argument with spaces was quoted, so it is a name by itself. */
export function splitNames(args: readonly string[]): string[] {
  return args
    .map((arg) => (/\S\s+\S/.test(arg) ? `,${arg},` : arg))
    .join(' ')
    .toLowerCase()
    .split(/[,;\r\n]/)
    .map((name) => name.replaceAll('`', '').replace(/^[\s'"“”‘’]+|[\s'"“”‘’]+$/g, ''))
    .filter(Boolean);
}

export function isCatchUp(names: readonly string[]): boolean {
  const wanted = names.some((name) => CATCH_UP.test(name) || name.split(' ').includes('catch-up'));
  if (wanted && !CATCH_UP.test(names.join())) {
    throw new UpgradeKitError('usage', 'usage', 'catch-up covers every feature, so give it without other names.');
  }
  return wanted;
}

/** `toast 2fa-fix` is two names, and `password toggle` is words from one title. */
export function matchNames(upgrader: Pick<Upgrader, 'find'>, names: readonly string[]): NamedMatch[] {
  const isExact = ({ name, match }: NamedMatch): boolean =>
    match.outcome === 'found' &&
    (match.feature.id === name || match.feature.aliases.includes(name) || /^([0-9a-f]{7,40}|#?\d+)$/.test(name));
  return names.flatMap((name) => {
    const whole = { name, match: upgrader.find(name) };
    if (whole.match.outcome === 'found') return [whole];
    const words = name.split(/\s+/).map((word) => ({ name: word, match: upgrader.find(word) }));
    // With one sure name among the words, the rest are names too, and a typo is reported by itself.
    return whole.match.outcome === 'unknown' && words.some(isExact) ? words : [whole];
  });
}

/** The features that were found, each once. */
export function foundFeatures(matches: readonly NamedMatch[]): Feature[] {
  const features = matches.flatMap(({ match }) => (match.outcome === 'found' ? [match.feature] : []));
  return [...new Map(features.map((feature) => [feature.commits.join(), feature])).values()];
}

/** What to ask about the names that fit no feature or several; undefined when there are none. */
export function nameQuestion(matches: readonly NamedMatch[]): string | undefined {
  const rows = (features: Feature[]): string[] => features.map(({ id, title }) => `  ${id}  ${terminalLine(title)}`);
  const lines = matches.flatMap(({ name, match }) => {
    if (match.outcome === 'found') return [];
    if (match.outcome === 'ambiguous')
      return [`"${name}" fits several features. Which one?`, ...rows(match.candidates)];
    const nearest = match.nearest.length > 0 ? ' The nearest are:' : '';
    return [`No feature is called "${name}".${nearest}`, ...rows(match.nearest)];
  });
  return lines.length === 0 ? undefined : [...lines, '`upgrade-kit list` shows the names.'].join('\n');
}
