import type { ManifestName } from '../manifests/json.js';
import { type PackageNeed, packageNeed } from './need.js';

const INERTIA = 'inertiajs/inertia-laravel';
const LARAVEL = 'laravel/framework';
const INERTIA_2_CLIENT =
  /\brouter\.(flush|flushAll|prefetch|poll)\(|<Link\b[^>]*\sprefetch\b|\busePoll\(|<(Deferred|WhenVisible)\b/;

/** Code that only works from some version of a package on, although the kit's commit does not say so. */
const VERSIONED_APIS: readonly [RegExp, ManifestName, string, string][] = [
  [/Inertia::flash\(|router\.on\(\s*['"]flash['"]|<x-inertia::/, 'composer.json', INERTIA, '3.0.0'],
  [/\b(useHttp|setLayoutProps)\b|['"]@inertiajs\/vite['"]/, 'composer.json', INERTIA, '3.0.0'],
  [
    /defineOptions\(\{\s*layout: [{(]|^\w+\.layout = [{(]\s*(breadcrumbs|title|props)/m,
    'composer.json',
    INERTIA,
    '3.0.0',
  ],
  [/Eloquent\\Attributes\\(Fillable|Hidden|Table|Appends|Guarded)\b/, 'composer.json', LARAVEL, '13.0.0'],
  [/@fonts\b|Vite::fonts\(/m, 'composer.json', LARAVEL, '13.7.0'],
  // Unguarded, Pdo\Mysql needs PHP 8.4 or the polyfill that came with the framework by then.
  [/\bMysql::ATTR_\w+ =>/, 'composer.json', LARAVEL, '13.7.0'],
  [/toPasswordRulesString\(/, 'composer.json', LARAVEL, '13.9.0'],
  [/Str::initials\(/, 'composer.json', LARAVEL, '12.55.0'],
  // An older Laravel ignores this key and deletes daily logs after a week.
  [/'max_files' => env\('LOG_DAILY_DAYS'|'driver' => 'monthly'/, 'composer.json', LARAVEL, '13.23.0'],
  [/@php artisan dev\b/, 'composer.json', LARAVEL, '13.17.0'],
  [/laravel-vite-plugin\/fonts/, 'package.json', 'vite', '8.0.0'],
  [/laravel-vite-plugin\/fonts/, 'package.json', 'laravel-vite-plugin', '3.1.0'],
  [/Route::livewire\(|['":-](pages|layouts)::/, 'composer.json', 'livewire/livewire', '4.0.0'],
  [INERTIA_2_CLIENT, 'package.json', '@inertiajs/vue3', '2.0.0'],
  [INERTIA_2_CLIENT, 'package.json', '@inertiajs/react', '2.0.0'],
  [/interface InertiaConfig\b/, 'package.json', '@inertiajs/vue3', '2.3.7'],
  [/interface InertiaConfig\b/, 'package.json', '@inertiajs/react', '2.3.7'],
  [/<flux:otp\b/, 'composer.json', 'livewire/flux', '2.9.0'],
  [/<flux:toast\b|Flux::toast\(/, 'composer.json', 'livewire/flux', '2.13.1'],
  [
    /Features::\w*[pP]asskeys\(|Laravel\\(Passkeys\\|Fortify\\[\w\\]*Passkey)/,
    'composer.json',
    'laravel/fortify',
    '1.37.0',
  ],
  [/import \{[^}]*\bForm\b[^}]*\} from ['"]@inertiajs\/vue3/, 'package.json', '@inertiajs/vue3', '2.1.0'],
  [/import \{[^}]*\bForm\b[^}]*\} from ['"]@inertiajs\/react/, 'package.json', '@inertiajs/react', '2.1.0'],
];

export function versionNeeds(text: string): PackageNeed[] {
  const used = VERSIONED_APIS.filter(([pattern]) => pattern.test(text));
  return used.map(([, manifest, name, minimum]) => packageNeed(manifest, name, minimum));
}
