import { setImmediate } from 'node:timers/promises';
import { firstParentHistory, type LoggedCommit, type LoggedFile } from '../git/history.js';
import type { Repository } from '../git/repository.js';
import { declarationsOf } from '../imports/declarations.js';
import type { Derived } from '../kits/derived.js';
import { type HistoryFacts, KitHistory, pathOf, type Version } from '../kits/history.js';
import { addChiselRules, type ChiselRules } from '../kits/installer/chisel-script.js';
import { omittedPaths } from '../kits/installer/omitted.js';
import { renderInstalled } from '../kits/installer/render.js';
import type { Kit } from '../kits/kit.js';
import { isLockfile } from '../kits/paths.js';
import { MAX_FILE_BYTES } from '../limits.js';
import { codeFingerprint } from '../merge/fingerprint.js';
import { decodeText } from '../text/codec.js';
import { judgeChanges } from './changes.js';
import { packageSuccessors } from './successors.js';

/** `index.d.ts` and `index.ts` answer to the same import, so replacing one by the other is a rename whatever they hold. */
function joinModules(commit: LoggedCommit): LoggedCommit {
  const moduleOf = (file: LoggedFile | null): string | undefined =>
    /^(.*?)(\.d)?\.[jt]sx?$/.exec(file?.path ?? '')?.[1];
  const deletions = commit.changes.filter(({ before, after }) => !after && moduleOf(before) !== undefined);
  const changes = commit.changes.map((change) => {
    const deleted = change.before
      ? undefined
      : deletions.find(({ before }) => moduleOf(before) === moduleOf(change.after));
    return deleted ? { ...change, before: deleted.before } : change;
  });
  const isJoined = ({ before, after }: LoggedCommit['changes'][number]): boolean =>
    !after && changes.some((other) => other.after && other.before === before);
  return { ...commit, changes: changes.filter((change) => !isJoined(change)) };
}

function chiselRules(log: readonly LoggedCommit[], read: (file: LoggedFile) => string): ChiselRules {
  const rules: ChiselRules = {};
  const latest = new Map<string, string>();
  for (const { changes } of log) {
    const scripts = changes.flatMap(({ after }) => (after && /^chisel(-paths)?\.php$/.test(after.path) ? [after] : []));
    for (const file of scripts) latest.set(file.path, read(file));
    if (scripts.length > 0) addChiselRules(rules, latest.get('chisel.php') ?? '', latest.get('chisel-paths.php') ?? '');
  }
  return rules;
}

function declarations(history: KitHistory): HistoryFacts['declarations'] {
  const found: HistoryFacts['declarations'] = {};
  const declared = (version: Version | null): Set<string> =>
    version ? declarationsOf(version.path, history.text(version.oid) ?? '') : new Set();
  for (const step of history.commits.flatMap((commit) => commit.steps)) {
    const before = declared(step.before);
    for (const name of declared(step.after)) {
      if (!before.has(name)) found[name] = [...(found[name] ?? []), [step.commit, pathOf(step)]];
    }
  }
  return found;
}

/** Works out all that depends on the kit alone, once for each tip. */
export async function studyKit(kit: Kit, repository: Repository, tip: string): Promise<Derived<HistoryFacts>> {
  const log = (await firstParentHistory(repository, tip)).map(joinModules);
  const files = log.flatMap(({ changes }) => changes.flatMap(({ after }) => after ?? []));
  const readable = files.filter(({ path, mode }) => !isLockfile(path) && mode !== '160000');
  const blobs = await repository.readBlobs(readable.map(({ oid }) => oid));
  const read = ({ oid }: LoggedFile): string => blobs.get(oid)?.toString() ?? '';
  const facts: HistoryFacts = {
    log: log.map((commit) => ({ ...commit, body: commit.body.trim().split('\n')[0] ?? '' })),
    blobs: {},
    omitted: omittedPaths(log, read),
    chisel: chiselRules(log, read),
    changes: [],
    declarations: {},
    successors: [],
  };

  const contents: Buffer[] = [];
  let size = 0;
  for (const { path, oid } of readable) {
    const bytes = blobs.get(oid);
    if (!bytes || bytes.length > MAX_FILE_BYTES || facts.blobs[oid]) continue;
    const text = decodeText(bytes);
    const installed = text === null ? null : renderInstalled(path, text, new Set(), facts.chisel);
    facts.blobs[oid] = [size, size + bytes.length, installed === null ? oid : codeFingerprint(path, installed)];
    contents.push(bytes);
    size += bytes.length;
    // A server has webhooks to answer and locks to renew meanwhile.
    await setImmediate();
  }
  const bytes = Buffer.concat(contents);
  const history = new KitHistory(kit, facts, bytes);
  const changes = await judgeChanges(history);
  return {
    facts: { ...facts, changes, declarations: declarations(history), successors: packageSuccessors(history) },
    bytes,
  };
}
