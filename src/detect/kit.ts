import type { AppFiles } from '../engine/app-files.js';
import type { Footprints } from '../kits/footprints.js';
import { KITS, type Kit, kitRepository } from '../kits/kit.js';
import { type JsonObject, parseManifest, requirementOf } from '../manifests/json.js';
import { likeness, type Traces, uniqueTo } from './likeness.js';

/** What detection knows of an app. */
export interface Subject {
  files: AppFiles;
  composer: JsonObject | null;
  requires: (name: string) => boolean;
  now: Traces;
  /** In the app's first commit. */
  atFirst: Traces;
}

export type Finding<T> = { evidence: string[] } & (
  | { outcome: 'decided'; value: T }
  | { outcome: 'question'; message: string; choices: T[] }
  | { outcome: 'refused'; message: string }
);

const INERTIA_KITS = [
  { kit: 'vue', adapter: '@inertiajs/vue3', ending: /\.vue$/, label: '.vue' },
  { kit: 'react', adapter: '@inertiajs/react', ending: /\.[jt]sx$/, label: '.tsx' },
  { kit: 'svelte', adapter: '@inertiajs/svelte', ending: /\.svelte$/, label: '.svelte' },
] as const;

const OTHER_STARTERS: readonly [string, string][] = [
  ['laravel/jetstream', 'Laravel Jetstream'],
  ['laravel/breeze', 'Laravel Breeze'],
  ['laravel/ui', 'Laravel UI'],
  ['filament/filament', 'Filament'],
];

/** Breeze copies its files into the app, and is often removed from composer.json afterwards. */
const BREEZE_LAYOUT = /^(resources\/js\/Layouts|app\/View\/Components)\/GuestLayout\./;

const SUPPORTED = 'upgrade-kit works on apps from the Vue, React, Svelte and Livewire starter kits.';
const OVERRIDE = 'If the app did come from one of them, name it with the kit setting.';

interface Candidate {
  kit: Kit;
  /** The app is built on this kit's stack today. */
  isLive: boolean;
  evidence: string[];
}

