import type { KitFile, Step, Version } from '../kits/history.js';
import { hasMarkers, stripMarkers } from '../kits/installer/chisel-markers.js';
import { isMigration, isWorkflow } from '../kits/paths.js';
import { remember } from '../memo.js';
import { parses } from '../merge/guards/parsers.js';
import type { Place } from './app/layout.js';
import { countIn, lacking, type WordPairs, wordPairs } from './app/resemblance.js';
import type { Site } from './app/site.js';

/** `undone`: the file is as it was before the step, and also as it is after a later one that took the step back. */
export type Holding = 'holds' | 'lacks' | 'undone';

const NEARLY_ALL = 0.85;
const MOSTLY = 0.7;
const HARDLY = 0.3;

/** The app's copy of one kit file, and what it shows about each of the kit's changes to that file. */
export class Copy {
  /** The commit that gave the kit's file the content which the app's first commit has; -1 for none. */
  private readonly firstSeen: number;
  private knownClosest: number | undefined;
  private readonly merges = new Map<Step, Map<string, string | null>>();
  private readonly pairs = new Map<Version | null, WordPairs>();
  private readonly holdings = new Map<Step, Holding>();
  private knownMatches: Step[] | undefined;

  constructor(
    private readonly site: Site,
    readonly file: KitFile,
    readonly place: Place,
  ) {
    this.firstSeen = this.findFirstSeen();
  }

  get text(): string | null {
    return this.site.files.text(this.place.path);
  }

  /** The steps that left the kit's file as the app has it: byte for byte if any did, else apart from formatting. */
  get matches(): readonly Step[] {
    this.knownMatches ??= this.findMatches();
    return this.knownMatches;
  }

  /** Imports that follow the owner's moves still tell the version, but they are the owner's text. */
  get isUntouched(): boolean {
    const { kit, history, profile } = this.site;
    const isKitText = (version: Version): boolean =>
      !kit.followsOwner ||
      isWorkflow(version.path) ||
      this.text === null ||
      history.facts.blobs[version.oid]?.[2] === this.fingerprint(this.text) ||
      kit.text(this.file, version) === kit.textWithout(version, profile.declined);
    return this.matches.some(({ after }) => after && isKitText(after));
  }

  /** The last kit commit that this file has surely seen. */
  get floor(): number {
    return this.matches[0]?.commit ?? Math.max(this.firstSeen, this.site.era);
  }

  holding(step: Step): Holding {
    return remember(this.holdings, step, () => {
      if (this.awaitsRename(step)) return 'lacks';
      // The kit's file was once exactly this in the app's first commit, so what differs now is the owner's doing.
      if (this.firstSeen >= step.commit && !this.isExactlyBefore(step)) return 'holds';
      const holding = this.holdingToday(step);
      return holding === 'lacks' && this.isUndoneByOwner(step) ? 'holds' : holding;
    });
  }

  /** `text` with the step's change in it; null when it does not fit. */
  merge(step: Step, text: string): string | null {
    return remember(
      remember(this.merges, step, () => new Map()),
      text,
      () => {
        const [before, after] = [step.before, step.after].map(
          (version) => version && this.site.kit.text(step.file, version),
        );
        if (typeof before !== 'string' || typeof after !== 'string') return null;
        for (const ours of hasMarkers(text) ? [text, stripMarkers(text)] : [text]) {
          const merged = this.site.merger.merge({ path: this.place.path, before, after, ours });
          if (merged === ours) return text;
          if (merged !== null) return this.isConverted && !parses(this.place.path, merged) ? null : merged;
        }
        return null;
      },
    );
  }

  /** The owner turned it into JavaScript, so even upstream's own text has to be checked. */
  private get isConverted(): boolean {
    return /\.tsx?$/.test(this.place.kitPath) && /\.jsx?$/.test(this.place.path);
  }

  private holdingToday(step: Step): Holding {
    if (this.matches.length === 0) return this.customizedHolds(step) ? 'holds' : 'lacks';
    const isLater = this.matches.some(({ commit }) => commit >= step.commit);
    const isEarlier = this.matches.some(({ commit }) => commit < step.commit);
    if (isLater) return isEarlier && this.changes(step) ? 'undone' : 'holds';
    return this.changes(step) ? 'lacks' : 'holds';
  }

  /** The app began with the step. Where the kit only went back and forth, an owner's edit can equal its other version. */
  private isUndoneByOwner(step: Step): boolean {
    const { era, files, firstTree } = this.site;
    const goesBack = this.file.steps.some(
      ({ commit, after }) => commit < step.commit && after?.oid === step.after?.oid,
    );
    if (step.commit > era || (this.matches.length > 0 && !goesBack)) return false;
    const first = files.textOf(firstTree.get(this.place.path));
    return first !== null && first !== this.text && this.merge(step, first) === first;
  }

  private awaitsRename({ before, after }: Step): boolean {
    if (!before || !after || before.path === after.path || isMigration(after.path)) return false;
    return (
      this.place.kitPath === before.path && this.file.paths.indexOf(before.path) > this.file.paths.indexOf(after.path)
    );
  }

  private isExactlyBefore(step: Step): boolean {
    const { oid } = this.site.files.entry(this.place.path) ?? {};
    return this.file.steps.some(({ commit, after }) => commit < step.commit && after?.oid === oid);
  }

