import { type KitFile, pathOf, type Step } from '../kits/history.js';
import { hasMarkers } from '../kits/installer/chisel-markers.js';
import { isLockfile, isTest, withBolt } from '../kits/paths.js';
import { remember } from '../memo.js';
import type { Site } from './app/site.js';
import { Copy } from './copy.js';
import type { FileReason, FileStatus } from './plan.js';

export interface Skip {
  kind: 'skip';
  status: FileStatus;
  reason: FileReason | null;
  note: string;
  /** The feature is not whole without this file. */
  leavesWork?: boolean;
}

/** What one kit change to one file means for the app, before any merging. */
export type Verdict =
  | { kind: 'present' | 'undone' | 'missing' }
  /** It changes something that came with an earlier commit, which the app has never had. */
  | { kind: 'builds-on'; commit: number }
  | Skip;

const PEST_NOTE = "Your tests use Pest and upstream's is a PHPUnit class. Take its change as advice.";
const TEST_CLASS = /^(final |abstract )?class \w+ extends /m;

function removed(note: string): Skip {
  return { kind: 'skip', status: 'new', reason: 'removed', note };
}

export class Judge {
  private readonly copies = new Map<KitFile, Copy | null>();
  private readonly verdicts = new Map<Step, Verdict>();

  constructor(readonly site: Site) {}

  copyOf(file: KitFile): Copy | null {
    return remember(this.copies, file, () => {
      const place = this.site.layout.placeOf(file);
      return place ? new Copy(this.site, file, place) : null;
    });
  }

  /** Where the step's file is in the app, or would be. */
  pathOf(step: Step): string {
    const version = step.after ?? step.before;
    return this.site.layout.placeOf(step.file)?.path ?? (version ? this.site.layout.destination(version) : '');
  }

  verdict(step: Step): Verdict {
    return remember(this.verdicts, step, () => {
      const copy = this.copyOf(step.file);
      if (isLockfile(pathOf(step))) {
        return {
          kind: 'skip',
          status: 'lockfile',
          reason: null,
          note: 'Lockfiles are regenerated, never copied from upstream.',
        };
      }
      return copy ? this.judgeCopy(step, copy) : this.judgeAbsence(step);
    });
  }

  /** For a file that the step creates, when other files show that the app has never had the feature. */
  verdictAsNew(step: Step): Verdict {
    return this.unwanted(step) ?? this.unwritable(step, null) ?? { kind: 'missing' };
  }

  wasDeleted(file: KitFile): boolean {
    const { onceHad, firstTree } = this.site;
    return file.paths.some((path) => onceHad.has(path) || firstTree.has(path) || firstTree.has(withBolt(path)));
  }

  private judgeCopy(step: Step, copy: Copy): Verdict {
    const path = pathOf(step);
    if (this.isPestTest(path) && copy.text !== null && !TEST_CLASS.test(copy.text) && this.isClass(step)) {
      return step.commit <= this.site.era
        ? { kind: 'present' }
        : { kind: 'skip', status: 'differs', reason: 'customized', note: PEST_NOTE };
    }
    const holding = copy.holding(step);
    if (holding === 'holds') return { kind: 'present' };
    const unwritable = this.unwritable(step, copy);
    if (unwritable) return step.commit <= this.site.era && copy.text === null ? { kind: 'present' } : unwritable;
    if (holding === 'undone') return { kind: 'undone' };
    const commit = this.lackedFeature(step);
    return commit === undefined ? { kind: 'missing' } : { kind: 'builds-on', commit };
  }

  private judgeAbsence(step: Step): Verdict {
    if (!step.after) return { kind: 'present' };
    const unwanted = this.unwanted(step) ?? this.unwritable(step, null);
    if (unwanted) return unwanted;
    const creation = step.file.steps.findLast(({ before, commit }) => !before && commit <= step.commit) ?? step;
    const last = step.file.steps.at(-1);
    if (last && !last.after && last.commit <= this.site.era) return { kind: 'present' };
    if (creation.commit <= this.site.era || this.wasDeleted(step.file)) {
      const namesake = this.site.layout.namesakeOf(step.file);
      const gone = this.wasDeleted(step.file) ? 'You removed this file.' : 'Your app does without this file.';
      return removed(namesake ? `${gone} If ${namesake} took its place, look at upstream's change.` : gone);
    }
    return creation === step ? { kind: 'missing' } : { kind: 'builds-on', commit: creation.commit };
  }

  /** A file that this app would not have, whenever it was installed. */
  private unwanted(step: Step): Skip | undefined {
    const { history, profile, app, guard } = this.site;
    const tag = [...profile.declined].find((name) =>
      history.facts.chisel[name]?.deletes.some((path) => step.file.paths.includes(path)),
    );
    if (tag !== undefined) return removed(`It belongs to ${tag}, which your app does without.`);
    const path = pathOf(step);
    if (this.isPestTest(path) && this.isClass(step)) return removed(PEST_NOTE);
    if (path.startsWith('.github/') && app.root !== '.')
      return removed("GitHub only reads this folder at the repository's top.");
    const folder = /^(tests|\.github)\//.exec(path)?.[1];
    const hadFolder = (file: KitFile): boolean =>
      file.paths[0]?.startsWith(`${folder}/`) === true && (file.steps[0]?.commit ?? 0) <= this.site.era;
    if (folder && !guard.hasFolder(folder) && history.files.some(hadFolder))
      return removed(`You removed the ${folder} folder.`);
    return undefined;
  }

  private unwritable(step: Step, copy: Copy | null): Skip | undefined {
    const version = step.after ?? step.before;
    const isPlainFile = version?.mode.startsWith('100') && this.site.history.bytes(version.oid) !== undefined;
    const destination = step.after ? this.site.layout.pathOf(step.file, step.after) : undefined;
    const isRecased = destination?.toLowerCase() === copy?.place.path.toLowerCase();
    const refusal =
      this.site.guard.refusal(this.pathOf(step)) ??
      (destination === undefined || isRecased ? undefined : this.site.guard.refusal(destination)) ??
      (isPlainFile
        ? undefined
        : {
            note: 'Upstream has a link, a submodule or a very large file here, which is never copied.',
            isChosen: false,
          });
    if (!refusal) return undefined;
    const existing =
      copy &&
      ({
        status: step.after ? 'differs' : 'deleted-upstream',
        reason: copy.isUntouched ? 'untouched' : 'customized',
      } as const);
    return {
      kind: 'skip',
      ...(existing ?? { status: 'new', reason: 'added' }),
      note: refusal.note,
      leavesWork: !refusal.isChosen,
    };
  }

  private isPestTest(path: string): boolean {
    return this.site.profile.usesPest && isTest(path) && path !== 'tests/TestCase.php';
  }

  private isClass({ before, after }: Step): boolean {
    return TEST_CLASS.test(this.site.history.text((after ?? before)?.oid ?? '') ?? '');
  }

  /** The commit that brought the installer's feature which this step only adds to, when the app is older than that. */
  private lackedFeature({ before, after, commit }: Step): number | undefined {
    const { history, kit, profile } = this.site;
    if (!before || !after || !hasMarkers(history.text(after.oid) ?? '')) return undefined;
    for (const [tag, arrival] of profile.newToIt) {
      const without = new Set([...profile.declined, tag]);
      if (arrival < commit && kit.textWithout(before, without) === kit.textWithout(after, without)) return arrival;
    }
    return undefined;
  }
}
