import { isRename, type KitCommit, type KitHistory, pathOf, type Step, type Version } from '../kits/history.js';
import { renderInstalled } from '../kits/installer/render.js';
import { isLockfile, isManifest, isMigration, isTest } from '../kits/paths.js';
import { keyDifferences, parseManifest } from '../manifests/json.js';
import { codeTokens } from '../merge/fingerprint.js';
import type { FeatureKind } from './feature.js';
import { droppedFortifyRoutes } from './routes.js';

const TOOLING =
  /^(\.(?!env)[^/]+(\/.*)?|[^/]*(eslint|prettier|biome|pint|phpstan|phpunit|tsconfig|pnpm-workspace|components\.json)[^/]*|LICENSE.*)$/;
const TYPES_AND_DOCS = /\.d\.ts$|^resources\/js\/types\/|\.md$|\/\.git(ignore|keep)$/;
const FIX_WORDS =
  /\b(fix\w*|bug\w*|missing|correct\w*|prevent\w*|typo|error|issue|broken|revert\w*|resolve\w*|avoid|requires?|forgotten)\b/i;
const FEATURE_WORDS = /^(feat|add|introduc|support|allow|enabl|implement|re-add|advertis|consolidat)|improvements?\b/i;
const REFACTOR_WORDS = /\b(refactor\w*|renam\w+|extract\w*|tidy|clean(ed)? ?up|deprecated|standardi[sz]e)\b/i;

/** Whether a change to this path can change what the running app does. */
export function shipsBehaviour(path: string): boolean {
  return !(isTest(path) || isLockfile(path) || isManifest(path) || TOOLING.test(path) || TYPES_AND_DOCS.test(path));
}

/** Without comments, imports and type declarations, which change nothing for the app's users. */
function runningCode(path: string, text: string): string {
  const code = text
    .replace(/^[ \t]*\/\*[\s\S]*?\*\/|^[ \t]*\/\/.*|<!--[\s\S]*?-->|\{\{--[\s\S]*?--\}\}/gm, '')
    .replace(/^[ \t]*import\s[^;'"]*from\s*['"][^'"]+['"];?|^use [\w\\ ]+;/gm, '');
  if (path.endsWith('.php')) return code.replace(/(function \w+\([^)]*\)): \??[\w|\\]+/g, '$1');
  return code
    .replace(/^([ \t]*)(?:export )?(?:interface \w+[^{\n]*|type \w+ = [^{\n;]*)\{\n[\s\S]*?\n\1\};?/gm, '')
    .replace(/^[ \t]*(?:export )?type \w+ = [^{};]*;/gm, '')
    .replace(/\b(const \w+|let \w+): [\w<>[\]| ]+ =/g, '$1 =');
}

interface TokenChange {
  step: Step;
  before: string[];
  after: string[];
}

function tokenChange(history: KitHistory, step: Step): TokenChange {
  const tokens = (version: Version | null): string[] => {
    if (!version) return [];
    const text = history.text(version.oid);
    if (text === null) return [version.oid];
    const installed = renderInstalled(version.path, text, new Set(), history.facts.chisel);
    return codeTokens(version.path, runningCode(version.path, installed));
  };
  return { step, before: tokens(step.before), after: tokens(step.after) };
}

function only(these: readonly string[], notThose: readonly string[]): string[] {
  const excluded = new Set(notThose);
  return [...new Set(these)].filter((token) => !excluded.has(token));
}

/** Code that moves between files or gets new names, while every literal value and text stays. */
function isReshuffle(changes: readonly TokenChange[]): boolean {
  if (changes.every(({ step }) => !step.after)) return true;
  if (changes.length < 3) return false;
  const [before, after] = [changes.flatMap((change) => change.before), changes.flatMap((change) => change.after)];
  const [gained, lost] = [only(after, before), only(before, after)];
  const movesCode = changes.some(({ step }) => !step.before || !step.after);
  return movesCode && ![...gained, ...lost].some((token) => token.startsWith('"'));
}

/** A package that the running app did not have before, or one that a fix says is needed. */
function manifestKind(history: KitHistory, commit: KitCommit, subject: string): FeatureKind {
  const step = commit.steps.find((candidate) => pathOf(candidate) === 'composer.json');
  if (!step?.before || !step.after) return 'maintenance';
  const [before, after] = [step.before, step.after].map(({ oid }) => parseManifest(history.text(oid))?.require);
  const changed = keyDifferences(before, after).filter(({ key, after: value }) => value && key[0] !== 'laravel/chisel');
  if (changed.some((difference) => difference.before === undefined)) return 'feature';
  return changed.length > 0 && FIX_WORDS.test(subject) ? 'fix' : 'maintenance';
}

/** The diff decides whether users would notice a change. The subject only settles what the diff leaves open. */
export function judgeKind(history: KitHistory, commit: KitCommit, subject: string): FeatureKind {
  const shipped = commit.steps.filter((step) => shipsBehaviour(pathOf(step)));
  const changes = shipped
    .map((step) => tokenChange(history, step))
    .filter(({ before, after }) => before.join('\0') !== after.join('\0'));
  if (changes.length === 0) return manifestKind(history, commit, subject);
  // Whatever it is called, another sign-in is a change that an owner has to be able to ask for.
  if (shipped.some((step) => droppedFortifyRoutes(history, step).length > 0)) return 'feature';
  const isSaidToRefactor = REFACTOR_WORDS.test(subject) && !FIX_WORDS.test(subject) && commit.steps.length > 1;
  if (isSaidToRefactor || isReshuffle(changes)) return 'maintenance';

  const created = changes.filter(({ step }) => !step.before);
  if (created.some(({ step }) => isMigration(pathOf(step)))) return 'feature';
  if (created.length === 0 && FIX_WORDS.test(subject)) return 'fix';
  if (created.length > 0 || FEATURE_WORDS.test(subject)) return 'feature';
  const gained = changes.flatMap(({ before, after }) => only(after, before));
  return gained.length > 20 && !changes.some(({ step }) => isRename(step)) ? 'feature' : 'fix';
}
