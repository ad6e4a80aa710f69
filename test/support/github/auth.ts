import { createVerify } from 'node:crypto';
import { ApiError, found } from './api-error.js';
import type { HostedRepository } from './hosted-repository.js';
import type { Level, Permissions } from './records.js';
import type { Token, World } from './world.js';

const MAX_JWT_SECONDS = 600;

function credential(header: string | undefined): string {
  const [scheme = '', value = ''] = (header ?? '').split(' ');
  if (value === '') throw new ApiError(401, 'Requires authentication');
  if (scheme.toLowerCase() !== 'basic') return value;
  return Buffer.from(value, 'base64').toString().split(':')[1] ?? '';
}

export function authenticateApp(world: World, header: string | undefined): void {
  const [head = '', claims = '', signature = ''] = credential(header).split('.');
  const signed = createVerify('RSA-SHA256').update(`${head}.${claims}`);
  if (!signed.verify(world.keys.publicKey, signature, 'base64url')) {
    throw new ApiError(401, 'A JSON web token could not be decoded');
  }
  const { iss, exp } = JSON.parse(Buffer.from(claims, 'base64url').toString());
  if (String(iss) !== String(world.appId)) throw new ApiError(404, 'Integration not found');
  const left = exp - Date.now() / 1000;
  if (!(left > 0 && left <= MAX_JWT_SECONDS)) throw new ApiError(401, "'Expiration time' claim ('exp') is not valid");
}

export function authenticateToken(world: World, header: string | undefined): Token {
  const token = world.tokens.get(credential(header));
  if (!token || token.expiresAt < Date.now() || token.installation.state === 'deleted') {
    throw new ApiError(401, 'Bad credentials');
  }
  if (token.installation.state === 'suspended') throw new ApiError(403, 'This installation has been suspended');
  return token;
}

export function grants(permissions: Permissions, name: string, level: Level): boolean {
  return permissions[name] === 'write' || permissions[name] === level;
}

export function reaches(token: Token, repository: HostedRepository): boolean {
  return repository.installation === token.installation && (token.repositories?.includes(repository) ?? true);
}

/** A repository outside the token's reach is not found, rather than forbidden. */
export function reachable(token: Token, repository: HostedRepository | undefined): HostedRepository {
  return found(repository && reaches(token, repository) ? repository : null);
}

export function requirePermission(token: Token, anyOf: readonly string[], level: Level): void {
  if (anyOf.some((name) => grants(token.permissions, name, level))) return;
  throw new ApiError(403, 'Resource not accessible by integration');
}