function candidates({ files, composer, requires }: Subject): Candidate[] {
  const manifest = parseManifest(files.text('package.json'));
  const ui = [...files.tree.keys()].filter((path) => /^resources\/\w+\/components\/ui\//i.test(path));
  const found = INERTIA_KITS.map(({ kit, adapter, ending, label }): Candidate => {
    const hasUi = ui.some((path) => ending.test(path));
    const listed = [adapter, kit].find((name) => requirementOf(manifest, name));
    const evidence = [
      ...(hasUi ? [`components/ui has ${label} files`] : []),
      ...(listed ? [`package.json lists ${listed}`] : []),
    ];
    return { kit, isLive: listed === adapter || (hasUi && listed !== undefined), evidence };
  });
  const livewire = ['livewire/flux', 'livewire/volt', 'livewire/livewire'].filter(requires);
  const evidence = livewire.length > 0 ? [`composer.json requires ${livewire.join(' and ')}`] : [];
  found.push({ kit: 'livewire', isLive: livewire.length > 0, evidence });
  for (const { kit, evidence: signs } of found) {
    if (composer?.name === kitRepository(kit)) signs.push(`composer.json is named ${kitRepository(kit)}`);
  }
  return found.filter(({ isLive, kit }) => isLive || composer?.name === kitRepository(kit));
}

interface Weighed extends Candidate {
  /** `sure`: it holds a good part of the kit's own files. `faint`: a few. */
  descent: 'sure' | 'faint' | 'none';
}

function weigh(subject: Subject, candidate: Candidate, footprints: Footprints): Weighed {
  const { kit } = candidate;
  const all = uniqueTo(footprints, () => true);
  // The Inertia kits share their PHP, and Breeze has much of it too; only the front end tells.
  const front = { ...all, paths: all.paths.filter((path) => /^(js|resources)\//.test(path)) };
  const [now, atFirst] = [likeness(subject.now, front), likeness(subject.atFirst, front)];
  const size = Math.min(...Object.values(footprints).map((footprint) => footprint.size));
  const [blobs, paths] = [Math.max(now.blobs, atFirst.blobs), Math.max(now.paths, atFirst.paths)];
  const isNamed = subject.composer?.name === kitRepository(kit);
  const isSure = isNamed || (blobs >= size * 0.15 && paths >= size * 0.15) || paths >= size * 0.45;
  const evidence = [...candidate.evidence];
  if (now.blobs > 0) evidence.push(`${now.blobs} files are unchanged from ${kitRepository(kit)}`);
  if (atFirst.blobs > now.blobs)
    evidence.push(`${atFirst.blobs} files of the app's first commit are from ${kitRepository(kit)}`);
  if (paths > 0) evidence.push(`${paths} front-end files have the paths of ${kitRepository(kit)}`);
  return {
    ...candidate,
    evidence,
    descent: isSure ? 'sure' : paths >= size * 0.2 || blobs >= size * 0.1 ? 'faint' : 'none',
  };
}

function refusal(reason: string, evidence: string[]): Finding<Kit> {
  return { outcome: 'refused', message: `${reason} ${SUPPORTED} ${OVERRIDE}`, evidence };
}

export async function detectKit(
  subject: Subject,
  footprintsOf: (kit: Kit) => Promise<Footprints>,
): Promise<Finding<Kit>> {
  const name = subject.composer?.name;
  const found = candidates(subject);
  // Filament and others bring Livewire into Inertia apps; that alone is no reason to fetch the Livewire kit.
  const likely = found.filter(
    ({ kit }) => kit !== 'livewire' || found.length === 1 || subject.requires('livewire/flux'),
  );
  const [starter, starterName] = OTHER_STARTERS.find(([name]) => subject.requires(name)) ?? [];
  const starterSign = starter ? [`composer.json requires ${starter}`] : [];
  const isNamed = KITS.some((kit) => name === kitRepository(kit));
  const isBlank = typeof name === 'string' && name.startsWith('laravel/blank-');
  if (isBlank) {
    return refusal(`This app is from a blank starter kit, ${name}, which has none of the kits' features.`, [
      `composer.json is named ${name}`,
    ]);
  }
  if (starter === 'laravel/jetstream' && !isNamed) return refusal(`This app is built on ${starterName}.`, starterSign);

  const weighed = await Promise.all(likely.map(async (one) => weigh(subject, one, await footprintsOf(one.kit))));
  const sure = weighed.filter(({ descent }) => descent === 'sure');
  const evidence = weighed.flatMap((one) => one.evidence);
  const [first] = sure;
  if (first) {
    const hasOwnUi = (one: Weighed): boolean =>
      one.isLive && one.evidence.some((sign) => sign.startsWith('components/ui'));
    const rivals = weighed.filter((one) => one !== first && (one.descent === 'sure' || hasOwnUi(one)));
    if (first.isLive && rivals.length === 0) return { outcome: 'decided', value: first.kit, evidence: first.evidence };
    const choices = [first, ...(rivals.length > 0 ? rivals : weighed.filter((one) => one !== first))].map(
      ({ kit }) => kit,
    );
    const message = first.isLive
      ? `This app has the marks of more than one kit: ${choices.join(' and ')}. Which one should it follow?`
      : `This app started from the ${first.kit} kit, but no longer requires that stack. Which kit should it follow?`;
    return { outcome: 'question', message, choices, evidence };
  }
  const breezeFile = [...subject.files.tree.keys()].find((path) => BREEZE_LAYOUT.test(path));
  if (breezeFile && !starterName) return refusal('This app looks built on Laravel Breeze.', [`${breezeFile} exists`]);
  if (starterName) return refusal(`This app is built on ${starterName}, and not on a starter kit.`, starterSign);
  const faint = weighed.filter(({ descent }) => descent === 'faint').map(({ kit }) => kit);
  if (faint.length === 0) return refusal('This app holds next to none of the files of a starter kit.', evidence);
  const message = `This app shares only a few files with the ${faint.join(' and ')} kit. Did it start from that kit?`;
  return { outcome: 'question', message, choices: faint, evidence };
}
