import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { ApiError, found } from '../api-error.js';
import { authenticateToken, grants, reaches } from '../auth.js';
import type { Delivery } from '../hooks.js';
import { type Installation, timestamp } from '../records.js';
import { type Answer, appRoute, type Call, input, link, paged, pageSize, type Route, route } from '../route.js';
import { appShape, installationShape } from '../shapes/accounts.js';
import { repositoryShape } from '../shapes/repository.js';

const HOUR_MS = 3_600_000;
/** Delivery ids are 64-bit numbers, and these are too large for a JavaScript number to hold. */
const FIRST_DELIVERY_ID = 2n ** 61n;

const tokenRequest = z.object({
  repositories: z.array(z.string()).optional(),
  repository_ids: z.array(z.number()).optional(),
  permissions: z.record(z.string(), z.enum(['read', 'write'])).optional(),
});

function installationOf({ world, params }: Call): Installation {
  return found(
    world.installations.find(({ id, state }) => id === Number(params.installation_id) && state !== 'deleted'),
  );
}

function createToken(call: Call): Answer {
  const { world } = call;
  const installation = installationOf(call);
  if (installation.state === 'suspended') throw new ApiError(403, 'This installation has been suspended');
  const request = input(call, tokenRequest);
  const wanted = [...(request.repositories ?? []), ...(request.repository_ids ?? [])];
  const repositories = wanted.map((key) => {
    const match = world.repositories.find(
      (one) => one.installation === installation && (one.id === key || one.name === key),
    );
    if (match) return match;
    throw new ApiError(
      422,
      'There is at least one repository that does not exist or is not accessible to the parent installation.',
    );
  });
  const permissions = { ...(request.permissions ?? installation.permissions), metadata: 'read' as const };
  if (!Object.entries(permissions).every(([name, level]) => grants(installation.permissions, name, level))) {
    throw new ApiError(422, 'The permissions requested are not granted to this installation.');
  }
  const token = `ghs_${world.appId}_${[12, 40, 30].map((size) => randomBytes(size).toString('base64url')).join('.')}`;
  const expiresAt = Date.now() + HOUR_MS;
  world.tokens.set(token, {
    installation,
    permissions,
    expiresAt,
    repositories: wanted.length > 0 ? repositories : null,
  });
  const narrowed = wanted.length > 0 && { repositories: repositories.map((one) => repositoryShape(world, one)) };
  const expires = timestamp(new Date(expiresAt));
  return {
    status: 201,
    json: { token, expires_at: expires, permissions, repository_selection: 'selected', ...narrowed },
  };
}

function deliveryShape({ id, guid, event, payload, redelivery, deliveredAt, statusCode, seconds }: Delivery): object {
  const failure = statusCode === 0 ? 'failed to connect to host' : `Invalid HTTP Response: ${statusCode}`;
  return {
    id: FIRST_DELIVERY_ID + BigInt(id),
    guid,
    event,
    redelivery,
    action: payload.action ?? null,
    delivered_at: deliveredAt,
    duration: seconds,
    status: statusCode >= 200 && statusCode < 300 ? 'OK' : failure,
    status_code: statusCode,
    installation_id: payload.installation?.id ?? null,
    repository_id: payload.repository?.id ?? null,
  };
}

function listDeliveries(call: Call): Answer {
  const cursor = Number(call.url.searchParams.get('cursor') ?? Number.POSITIVE_INFINITY);
  const older = call.world.hooks.deliveries.filter(({ id }) => id <= cursor).reverse();
  const next = older[pageSize(call)];
  const json = older.slice(0, pageSize(call)).map(deliveryShape);
  return { json, headers: next ? { link: link(call, 'next', 'cursor', next.id) } : {} };
}

function convertManifest({ world, params }: Call): Answer {
  const code = params.code ?? '';
  world.manifest = found(world.manifestCodes.get(code));
  world.manifestCodes.delete(code);
  world.hooks.url = world.manifest.hook_attributes?.url ?? null;
  const secrets = { client_secret: 'unused', webhook_secret: world.webhookSecret, pem: world.keys.privateKey };
  return { status: 201, json: { ...appShape(world), ...secrets } };
}

export const appRoutes: Route[] = [
  appRoute('GET /app', ({ world }) => ({ json: appShape(world) })),
  appRoute('GET /app/installations', (call) => {
    const installations = call.world.installations.filter(({ state }) => state !== 'deleted');
    return paged(call, installations, (installation) => installationShape(call.world, installation));
  }),
  appRoute('POST /app/installations/{installation_id}/access_tokens', createToken),
  appRoute('GET /app/hook/deliveries', listDeliveries),
  appRoute('POST /app/hook/deliveries/{delivery_id}/attempts', ({ world, params }) => {
    const wanted = Number(BigInt(params.delivery_id ?? 0) - FIRST_DELIVERY_ID);
    world.hooks.redeliver(found(world.hooks.deliveries.find(({ id }) => id === wanted)));
    return { status: 202, json: {} };
  }),
  route('POST /app-manifests/{code}/conversions', convertManifest),
  route('GET /installation/repositories', (call) => {
    const token = authenticateToken(call.world, call.authorization);
    const reached = call.world.repositories.filter((repository) => reaches(token, repository));
    return paged(
      call,
      reached,
      (one) => repositoryShape(call.world, one),
      (repositories) => ({ repositories }),
    );
  }),
];
