import { posix } from 'node:path';
import { AppFiles } from '../engine/app-files.js';
import type { EngineOptions } from '../engine/options.js';
import type { Kit } from '../kits/kit.js';
import { MANIFESTS, parseManifest, requirementOf } from '../manifests/json.js';
import type { Detection } from './detection.js';
import { detectKit, type Finding, type Subject } from './kit.js';
import { tracesOf } from './likeness.js';
import { appFolders, normalizeRoot } from './root.js';
import { detectVariant } from './variant.js';

function given<T>(setting: string, value: T): Finding<T> {
  return { outcome: 'decided', value, evidence: [`the ${setting} setting says ${value}`] };
}

function undecided(
  finding: Exclude<Finding<string>, { outcome: 'decided' }>,
  setting: 'kit' | 'variant' | 'root',
  known: { root: string; kit: Kit | null; evidence: string[] },
): Detection {
  const { outcome, message } = finding;
  const answer = finding.outcome === 'question' ? { setting, choices: finding.choices } : undefined;
  const app = { root: known.root, kit: known.kit, variant: null };
  return { outcome, app, message, answer, evidence: [...known.evidence, ...finding.evidence] };
}

function findRoot(
  folders: string[],
  setting: string | undefined,
  hasManifest: (root: string) => boolean,
): Finding<string> {
  if (setting !== undefined) {
    const root = normalizeRoot(setting);
    if (hasManifest(root)) return { outcome: 'decided', value: root, evidence: [] };
    const hint = folders.length > 0 ? `Set it to ${folders.join(' or ')}.` : "Set it to the app's folder.";
    return {
      outcome: 'refused',
      message: `The root setting names ${root}, which has no composer.json. ${hint}`,
      evidence: [],
    };
  }
  const [value] = folders;
  if (value === undefined) {
    const message = 'No Laravel app was found: the repository has no composer.json. Commit the app first.';
    return { outcome: 'refused', message, evidence: [] };
  }
  if (folders.length === 1)
    return { outcome: 'decided', value, evidence: value === '.' ? [] : [`the app is in ${value}`] };
  const message = `This repository holds ${folders.length} Laravel apps: ${folders.join(', ')}. Which one is meant?`;
  return { outcome: 'question', message, choices: folders, evidence: [] };
}

async function examine(files: AppFiles): Promise<Subject> {
  const [first] = await Promise.all([
    files.earliestTree(),
    files.load(['composer.json', 'package.json', 'routes/auth.php']),
  ]);
  const composer = parseManifest(files.text('composer.json'));
  const requires = (name: string): boolean => requirementOf(composer, name) !== undefined;
  const now = tracesOf(files.tree);
  return { files, composer, requires, now, atFirst: first === files.tree ? now : tracesOf(first) };
}

/** Finds the app's folder, kit and variant. The files that it read come back too, for planning to go on from. */
export async function detect(options: EngineOptions): Promise<{ detection: Detection; files?: AppFiles }> {
  const { repository, commit, kits, settings } = options;
  const tree = await repository.readTree(commit);
  const folder = findRoot(appFolders(tree), settings.root, (root) => tree.has(posix.join(root, 'composer.json')));
  if (folder.outcome !== 'decided')
    return { detection: undecided(folder, 'root', { root: '.', kit: null, evidence: [] }) };

  const root = folder.value;
  const subject = await examine(new AppFiles(repository, commit, root, tree));
  const known = { root, kit: null, evidence: folder.evidence };
  const broken = MANIFESTS.find((name) => subject.files.has(name) && parseManifest(subject.files.text(name)) === null);
  if (broken) {
    const message = `${posix.join(root, broken)} is not valid JSON, or is a link. Mend it and commit it.`;
    return { detection: undecided({ outcome: 'refused', message, evidence: [] }, 'kit', known) };
  }
  const kit = settings.kit
    ? given('kit', settings.kit)
    : await detectKit(subject, (one) => kits.footprints(one, options));
  if (kit.outcome !== 'decided') return { detection: undecided(kit, 'kit', known) };

  const evidence = [...folder.evidence, ...kit.evidence];
  const variant = settings.variant
    ? given('variant', settings.variant)
    : detectVariant(subject, kit.value, await kits.footprints(kit.value, options));
  if (variant.outcome !== 'decided')
    return { detection: undecided(variant, 'variant', { root, kit: kit.value, evidence }) };
  const app = { root, kit: kit.value, variant: variant.value };
  return { detection: { outcome: 'decided', app, evidence: [...evidence, ...variant.evidence] }, files: subject.files };
}
