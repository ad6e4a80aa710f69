import { captures } from '../../imports/need.js';
import { pathOf } from '../../kits/history.js';
import { withoutPhpComments } from '../../kits/installer/fortify.js';
import { stemOf } from '../../kits/paths.js';
import { breaksBetween } from '../../manifests/versions.js';
import type { Draft } from '../draft/draft.js';
import { textOf } from '../port.js';

const CONSEQUENCES: readonly [RegExp, string][] = [
  [/^SESSION_COOKIE$|^session\.cookie$/, 'the session cookie gets another name and everyone is logged out'],
  [
    /^REDIS_PREFIX$|^database\.prefix$/,
    'what Redis holds under the old prefix, queued jobs included, is no longer found',
  ],
  [/^CACHE_PREFIX$|^cache\.prefix$/, 'the cache starts empty, and held locks and rate limits are forgotten'],
  [/^session\.serialization$/, 'existing sessions can no longer be read'],
  [/^cache\.serializable_classes$/, 'objects can no longer be read from the cache'],
];

/** Code that is right for a new app and changes what a grown one does. */
const SIDE_EFFECTS: readonly [RegExp, string][] = [
  [
    /^class .* implements .*MustVerifyEmail/m,
    'turns email verification on. Users who are not verified will be kept out.',
  ],
  [
    /^ +use WithoutModelEvents;/m,
    'turns model events off while seeding. Your observers and boot hooks will not run there.',
  ],
  [
    /shouldRenderJsonWhen\((?![^;]*(expectsJson|wantsJson))/,
    'answers errors as JSON only for the paths that it names. Your other fetch and axios calls will get HTML and redirects.',
  ],
];

const STRING_FIELD = /\s(\w+)\??: string;/g;
const OTHER_FIELD = /\s(\w+)\??: (?!string;)/g;
const SSR_ROUTE = /\bglobal(This)?\.route(<\w+>)? =/;

/** From `start` to the comma or bracket that ends the expression. */
function expressionAt(code: string, start: number): string {
  let depth = 0;
  for (const token of code.slice(start).matchAll(/'[^']*'|"[^"]*"|[()[\],]/g)) {
    if ('(['.includes(token[0])) depth += 1;
    else if (')]'.includes(token[0]) && depth > 0) depth -= 1;
    else if (depth === 0 && ',)]'.includes(token[0]))
      return code
        .slice(start, start + token.index)
        .replace(/\s+/g, '')
        .replaceAll('"', "'");
  }
  return '';
}

/** Each variable that a config file reads, with its defaults, and each risky setting that has no variable. */
function settingsOf(path: string, text: string): Map<string, string> {
  if (path === '.env.example')
    return new Map(Array.from(text.matchAll(/^([A-Z]\w+)=/gm), ([, name = '']) => [name, '']));
  const code = withoutPhpComments(text);
  const settings = new Map<string, string>();
  for (const match of code.matchAll(/env\(\s*['"](\w+)['"]\s*(,?)|['"](\w+)['"] =>(?!\s*env\()/g)) {
    const name = match[1] ?? `${stemOf(path)}.${match[3]}`;
    if (match[1] === undefined && !CONSEQUENCES.some(([pattern]) => pattern.test(name))) continue;
    const value =
      match[2] === ''
        ? ''
        : expressionAt(code, match.index + match[0].length).replace(/\((string|int|bool)\)|\\?(\w+\\)+/g, '');
    if (!settings.has(name)) settings.set(name, value);
  }
  return settings;
}

function changedVariables(path: string, before: string, after: string): string[] {
  const [old, current] = [settingsOf(path, before), settingsOf(path, after)];
  const isVariable = (name: string): boolean => !name.includes('.');
  const dropped = [...old.keys()].filter((name) => isVariable(name) && !current.has(name));
  const added = [...current.keys()].filter((name) => isVariable(name) && !old.has(name));
  const changed = [...current].filter(
    ([name, value]) => (old.has(name) || !isVariable(name)) && old.get(name) !== value,
  );
  const defaults = changed.map(([name]) => {
    const consequence = CONSEQUENCES.find(([pattern]) => pattern.test(name))?.[1];
    if (!isVariable(name)) return `${path} changes ${name}: ${consequence}.`;
    const advice = 'Set it to its present value in production before you deploy.';
    return `${path} changes the default of ${name}. Where it is not set, ${consequence ?? 'the app will behave differently'}. ${advice}`;
  });
  if (dropped.length === 0 || (path === '.env.example' && added.length === 0)) return defaults;
  const instead = added.length > 0 ? ` It has ${added.join(', ')} instead.` : '';
  return [
    ...defaults,
    `${path} no longer has ${dropped.join(', ')}.${instead} Check your production environment before you deploy.`,
  ];
}

function timesIn(names: readonly string[], name: string): number {
  return names.filter((other) => other === name).length;
}

/** Laravel ignores a key that it does not know yet, and falls back on its own default without a word. */
function renamedKeys(path: string, before: string, after: string): string[] {
  const keysOf = (text: string): string[] => captures(withoutPhpComments(text), /['"](\w+)['"] =>/g);
  const [old, current] = [keysOf(before), keysOf(after)];
  const lost = [...new Set(old)].filter((key) => timesIn(current, key) < timesIn(old, key));
  if (lost.length === 0 || !current.some((key) => timesIn(current, key) > timesIn(old, key))) return [];
  return [
    `${path} replaces the key ${lost.map((key) => `'${key}'`).join(', ')}. Your own code, or a Laravel release from before this change, may still read it.`,
  ];
}

function warningsOfFile(path: string, before: string, after: string): string[] {
  const effects = SIDE_EFFECTS.filter(([pattern]) => pattern.test(after) && !pattern.test(before));
  return [
    ...(/^config\/.*\.php$|^\.env\.example$/.test(path)
      ? [...changedVariables(path, before, after), ...renamedKeys(path, before, after)]
      : []),
    ...effects.map(([, effect]) => `${path} ${effect}`),
    ...(SSR_ROUTE.test(before) && !SSR_ROUTE.test(after)
      ? [
          `${path} stops defining route() on the server. Your scripts that call it during server-side rendering will fail.`,
        ]
      : []),
  ];
}

/** Changed defaults, renamed settings and side effects: nothing fails in a test, and the app behaves differently. */
export function productionWarnings({ site, ports, hands, own }: Draft): string[] {
  const written = [...ports.values()].map((port) => ({
    path: port.to ?? '',
    before: port.from === null ? null : site.files.text(port.from),
    after: textOf(port),
  }));
  const byHand = [...hands.keys()]
    .flatMap((file) => own.get(file) ?? [])
    .map((step) => ({
      path: pathOf(step),
      before: step.before && site.kit.text(step.file, step.before),
      after: step.after && site.kit.text(step.file, step.after),
    }));
  return [...written, ...byHand].flatMap(({ path, before, after }) =>
    before !== null && after !== null ? warningsOfFile(path, before, after) : [],
  );
}

/** Counted over all the files of types, because a type may move to another one as it changes. */
function widenedFields({ site, ports }: Draft): string[] {
  const typed = [...ports.values()].filter(({ to }) => to?.includes('/types/'));
  const before = typed.map(({ from }) => site.files.text(from ?? '') ?? '').join('\n');
  const after = typed.map(textOf).join('\n');
  const [strings, stringsNow] = [captures(before, STRING_FIELD), captures(after, STRING_FIELD)];
  const [others, othersNow] = [captures(before, OTHER_FIELD), captures(after, OTHER_FIELD)];
  return [...new Set(strings)].filter(
    (name) => timesIn(stringsNow, name) < timesIn(strings, name) && timesIn(othersNow, name) > timesIn(others, name),
  );
}

export function widenedTypeWarnings(draft: Draft): string[] {
  return widenedFields(draft).map(
    (name) =>
      `In a shared type, ${name} is no longer just a string. Your own code that treats it as one will fail the type check.`,
  );
}

/** A shared type that gets stricter breaks no import, only the owner's type check. */
export function typeWarnings({ site, ports }: Draft): string[] {
  return [...ports.values()].flatMap((port) => {
    if (!port.from?.includes('/types/')) return [];
    const [before, after] = [site.files.text(port.from) ?? '', textOf(port) ?? ''];
    const count = (text: string, field: string): number => text.split(` ${field}`).length;
    const optional = new Set(captures(before, /\s(\w+)\?:/g));
    const required = [...optional].filter(
      (name) =>
        count(after, `${name}?:`) < count(before, `${name}?:`) && count(after, `${name}:`) > count(before, `${name}:`),
    );
    return required.map(
      (name) => `${port.from} makes ${name} required. Your own code that leaves it out will fail the type check.`,
    );
  });
}

/** The kit's own code is changed to match. The owner's is not. */
export function packageWarnings({ manifests }: Draft): string[] {
  return Object.values(manifests)
    .flatMap(({ writes }) => writes)
    .flatMap(({ key: [section, name], yours, value }) => {
      const isShipped = section === 'require' || section === 'dependencies';
      return isShipped && typeof yours === 'string' && typeof value === 'string' && breaksBetween(yours, value)
        ? `${name} goes from ${yours} to ${value}, which may break your own code that uses it. Read its changelog.`
        : [];
    });
}
