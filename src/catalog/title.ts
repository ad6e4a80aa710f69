import { type KitCommit, type KitHistory, pathOf, type Step, versionAt } from '../kits/history.js';
import { KITS } from '../kits/kit.js';
import { baseName, isMigration, migrationName, stemOf } from '../kits/paths.js';
import type { FrameworkMajor } from '../manifests/frameworks.js';
import type { FeatureKind } from './feature.js';
import { shipsBehaviour } from './kind.js';

export const SKELETON_TITLE = 'Skeleton update';

const MAX_TITLE_LENGTH = 100;
const NAMED_FILES = 3;
const MANY_FILES = 8;

const AREAS: readonly [RegExp, string][] = [
  [/\/ui\/|\/flux\//, 'UI components'],
  [/^resources\/.*\/(layouts?)\//, 'layouts'],
  [/^resources\/.*\/auth\//, 'auth pages'],
  [/^resources\/.*\/settings\//, 'settings pages'],
  [/^resources\/.*\/teams\//, 'team pages'],
  [/^resources\/.*\/components\//, 'components'],
  [/^resources\//, 'front-end code'],
  [/^config\//, 'config'],
  [/^tests\//, 'tests'],
  [/^(app|routes|bootstrap|database)\//, 'PHP code'],
];

const SAYS_NOTHING =
  /^(updates? from maestro|maestro.update|wip|updates?|fix(es)?|changes|formatting|main|patch.\d+|.*patch.\d+|update configuration|update [\w.-]+\.\w+|merge (branch|pull).*|sync changes from .*)?$/i;
const SKELETON_SYNC = /skeleton|^drift\b|sync.from.base/i;
const ABOUT_TOOLING = /\b(workflows?|docs|documentation|commit messages?|tests?|ci|lint\w*|eslint)\b/i;
const ABOUT_FORTIFY = /password|two.factor|2fa|passkey|fortify/i;

export interface Subject {
  text: string;
  pullRequest: number | null;
}

/** A merge's own subject names a branch; the pull request's title is the first line of its body. */
export function readSubject({ subject, body }: Pick<KitCommit, 'subject' | 'body'>): Subject {
  const merge = /^Merge pull request #(\d+) from [^/\s]+\/(\S+)/.exec(subject);
  const number = merge?.[1] ?? /\(#(\d+)\)\s*$/.exec(subject)?.[1];
  const text = merge ? body || (merge[2] ?? '').replace(/[-_]+/g, ' ') : subject;
  return { text: text.replace(/\s*\(#\d+\)\s*$/, '').trim(), pullRequest: number ? Number(number) : null };
}

function shortName(step: Step): string {
  const path = pathOf(step);
  if (isMigration(path)) return `${migrationName(path).replace(/^create_|(_table)?\.php$/g, '')} migration`;
  if (path.startsWith('config/')) return `${stemOf(path)} config`;
  if (/^(routes|bootstrap)\//.test(path)) return path;
  return /^(app|resources)\/.*\/.*\//.test(path) && stemOf(path) !== 'index' ? stemOf(path) : baseName(path);
}

function busiestAreas(steps: readonly Step[]): string[] {
  const areas = steps.map((step) => AREAS.find(([pattern]) => pattern.test(pathOf(step)))?.[1] ?? 'tooling');
  const count = (area: string): number => areas.filter((other) => other === area).length;
  return [...new Set(areas)].sort((a, b) => count(b) - count(a)).slice(0, 2);
}

function changedFiles(history: KitHistory, commit: KitCommit): string {
  const shipped = commit.steps.filter((step) => shipsBehaviour(pathOf(step)));
  const size = (oid = ''): number => history.bytes(oid)?.length ?? 0;
  const weight = ({ before, after }: Step): number => Math.abs(size(after?.oid) - size(before?.oid));
  const steps = (shipped.length > 0 ? shipped : commit.steps).toSorted((a, b) => weight(b) - weight(a));
  const names = [...new Set(steps.map(shortName))];
  if (names.length > MANY_FILES) return busiestAreas(steps).join(' and ');
  const shown = names.length > NAMED_FILES ? names.slice(0, NAMED_FILES - 1) : names.slice(0, -1);
  const rest =
    names.length > NAMED_FILES ? `${names.length - shown.length} more files` : (names.at(-1) ?? 'the installer');
  return shown.length > 0 ? `${shown.join(', ')} and ${rest}` : rest;
}

function tidy(subject: string): string {
  const kits = `(?:${KITS.join('|')})`;
  const text = subject
    .replace(/^(\[[^\]]*\]\s*)?((feat|fix|chore|refactor|style|docs)(\([^)]*\))?!?:\s*|feature\/)?/i, '')
    .replace(new RegExp(` (across|to|in|for) (all |the )?(${kits} )?(starter )?kits$`, 'i'), '')
    .replace(/\.$/, '');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Every branch gets a commit under the same subject, also the WorkOS ones, which have no passwords or second factor. */
export function isAboutAnotherLogin(history: KitHistory, commit: KitCommit): boolean {
  if (!ABOUT_FORTIFY.test(readSubject(commit).text)) return false;
  const [manifest] = history.filesAt('composer.json');
  const version = manifest && versionAt(manifest, commit.index);
  return history.text(version?.oid ?? '')?.includes('"laravel/workos"') ?? false;
}

/** The subject, unless it says nothing or is about something that the diff does not touch. */
export function titleOf(history: KitHistory, commit: KitCommit, kind: FeatureKind, bumps: FrameworkMajor[]): string {
  if (kind === 'major') return bumps.map(({ framework, major }) => `${framework} ${major}`).join(' and ');
  const subject = tidy(readSubject(commit).text);
  if (SKELETON_SYNC.test(subject)) return `${SKELETON_TITLE}: ${changedFiles(history, commit)}`;
  const isAboutAnotherKit = KITS.some((kit) => kit !== history.kit && subject.toLowerCase() === `${kit} starter kit`);
  const isAboutTooling = ABOUT_TOOLING.test(subject.replace(/test user/i, ''));
  const misleads =
    kind !== 'maintenance' && (isAboutTooling || isAboutAnotherKit || isAboutAnotherLogin(history, commit));
  if (!misleads && !SAYS_NOTHING.test(subject)) return subject.slice(0, MAX_TITLE_LENGTH);
  const verb = commit.steps.length > 0 && commit.steps.every((step) => !step.before) ? 'Add' : 'Update';
  return `${verb} ${changedFiles(history, commit)}`;
}
