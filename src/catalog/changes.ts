import { setImmediate } from 'node:timers/promises';
import { type KitCommit, type KitHistory, pathOf, type Step, type Version } from '../kits/history.js';
import { isManifest } from '../kits/paths.js';
import { declaredMajor, FRAMEWORKS, type FrameworkMajor } from '../manifests/frameworks.js';
import { parseManifest } from '../manifests/json.js';
import { conceptsOf } from './concepts.js';
import type { ChangeFacts } from './feature.js';
import { judgeKind, shipsBehaviour } from './kind.js';
import { readSubject, SKELETON_TITLE, titleOf } from './title.js';

/** A fix that comes later than this many commits is no longer a follow-up. */
const FOLLOW_UP_REACH = 25;
/** A change of more files than this has written some line of nearly every file, so no fix is traced to it. */
const SWEEPING_FILES = 80;

/** A major counts once, when it is first reached: a kit can slip back to an old one by accident and return. */
function bumpsOf(history: KitHistory, commit: KitCommit, highest: Map<string, number>): FrameworkMajor[] {
  return FRAMEWORKS.flatMap((framework) => {
    const version = commit.steps.find((step) => pathOf(step) === framework.manifest)?.after;
    const major = version ? declaredMajor(framework, parseManifest(history.text(version.oid))) : undefined;
    const reached = highest.get(framework.name);
    if (major === undefined || (reached !== undefined && major <= reached)) return [];
    highest.set(framework.name, major);
    return reached === undefined ? [] : [{ framework: framework.name, major }];
  });
}

function linesOf(history: KitHistory, version: Version | null): Set<string> {
  const text = version ? (history.text(version.oid) ?? version.oid) : '';
  return new Set(text.split('\n').flatMap((line) => line.trim() || []));
}

function changedLines(history: KitHistory, step: Step): { added: string[]; removed: string[] } {
  const [before, after] = [linesOf(history, step.before), linesOf(history, step.after)];
  return {
    added: [...after].filter((line) => !before.has(line)),
    removed: [...before].filter((line) => !after.has(line)),
  };
}

/** The commit that takes a step back, for good: by content, since most reverts do not say that they are. */
function undoingCommit(history: KitHistory, step: Step): number | null {
  const { added, removed } = changedLines(history, step);
  const isUndoneIn = ({ after }: Step): boolean => {
    if (after?.oid === step.before?.oid && after?.path === step.before?.path) return true;
    if (!after || !step.after || added.length + removed.length === 0) return false;
    const lines = linesOf(history, after);
    return removed.every((line) => lines.has(line)) && !added.some((line) => lines.has(line));
  };
  const later = step.file.steps.filter(({ commit }) => commit > step.commit);
  const undoing = later.find(isUndoneIn);
  if (!undoing) return null;
  // Added lines also vanish when they are reworked; a revert leaves nothing in their place.
  const opening = (line: string): string => line.split(':')[0] ?? line;
  const instead = changedLines(history, undoing).added;
  const hasHeir = isManifest(pathOf(step))
    ? instead.some((line) => added.map(opening).includes(opening(line)))
    : instead.length > 0;
  const isRework = removed.length === 0 && undoing.after?.oid !== step.before?.oid && hasHeir;
  return isRework ? null : undoing.commit;
}

function undoneBy(history: KitHistory, commit: KitCommit): number | null {
  const steps = commit.steps.filter(({ after, before }) => history.bytes((after ?? before)?.oid ?? ''));
  let last: number | null = null;
  for (const step of steps) {
    const undoing = undoingCommit(history, step);
    if (undoing === null) return null;
    last = Math.max(last ?? 0, undoing);
  }
  return last;
}

/** The recent feature or fix that wrote lines which this fix replaces, or created a file that it edits, or that it names. */
function repairedBy(history: KitHistory, fix: KitCommit, earlier: readonly ChangeFacts[]): number | null {
  const steps = fix.steps.filter((step) => shipsBehaviour(pathOf(step)));
  const recent = history.commits.slice(Math.max(1, fix.index - FOLLOW_UP_REACH), fix.index).reverse();
  const repairs = (step: Step, feature: KitCommit): boolean => {
    const origin = feature.steps.find(({ file }) => file === step.file);
    if (!origin) return false;
    const { added } = changedLines(history, origin);
    return (
      !origin.before || changedLines(history, step).removed.some((line) => line.length > 8 && added.includes(line))
    );
  };
  const firstWord = readSubject(fix).text.split(' ')[0]?.toLowerCase() ?? '';
  const isRepaired = (feature: KitCommit): boolean => {
    const kind = earlier[feature.index]?.kind;
    if ((kind !== 'feature' && kind !== 'fix') || feature.steps.length > SWEEPING_FILES) return false;
    if (steps.length > 0) return steps.filter((step) => repairs(step, feature)).length * 2 >= steps.length;
    const isNamed = firstWord.length > 3 && feature.index >= fix.index - 3;
    const isAboutPackages = fix.steps.every((step) => isManifest(pathOf(step)));
    return isAboutPackages && isNamed && feature.subject.toLowerCase().split(' ').includes(firstWord);
  };
  return recent.find(isRepaired)?.index ?? null;
}

export async function judgeChanges(history: KitHistory): Promise<ChangeFacts[]> {
  const highest = new Map<string, number>();
  const changes: ChangeFacts[] = [];
  for (const commit of history.commits) {
    await setImmediate();
    const bumps = bumpsOf(history, commit, highest);
    const subject = readSubject(commit);
    const kind = bumps.length > 0 ? 'major' : judgeKind(history, commit, subject.text);
    const title = titleOf(history, commit, kind, bumps);
    changes.push({
      title,
      concepts: kind === 'feature' ? conceptsOf(history, commit, title) : [],
      kind,
      pullRequest: subject.pullRequest,
      bumps,
      undoneBy: kind === 'major' ? null : undoneBy(history, commit),
      repairs: kind === 'fix' && !title.startsWith(SKELETON_TITLE) ? repairedBy(history, commit, changes) : null,
    });
  }
  return changes;
}
