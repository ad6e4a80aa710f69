import type { MajorBump } from '../catalog/feature.js';
import { type JsonObject, type ManifestName, requirementOf } from './json.js';
import { lowestVersion } from './versions.js';

export interface Framework {
  name: string;
  manifest: ManifestName;
  packages: string[];
}

/** A new major of one of these changes the whole app. That of any other package is an ordinary change. */
export const FRAMEWORKS: readonly Framework[] = [
  { name: 'Laravel', manifest: 'composer.json', packages: ['laravel/framework'] },
  { name: 'Livewire', manifest: 'composer.json', packages: ['livewire/livewire'] },
  { name: 'Inertia', manifest: 'composer.json', packages: ['inertiajs/inertia-laravel'] },
  { name: 'Inertia', manifest: 'package.json', packages: ['@inertiajs/vue3', '@inertiajs/react', '@inertiajs/svelte'] },
  { name: 'Tailwind', manifest: 'package.json', packages: ['tailwindcss'] },
  { name: 'Vite', manifest: 'package.json', packages: ['vite'] },
  { name: 'React', manifest: 'package.json', packages: ['react'] },
  { name: 'Vue', manifest: 'package.json', packages: ['vue'] },
  { name: 'Svelte', manifest: 'package.json', packages: ['svelte'] },
];

export interface FrameworkMajor {
  framework: string;
  major: number;
}

export function frameworkOf(name: string): Framework | undefined {
  return FRAMEWORKS.find((framework) => framework.packages.includes(name));
}

/** The major that a manifest asks for. Kits before Livewire 4 got Livewire 3 through Volt or Flux, unnamed. */
export function declaredMajor(framework: Framework, manifest: JsonObject | null): number | undefined {
  const [requirement] = framework.packages.flatMap((name) => requirementOf(manifest, name) ?? []);
  if (requirement) return lowestVersion(requirement.constraint)?.major;
  const isImplied = ['livewire/volt', 'livewire/flux'].some((name) => requirementOf(manifest, name));
  return framework.name === 'Livewire' && isImplied ? 3 : undefined;
}

/** The first major of each framework that Boost has an upgrade command for. */
const BOOST_SINCE: Readonly<Record<string, number>> = { Laravel: 13, Livewire: 4, Inertia: 3 };
const BOOST_INSTALL = 'composer require laravel/boost --dev && php artisan boost:install';

export function majorBump({ framework, major }: FrameworkMajor): MajorBump {
  const name = `${framework} ${major}`;
  const advice =
    major >= (BOOST_SINCE[framework] ?? Number.POSITIVE_INFINITY)
      ? `Run Laravel Boost's /upgrade-${framework.toLowerCase()}-v${major} command, commit the result and ask again. ` +
        `To install Boost (^2.0): ${BOOST_INSTALL}`
      : `Follow the upgrade guide of ${name}, commit the result and ask again. If the install fails with ERESOLVE, ` +
        `delete node_modules and the lockfile first. Laravel Boost can assist: ${BOOST_INSTALL}`;
  return { name, advice };
}

/** Packages that the kit was rebuilt around. Adding one is a migration of the app, never a side effect of a feature. */
export const FOUNDATIONS: Readonly<Record<string, string>> = {
  'laravel/fortify': 'Laravel Fortify',
  'laravel/wayfinder': 'Laravel Wayfinder',
  'laravel/workos': 'WorkOS',
  'tightenco/ziggy': 'Ziggy',
  'livewire/volt': 'Livewire Volt',
  'livewire/flux': 'Flux',
};
