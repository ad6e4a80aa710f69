import type { Step } from '../../kits/history.js';
import { editManifest } from '../../manifests/edit.js';
import type { ManifestName } from '../../manifests/json.js';
import { isDependency, type KeyPlan, shownKey } from '../../manifests/keys.js';
import type { Draft } from '../draft/draft.js';
import { kitManifest } from '../draft/manifest-draft.js';
import type { Item } from '../plan.js';
import { type Entry, editsOf, newItem, plannedFile } from './item.js';

const NAMED_KEYS = 4;

function describe(plan: KeyPlan): string {
  const { key, value, yours } = plan;
  if (!isDependency(plan)) return `${value === undefined ? 'remove' : 'set'} ${key.join('.')}`;
  if (value === undefined) return `remove ${key[1]}`;
  return yours === undefined ? `add ${key[1]} ${value}` : `raise ${key[1]} to ${value}`;
}

function summarize(writes: readonly KeyPlan[]): string {
  const more = writes.length > NAMED_KEYS ? `, and ${writes.length - NAMED_KEYS} more` : '';
  const text = writes.slice(0, NAMED_KEYS).map(describe).join(', ') + more;
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

function conflictItem(path: string, conflicts: readonly KeyPlan[]): Item {
  const excerpt = (side: 'before' | 'after'): Buffer => {
    const values = Object.fromEntries(conflicts.map((plan) => [plan.key.join('.'), plan[side]]));
    return Buffer.from(`${JSON.stringify(values, null, 4)}\n`);
  };
  return newItem({
    id: `hand:${path}`,
    kind: 'hand',
    path,
    summary: conflicts.map(({ key, note }) => `${key.join('.')}: ${note}`).join(' '),
    lossless: false,
    upstreamChange: { path, from: excerpt('before'), to: excerpt('after'), mode: '100644' },
    keys: conflicts.map(shownKey),
  });
}

/** Undefined when the feature has nothing to do with this manifest. */
export function manifestEntry(
  { site, manifests }: Draft,
  name: ManifestName,
  steps: readonly Step[],
): Entry | undefined {
  const { keys, writes, result } = manifests[name];
  if (steps.length === 0 && writes.length === 0) return undefined;
  const path = site.files.fullPath(name);
  const known = { path, upstreamPath: name, status: 'lockfile', reason: null } as const;
  const skipped = (note: string): Entry => ({ file: plannedFile({ ...known, action: 'skip', note }), items: [] });
  const text = site.files.text(name);
  if (!site.files.has(name)) return skipped('Your app has no such file.');
  const refusal = site.guard.refusal(name);
  const conflicts = keys.filter(({ outcome }) => outcome === 'conflict');
  if (text === null || result === null) {
    const summary = refusal?.note ?? 'It is not valid JSON, so no key can be edited.';
    const item = newItem({ id: `hand:${path}`, kind: 'hand', path, summary, lossless: false });
    return { file: plannedFile({ ...known, action: 'ask', item: item.id, note: summary }), items: [item] };
  }
  if (writes.length + conflicts.length === 0) {
    const note = keys.find(({ outcome }) => outcome === 'stands')?.note;
    return note
      ? skipped(note)
      : { file: plannedFile({ ...known, status: 'already-present', action: 'skip' }), items: [] };
  }

  const items = conflicts.length > 0 ? [conflictItem(path, conflicts)] : [];
  if (refusal)
    items.splice(0, 1, {
      ...conflictItem(path, [...writes, ...conflicts]),
      summary: `${refusal.note} ${summarize(writes)}`,
    });
  else if (writes.length > 0) {
    const upstream = kitManifest(site, (steps.at(-1) ?? site.history.filesAt(name)[0]?.steps.at(-1))?.after ?? null);
    const mode = site.files.entry(name)?.mode ?? '100644';
    const edits = editsOf(site, { from: name, to: name, content: editManifest(text, writes, upstream), mode });
    const shown = keys.filter(({ outcome }) => outcome !== 'conflict').map(shownKey);
    items.unshift(
      newItem({ id: `file:${path}`, kind: 'manifest', path, summary: summarize(writes), edits, keys: shown }),
    );
  }
  return { file: plannedFile({ ...known, action: 'ask', item: items[0]?.id, note: items[0]?.summary }), items };
}
