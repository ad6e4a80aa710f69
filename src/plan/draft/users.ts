import { declarationsOf, declaredName, possibleUses } from '../../imports/declarations.js';
import { captures, type FileNeed, type RouteNeed } from '../../imports/need.js';
import { changedDefaults, leavesOut } from '../../imports/prop-defaults.js';
import { exportsOf, routeNamesOf } from '../../imports/resolve.js';
import { moduleCandidates } from '../../imports/script.js';
import { classOfView } from '../../imports/views.js';
import type { KitFile, Step } from '../../kits/history.js';
import { importName, isScript } from '../../kits/paths.js';
import type { Search } from '../app/mentions.js';
import type { Site } from '../app/site.js';
import { type Port, textOf } from '../port.js';
import { bringStep } from './bring.js';
import { type Draft, firstObstacle, type Obstacle, overlay } from './draft.js';
import { lastCommit } from './supply.js';

function lost(before: ReadonlySet<string>, after: ReadonlySet<string>): string[] {
  return [...before].filter((name) => !after.has(name));
}

function routeSearches(names: readonly string[]): Search[] {
  const modules = names.map((name) => ['@/routes', ...name.split('.').slice(0, -1)].join('/'));
  const quoted = [...new Set([...names, ...modules])].flatMap((name) => [`'${name}'`, `"${name}"`]);
  return names.length > 0
    ? [
        { language: 'php', needles: quoted },
        { language: 'script', needles: quoted },
      ]
    : [];
}

/** Searches that find every file which might use what the port takes away. */
function searchesFor(from: string, before: string, after: string | null): Search[] {
  if (from.startsWith('routes/')) return routeSearches(lost(routeNamesOf(before), routeNamesOf(after ?? '')));
  const stem = importName(from);
  if (isScript(from)) {
    const names = after === null ? [`/${stem}'`, `/${stem}"`, `/${stem}.`] : lost(exportsOf(before), exportsOf(after));
    const pages: Search[] =
      after === null && /\/pages\//i.test(from) ? [{ language: 'php', needles: [`${stem}'`, `${stem}"`] }] : [];
    const needles = names.map((name) => (name === 'default' ? `/${stem}` : name));
    return needles.length > 0 ? [{ language: 'script', needles }, ...pages] : [];
  }
  if (after !== null || !from.endsWith('.php')) return [];
  return [
    { language: 'php', needles: [stem] },
    ...(stem.endsWith('Controller') ? [{ language: 'script' as const, needles: [stem] }] : []),
  ];
}

/** The app's copies of the other files that the port's commits changed. */
function companions({ history, layout }: Site, port: Port): { step: Step; path: string }[] {
  const steps = port.steps.flatMap(({ commit }) => history.commits[commit]?.steps ?? []);
  return steps.flatMap((step) => {
    const place = step.file === port.file ? undefined : layout.placeOf(step.file);
    return place ? [{ step, path: place.path }] : [];
  });
}

/** The kit's step by which one of its files stopped using something. */
function stepThatDrops(
  site: Site,
  file: KitFile,
  commit: number,
  uses: (path: string, text: string) => boolean,
): Step | undefined {
  const path = site.layout.placeOf(file)?.path ?? '';
  return file.steps.findLast(({ before, after, commit: at }) => {
    const [old, current] = [before, after].map((version) =>
      version && at <= commit ? site.kit.text(file, version) : null,
    );
    return typeof old === 'string' && uses(path, old) && (typeof current !== 'string' || !uses(path, current));
  });
}

/** Makes the port wait until a file of the app no longer uses what it takes away. */
function outwait(
  draft: Draft,
  port: Port,
  user: string,
  what: string,
  uses: (path: string, text: string) => boolean,
): Obstacle | null {
  const { site } = draft;
  const stillUses = (): boolean => {
    const written = draft.portAt(user);
    return written ? written.to !== null && uses(written.to, textOf(written) ?? '') : true;
  };
  const refusal = { note: `It takes away ${what}, which ${user} still uses.` };
  const file = draft.portAt(user)?.file ?? site.layout.fileAt(user);
  if (!file) return refusal;
  if (stillUses()) {
    const step = stepThatDrops(site, file, lastCommit(port), uses);
    // Keeping a file costs nothing, so no earlier change is brought in just to delete one.
    if (!step || (port.to === null && !draft.isOwn(step)) || bringStep(draft, step, lastCommit(port))) return refusal;
    if (!draft.hands.has(file) && stillUses()) return refusal;
  }
  draft.wait(port.file, file);
  return null;
}

function protectImports(draft: Draft, port: Port, users: Iterable<string>): Obstacle | null {
  const { files, resolver, needsOf } = draft.site;
  const alone = overlay(files, [port]);
  const from = port.from ?? '';
  const breaks = (need: FileNeed | RouteNeed): boolean => {
    const mayConcern =
      need.type === 'route'
        ? /^(routes|config)\//.test(from)
        : need.exported !== undefined || need.candidates.includes(from);
    return mayConcern && resolver.resolve(need, alone) === null && resolver.resolve(need, files) !== null;
  };
  return firstObstacle(users, (user) =>
    firstObstacle(needsOf(user, files.text(user)).values(), (need) => {
      if (need.type === 'package' || !breaks(need)) return null;
      const replacement = resolver.resolve(need, draft.outcome);
      for (const path of replacement ?? []) draft.wait(port.file, draft.portAt(path)?.file ?? port.file);
      return replacement
        ? null
        : outwait(draft, port, user, need.label, (path, text) => needsOf(path, text).has(need.label));
    }),
  );
}

