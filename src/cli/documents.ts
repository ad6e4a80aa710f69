import type { FeaturePlan, FileEdit, Item, PlannedFile } from '../plan/plan.js';
import { unifiedDiff } from '../text/unified-diff.js';

// The fields of `--json`. Scripts rely on them, so they are named one by one, and only ever added to.

export function featureDocument(plan: FeaturePlan): Record<string, unknown> {
  const { id, title, kind, commits, aliases, date, url, pullRequest, notes, followUps } = plan.feature;
  return {
    id,
    title,
    kind,
    commits,
    state: plan.state,
    aliases,
    date,
    url,
    pullRequest,
    fileCount: plan.files.length,
    large: plan.large,
    lockfile: plan.touchesManifest,
    answer: plan.answer,
    blockedBy: plan.blockedBy.map(({ name }) => name),
    followUps: followUps.map((followUp) => followUp.id),
    notes,
    warnings: plan.warnings,
  };
}

function fileDocument(file: PlannedFile): Record<string, unknown> {
  const { path, upstreamPath, status, reason, action, note, item, waitsFor } = file;
  return { path, upstreamPath, status, reason, action, note, item, waitsFor };
}

function fileDiff(edit: FileEdit): string {
  const side = (prefix: string, content: Buffer | null): string => (content ? `${prefix}/${edit.path}` : '/dev/null');
  return `--- ${side('a', edit.from)}\n+++ ${side('b', edit.to)}\n${unifiedDiff(edit)}`;
}

function itemDocument(item: Item): Record<string, unknown> {
  const { id, kind, path, summary, lossless, waitsFor, edits, upstreamChange } = item;
  const diff = (upstreamChange === null ? edits : [upstreamChange]).map(fileDiff).join('');
  return { id, kind, path, summary, lossless, waitsFor, writes: edits.map((edit) => edit.path), diff };
}

export function planDocument(plan: FeaturePlan): Record<string, unknown> {
  return { ...featureDocument(plan), files: plan.files.map(fileDocument), items: plan.items.map(itemDocument) };
}
