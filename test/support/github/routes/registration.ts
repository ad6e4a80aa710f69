import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { found } from '../api-error.js';
import { type Answer, type Call, input, type Route, route } from '../route.js';

const manifestSchema = z.strictObject({
  name: z.string().max(34),
  description: z.string().optional(),
  url: z.url(),
  public: z.boolean(),
  redirect_url: z.url(),
  hook_attributes: z.object({ url: z.url(), active: z.boolean().optional() }),
  default_permissions: z.record(z.string(), z.enum(['read', 'write'])),
  default_events: z.array(z.string()),
});

const page = (body: string): Answer => ({
  headers: { 'content-type': 'text/html; charset=utf-8' },
  text: `<!doctype html><title>GitHub stand-in</title>${body}`,
});

function showManifest(call: Call): Answer {
  const form = input(call, z.object({ manifest: z.string() }));
  const manifest = input({ ...call, body: JSON.parse(form.manifest) }, manifestSchema);
  const code = randomBytes(20).toString('hex');
  call.world.manifestCodes.set(code, manifest);
  const query = new URLSearchParams({ code, state: call.url.searchParams.get('state') ?? '' });
  return page(`<form method="post" action="/settings/apps/create?${query}"><button>Create GitHub App</button></form>`);
}

function createApp({ world, url }: Call): Answer {
  const manifest = found(world.manifestCodes.get(url.searchParams.get('code') ?? ''));
  return { status: 302, headers: { location: `${manifest.redirect_url}${url.search}` } };
}

/** The web pages of the manifest flow. */
export const registrationRoutes: Route[] = [
  route('POST /settings/apps/new', showManifest),
  route('POST /organizations/{org}/settings/apps/new', showManifest),
  route('POST /settings/apps/create', createApp),
  route('GET /apps/{slug}/installations/new', () => page('<h1>Install the App</h1>')),
];
