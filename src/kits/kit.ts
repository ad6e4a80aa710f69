export const KITS = ['vue', 'react', 'svelte', 'livewire'] as const;
export type Kit = (typeof KITS)[number];

/** A variant is a branch of the kit's repository. Only Livewire has `components`. */
export const VARIANTS = ['main', 'teams', 'workos', 'workos-teams', 'components'] as const;
export type Variant = (typeof VARIANTS)[number];

export function kitRepository(kit: Kit): string {
  return `laravel/${kit}-starter-kit`;
}

/** Goes through redirect.github.com, so that quoting it leaves no back-reference upstream. */
export function commitUrl(kit: Kit, sha: string): string {
  return `https://redirect.github.com/${kitRepository(kit)}/commit/${sha}`;
}
