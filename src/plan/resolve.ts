import type { FileWrite } from '../git/write-commit.js';
import type { Decision, Decisions, FeaturePlan, FileEdit, Item, PlannedFile, Resolution } from './plan.js';

/** A yes to every item that loses none of the owner's text. */
export function acceptClean(plan: FeaturePlan): Decisions {
  const clean = plan.items.filter(({ lossless }) => lossless);
  return Object.fromEntries(clean.map(({ id, fingerprint }) => [id, { choice: 'accept', fingerprint }]));
}

function editsFor(item: Item, { choice, content }: Decision): FileEdit[] {
  if (choice === 'take') return item.take ?? [];
  if (content === undefined || item.path === null) return item.edits;
  const current = [...item.edits, ...(item.take ?? [])].find(({ path }) => path === item.path);
  return [{ path: item.path, from: current?.from ?? null, to: content, mode: current?.mode ?? '100644' }];
}

type Outcome = 'added' | 'tookUpstream' | 'merged' | 'deleted';

function outcomeOf({ from, to }: FileEdit, file: PlannedFile | undefined, by: Decision | undefined): Outcome {
  if (to === null) return 'deleted';
  if (from === null) return 'added';
  const isUpstreams = by?.choice === 'take' || (file?.reason === 'untouched' && by?.content === undefined);
  return isUpstreams ? 'tookUpstream' : 'merged';
}

/** Works the decisions into a plan. A decision counts only for the very diff that it was made on. */
export function resolvePlan(plan: FeaturePlan, decisions: Decisions): Resolution {
  const decisionOn = ({ id }: Item): Decision | undefined => (Object.hasOwn(decisions, id) ? decisions[id] : undefined);
  const stale = plan.items.filter((item) => decisionOn(item) && decisionOn(item)?.fingerprint !== item.fingerprint);
  const agreed = new Map<string, { item: Item; decision: Decision }>();
  for (const item of plan.items) {
    const decision = decisionOn(item);
    const isYes = decision?.choice === 'accept' || (decision?.choice === 'take' && item.take !== null);
    if (isYes && !stale.includes(item)) agreed.set(item.id, { item, decision });
  }

  const written = new Map<string, { edit: FileEdit; outcome: Outcome }>();
  const waiting = new Map<string, string[]>();
  const write = (edits: readonly FileEdit[], waitsFor: readonly string[], by?: Decision): void => {
    const open = waitsFor.filter((id) => !agreed.has(id));
    for (const edit of edits) {
      const file = plan.files.find(({ path }) => path === edit.path);
      if (open.length > 0) waiting.set(edit.path, open);
      else written.set(edit.path, { edit, outcome: outcomeOf(edit, file, by) });
    }
  };
  for (const file of plan.files) if (file.action === 'apply') write(file.edits, file.waitsFor);
  // A hand item comes after the partial merge of the same file, so the owner's result replaces that.
  for (const { item, decision } of agreed.values()) write(editsFor(item, decision), item.waitsFor, decision);

  const paths = (wanted: Outcome): string[] =>
    [...written].filter(([, { outcome }]) => outcome === wanted).map(([path]) => path);
  const byHand = [...agreed.values()].flatMap(({ item }) =>
    item.kind === 'hand' && item.path !== null ? [item.path] : [],
  );
  const doneByOwner = byHand.filter((path) => !written.has(path) && !waiting.has(path));
  const unwritten = plan.files.filter(
    ({ action, path }) => action !== 'skip' && !written.has(path) && !doneByOwner.includes(path),
  );
  const isSettled = (item: Item): boolean =>
    agreed.has(item.id) || (item.kind === 'partial' && byHand.includes(item.path ?? ''));
  return {
    writes: [...written.values()].map(
      ({ edit }): FileWrite => ({ path: edit.path, content: edit.to, mode: edit.mode }),
    ),
    added: paths('added'),
    tookUpstream: paths('tookUpstream'),
    merged: [...paths('merged'), ...doneByOwner],
    deleted: paths('deleted'),
    kept: unwritten.map(({ path }) => path),
    waiting: [...waiting].map(([path, waitsFor]) => ({ path, waitsFor })),
    stale: stale.map(({ id }) => id),
    manifests: plan.files
      .filter(({ status, path }) => status === 'lockfile' && written.has(path))
      .map(({ path }) => path),
    complete: waiting.size === 0 && plan.items.every(isSettled),
  };
}