function ownersSearch(from: string, declaration: string): Search | undefined {
  const name = declaredName(declaration);
  if (declaration.startsWith('method')) return { language: 'php', needles: [`->${name}(`] };
  const isSharedProp = declaration.startsWith('prop') && from.endsWith('HandleInertiaRequests.php');
  return isSharedProp ? { language: 'script', needles: [`props.${name}`] } : undefined;
}

function protectDeclarations(draft: Draft, port: Port, from: string, before: string): Obstacle | null {
  const { site } = draft;
  const gone = lost(declarationsOf(from, before), declarationsOf(from, textOf(port) ?? ''));
  return firstObstacle(gone, (declaration) => {
    const heir = [...draft.ports.values()].find((other) =>
      declarationsOf(other.to ?? '', textOf(other) ?? '').has(declaration),
    );
    const uses = (path: string, text: string): boolean => possibleUses(path, text).has(declaration);
    if (heir) {
      draft.wait(port.file, heir.file);
      return null;
    }
    const inKit = companions(site, port).filter(
      ({ step }) => stepThatDrops(site, step.file, step.commit, uses) === step,
    );
    const search = port.to === null ? undefined : ownersSearch(from, declaration);
    const users = [...inKit.map(({ path }) => path), ...(search ? site.mentions.find(search) : [])];
    const current = users.filter((user) => user !== from && uses(user, site.files.text(user) ?? ''));
    return firstObstacle(new Set(current), (user) => outwait(draft, port, user, declaredName(declaration), uses));
  });
}

/** Whoever leaves a prop out relies on its default. */
function protectDefaults(draft: Draft, port: Port, from: string, before: string): Obstacle | null {
  const props = isScript(from) ? changedDefaults(before, textOf(port) ?? '') : [];
  const tag = importName(from).replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());
  const { mentions, files } = draft.site;
  return firstObstacle(/^\w+$/.test(tag) ? props : [], (prop) => {
    const uses = (_: string, text: string): boolean => leavesOut(text, tag, prop);
    const users = mentions.find({ language: 'script', needles: [`<${tag}`] });
    return firstObstacle(
      users.filter((user) => user !== from && uses(user, files.text(user) ?? '')),
      (user) => outwait(draft, port, user, `the default of ${prop}`, uses),
    );
  });
}

/** A view that no longer listens for an event shows nothing when its class, unchanged, goes on sending it. */
function protectListeners(draft: Draft, port: Port, from: string, before: string): Obstacle | null {
  const { mentions, files, layout } = draft.site;
  const events = (text: string): Set<string> => new Set(captures(text, /\son="([\w-]+)"/g));
  const dropped = from.endsWith('.blade.php') ? lost(events(before), events(textOf(port) ?? before)) : [];
  return firstObstacle(dropped, (event) => {
    const needle = `dispatch('${event}'`;
    const senders = mentions.find({ language: 'php', needles: [needle] });
    const uses = (_: string, text: string): boolean => text.includes(needle);
    return firstObstacle(
      senders.filter((path) => path !== from && layout.fileAt(path) && uses(path, files.text(path) ?? '')),
      (sender) => outwait(draft, port, sender, `the message for ${event}`, uses),
    );
  });
}

/** A new `a.ts` would take over every import that now reaches `a.js`, `a.d.ts` or `a/index.ts`. */
function shadowing(draft: Draft, port: Port): Obstacle | null {
  const base = /^(.*?)(\.d)?\.[jt]sx?$/.exec(port.to ?? '')?.[1];
  const rival = moduleCandidates(base ?? '').find(
    (path) => base !== undefined && /\.[jt]sx?$/.test(path) && draft.site.files.has(path),
  );
  if (rival === undefined) return null;
  const replacing = draft.portAt(rival);
  if (!replacing || replacing.to === rival) return { note: `It would take over the imports of your ${rival}.` };
  draft.wait(port.file, replacing.file);
  return null;
}

/** A file, export, route, method, prop or default may only go once nothing in the app uses it. */
export function protectUsers(draft: Draft, port: Port): Obstacle | null {
  const { site } = draft;
  const { from } = port;
  const before = from === null ? null : site.files.text(from);
  if (from === null) return shadowing(draft, port);
  if (before === null) return null;
  const searches = searchesFor(from, before, port.to === from ? textOf(port) : null);
  const found = searches.flatMap((search) => site.mentions.find(search));
  const stem = importName(from);
  const neighbours = companions(site, port).filter(({ path }) => site.files.text(path)?.includes(stem));
  const users = new Set([...found, ...neighbours.map(({ path }) => path), ...classOfView(from)]);
  users.delete(from);
  return (
    protectImports(draft, port, users) ??
    protectDeclarations(draft, port, from, before) ??
    protectDefaults(draft, port, from, before) ??
    protectListeners(draft, port, from, before)
  );
}
