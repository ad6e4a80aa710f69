import { isObject, type Json, type JsonObject } from '../../manifests/json.js';

const INSTALLER_HOOK = /install:features|rename_livewire_files\.php/;

function withoutHooks(value: Json): Json {
  if (Array.isArray(value)) return value.filter((entry) => typeof entry !== 'string' || !INSTALLER_HOOK.test(entry));
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([key]) => key !== 'installer');
  return Object.fromEntries(entries.map(([key, entry]) => [key, withoutHooks(entry)]));
}

/** A kit's manifest without the installer's hooks and tool, and without the packages that this app's owner declined. */
export function installedManifest(manifest: JsonObject, declinedPackages: readonly string[] = []): JsonObject {
  const result = withoutHooks(manifest) as JsonObject;
  for (const section of Object.values(result).filter(isObject)) {
    for (const name of ['laravel/chisel', ...declinedPackages]) delete section[name];
  }
  return result;
}
