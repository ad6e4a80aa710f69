import { distance } from 'fastest-levenshtein';
import type { KitCommit, KitHistory, Step } from '../kits/history.js';
import { commitUrl } from '../kits/kit.js';
import { majorBump } from '../manifests/frameworks.js';
import type { ChangeFacts, Feature, NameMatch } from './feature.js';
import { claimId, RESERVED_IDS, wordsOf } from './ids.js';
import { KNOWN_CHANGES, type KnownChange } from './names.js';
import { isAboutAnotherLogin, SKELETON_TITLE } from './title.js';

const NEAREST = 3;

export interface Change extends ChangeFacts {
  commit: KitCommit;
  feature: Feature;
}

function nameChanges(history: KitHistory, known: readonly KnownChange[]): Change[] {
  const taken = new Set([...RESERVED_IDS, ...known.map(({ id }) => id)]);
  const unused = new Map(known.map((entry) => [entry.subject, entry]));
  const changes = history.commits.flatMap((commit): Change[] => {
    const facts = history.facts.changes[commit.index];
    if (!facts) return [];
    const entry = unused.get(commit.subject.replace(/ \(#\d+\)$/, ''));
    const name = entry && !isAboutAnotherLogin(history, commit) ? entry : undefined;
    if (name) unused.delete(name.subject);
    const feature: Feature = {
      id: name?.id ?? claimId(taken, facts.title, commit.sha),
      title: name?.title ?? facts.title,
      kind: facts.kind,
      aliases: name?.aliases ?? [],
      commits: [commit.sha],
      date: commit.date,
      url: commitUrl(history.kit, commit.sha),
      pullRequest: facts.pullRequest,
      notes: name?.notes ?? [],
      followUps: [],
      bumps: facts.bumps.map(majorBump),
    };
    return [{ ...facts, commit, feature }];
  });
  for (const { repairs, undoneBy, feature } of changes) {
    if (repairs === null || undoneBy !== null) continue;
    changes[repairs]?.feature.followUps.push({ id: feature.id, title: feature.title });
  }
  return changes;
}

function rank({ kind, title }: Feature): number {
  return title.startsWith(SKELETON_TITLE) ? 2 : Number(kind === 'fix');
}

function oneOf(features: readonly Feature[]): NameMatch | undefined {
  const [feature] = features;
  if (!feature) return undefined;
  return features.length === 1 ? { outcome: 'found', feature } : { outcome: 'ambiguous', candidates: [...features] };
}

/** A kit's commits as named features, and the window of them that is listed. */
export class Catalog {
  /** By the commit's place. */
  readonly changes: readonly Change[];
  /** Features, then fixes, then updates of Laravel's skeleton, each newest first. The Maintenance entry is last. */
  readonly features: readonly Feature[];
  private readonly bySha: ReadonlyMap<string, Change>;

  constructor(history: KitHistory, window: number | 'all', known: readonly KnownChange[] = KNOWN_CHANGES) {
    this.changes = nameChanges(history, known);
    this.bySha = new Map(this.changes.map((change) => [change.commit.sha, change]));
    // The root commit is the kit itself, and no change to it.
    const inWindow = this.changes.slice(1).slice(window === 'all' ? 0 : -window);
    const standing = inWindow.filter(({ undoneBy, commit }) => undoneBy === null && commit.steps.length > 0);
    const listed = standing.filter(({ kind }) => kind !== 'maintenance').map(({ feature }) => feature);
    const chores = standing.filter(({ kind }) => kind === 'maintenance').map(({ feature }) => feature);
    this.features = [...listed.reverse().sort((a, b) => rank(a) - rank(b)), ...Catalog.bucket(chores)];
  }

  private static bucket(chores: readonly Feature[]): Feature[] {
    const newest = chores.at(-1);
    if (!newest) return [];
    const commits = chores.flatMap((chore) => chore.commits);
    const names = { id: 'maintenance', title: 'Maintenance', aliases: [], notes: [] };
    return [{ ...newest, ...names, commits, pullRequest: null, followUps: [] }];
  }

  /** The change that this feature does nothing but take back. The two cancel, except in an app from between them. */
  revertedBy(feature: Feature): Change | undefined {
    const [change, ...others] = this.changesOf(feature);
    if (!change || others.length > 0) return undefined;
    const undone = this.changes.findLast(({ undoneBy }) => undoneBy === change.commit.index);
    const restores = (step: Step): boolean =>
      undone?.commit.steps.some(({ file, before }) => file === step.file && before?.oid === step.after?.oid) ?? false;
    return change.commit.steps.every(restores) ? undone : undefined;
  }

  changesOf(feature: Feature): Change[] {
    return feature.commits.flatMap((sha) => this.bySha.get(sha) ?? []);
  }

  /** An id, alias, commit or pull request number is looked up in the whole history, words in the window first. */
  find(name: string): NameMatch {
    const wanted = name.replaceAll('`', '').trim().toLowerCase();
    const words = wordsOf(wanted);
    const id = words.join('-');
    const all = this.changes
      .map(({ feature }) => feature)
      .slice(1)
      .reverse();
    const named = [...new Set([...this.features, ...all])];
    const sha = /^(?:\S*(?:@|\/commit\/))?([0-9a-f]{7,40})$/.exec(wanted)?.[1];
    const number = Number(/^(?:(?:pr\s*)?#?|\S*\/pull\/)(\d+)$/.exec(wanted)?.[1]);
    const hasWords = (feature: Feature): boolean => {
      const subject = feature.commits.length === 1 ? this.changesOf(feature)[0]?.commit.subject : '';
      const own = wordsOf(`${feature.title} ${feature.id} ${subject}`);
      return words.length > 0 && words.every((word) => own.includes(word) || own.includes(`${word}s`));
    };
    return (
      oneOf(named.filter((feature) => feature.id === id)) ??
      oneOf(named.filter((feature) => feature.aliases.includes(id))) ??
      oneOf(all.filter((feature) => sha !== undefined && feature.commits[0]?.startsWith(sha))) ??
      oneOf(all.filter((feature) => feature.pullRequest === number)) ??
      oneOf(this.features.filter(hasWords)) ??
      oneOf(all.filter(hasWords).slice(0, 10)) ?? { outcome: 'unknown', nearest: this.nearest(id) }
    );
  }

  private nearest(id: string): Feature[] {
    const gap = (feature: Feature): number => {
      const names = [feature.id, ...feature.aliases];
      const parts = wordsOf(feature.title).map((word) => distance(id, word) + 1);
      return Math.min(...names.map((name) => distance(id, name)), ...parts);
    };
    return this.features.toSorted((a, b) => gap(a) - gap(b)).slice(0, NEAREST);
  }
}
