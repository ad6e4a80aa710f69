import { existsSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';

export interface Manifest {
  name: string;
  description: string;
  public: boolean;
  url: string;
  redirect_url: string;
  hook_attributes: { url: string };
  default_permissions: Record<string, string>;
  default_events: string[];
}

/** app.yml is at the package's top: three folders up from the source, and four from the build. */
function readAppYml(): string {
  const inSource = new URL('../../../app.yml', import.meta.url);
  return readFileSync(existsSync(inSource) ? inSource : new URL('../../../../app.yml', import.meta.url), 'utf8');
}

export function buildManifest(webhookUrl: string, redirectUrl: string): Manifest {
  const urls = { url: new URL(webhookUrl).origin, redirect_url: redirectUrl, hook_attributes: { url: webhookUrl } };
  return { ...parse(readAppYml()), ...urls };
}