  private changes(step: Step): boolean {
    if (!step.after || this.text === null) return true;
    const mode = this.site.files.entry(this.place.path)?.mode;
    if (step.before && step.before.mode !== step.after.mode && mode !== step.after.mode) return true;
    return this.merge(step, this.text) !== this.text;
  }

  private findFirstSeen(): number {
    const blobs = [this.place.path, ...this.file.paths].map((path) => this.site.firstTree.get(path)?.oid);
    return this.file.steps.find(({ after }) => after && blobs.includes(after.oid))?.commit ?? -1;
  }

  private fingerprint(text: string): string {
    return this.site.merger.fingerprint(this.place.kitPath, stripMarkers(text));
  }

  private findMatches(): Step[] {
    const { site, file, text } = this;
    const { oid } = site.files.entry(this.place.path) ?? {};
    const identical = file.steps.filter(({ after }) => after?.oid === oid);
    if (identical.length > 0 || text === null) return identical;
    const fingerprint = this.fingerprint(text);
    const alike = file.steps.filter(({ after }) => after && site.kit.hasFingerprint(file, after, fingerprint));
    const equal = alike.filter(({ after }) => after && site.kit.text(file, after) === text);
    return equal.length > 0 ? equal : alike;
  }

  private pairsOf(version: Version | null): WordPairs {
    return remember(this.pairs, version, () =>
      wordPairs((version ? this.site.kit.text(this.file, version) : this.text) ?? ''),
    );
  }

  /** The commit of the kit's version that the file differs from least; the oldest of equals. */
  private closest(): number {
    this.knownClosest ??= this.findClosest();
    return this.knownClosest;
  }

  private findClosest(): number {
    const own = this.pairsOf(null);
    let best = { commit: 0, distance: Number.POSITIVE_INFINITY };
    for (const { commit, after } of this.file.steps.filter((step) => step.commit >= this.firstSeen)) {
      const pairs = after && this.pairsOf(after);
      const distance = pairs ? pairs.size - 2 * countIn(pairs, own) : best.distance;
      if (distance < best.distance) best = { commit, distance };
    }
    return best.commit;
  }

  /** How much of what the step added, and of what it removed, the given text has. NaN where there is nothing to have. */
  private traces(step: Step, inside: WordPairs): { added: number; removed: number } {
    const [before, after] = [step.before, step.after].map((version) =>
      version ? this.pairsOf(version) : new Set<number>(),
    );
    const share = (pairs: number[]): number => countIn(pairs, inside) / pairs.length;
    return before && after
      ? { added: share(lacking(after, before)), removed: share(lacking(before, after)) }
      : { added: 0, removed: 0 };
  }

  private customizedHolds(step: Step): boolean {
    const isOld = step.commit <= this.site.era;
    if (!step.after || this.text === null) return isOld;
    if (!step.before) return isOld || this.descendsFromKit();
    const { added, removed } = this.traces(step, this.pairsOf(null));
    if (isOld && ((added >= MOSTLY && !(removed > HARDLY)) || this.closest() >= step.commit)) return true;
    // The kit had changed these lines again before the app began, so they were never the app's to miss.
    if (isOld && this.reworks(step).some(({ commit }) => commit <= this.site.era)) return true;
    const merged = this.merge(step, this.text);
    if (merged === this.text) return true;
    if (merged !== null) return this.isSuperseded(step) || this.isTakenBack(step, merged, this.text);
    // It does not fit: either the owner has changed the new code since, or the old code before.
    if (removed > HARDLY) return false;
    return isOld || added >= NEARLY_ALL || this.isSuperseded(step) || this.holdsRework(step);
  }

  /** The later steps that changed some of what this one added. */
  private reworks(step: Step): Step[] {
    const share = (version: Version | null): number => (version ? this.traces(step, this.pairsOf(version)).added : 0);
    return this.file.steps.filter(
      ({ commit, before, after }) => commit > step.commit && after && share(after) < share(before),
    );
  }

  /** All that the step would add is what later steps took out again. */
  private isTakenBack(step: Step, merged: string, text: string): boolean {
    const held = this.reworks(step).filter((later) => this.merge(later, text) === text);
    const result = held.reduce((current, later) => this.merge(later, current) ?? current, merged);
    return held.length > 0 && this.fingerprint(result) === this.fingerprint(text);
  }

  private holdsRework(step: Step): boolean {
    return this.reworks(step).some((later) => this.traces(later, this.pairsOf(null)).added >= NEARLY_ALL);
  }

  /** As opposed to a file of the owner's own that has the same name. */
  private descendsFromKit(): boolean {
    const versions = this.file.steps.flatMap(({ after }) => (after ? [this.pairsOf(after)] : []));
    return versions.some((pairs) => countIn(pairs, this.pairsOf(null)) >= pairs.size * NEARLY_ALL);
  }

  /** The file descends from a later version of the kit's, in which the step's lines are gone again. */
  private isSuperseded(step: Step): boolean {
    const isEditedLater = this.file.steps.some(({ commit, after }) => commit > step.commit && after);
    const closest = isEditedLater ? this.closest() : -1;
    const later = this.file.steps.find(({ commit }) => commit === closest && commit > step.commit)?.after;
    return later ? !(this.traces(step, this.pairsOf(later)).added >= MOSTLY) : false;
  }
}
