import { spawn } from 'node:child_process';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { Actor } from './actor.js';
import { ApiError, found } from './api-error.js';
import { authenticateToken, grants, reaches } from './auth.js';
import { type HostedRepository, hostGitEnv } from './hosted-repository.js';
import { packet, rejectPush } from './push-rules.js';
import type { Answer } from './route.js';
import type { World } from './world.js';

export const GIT_PATH = /^\/([^/]+\/[^/]+?)(?:\.git)?\/(info\/refs|git-upload-pack|git-receive-pack)$/;

const SETTINGS = [
  'uploadpack.allowFilter=true',
  'uploadpack.allowAnySHA1InWant=true',
  'receive.hideRefs=refs/pull',
  'receive.fsckObjects=true',
  'receive.autogc=false',
].flatMap((setting) => ['-c', setting]);

function runService(repository: HostedRepository, args: string[], protocol: string, body: Buffer): Readable {
  const env = { ...hostGitEnv(), GIT_PROTOCOL: protocol };
  const child = spawn('git', [...SETTINGS, ...args, '--stateless-rpc', repository.dir], {
    env,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  // git may answer before it has read everything.
  child.stdin.on('error', () => {});
  child.stdin.end(body);
  return child.stdout;
}

/** git's smart HTTP protocol, served by git itself. */
export async function answerGit(world: World, request: IncomingMessage, url: URL, body: Buffer): Promise<Answer> {
  const [, name = '', endpoint] = GIT_PATH.exec(url.pathname) ?? [];
  const advertising = endpoint === 'info/refs';
  const service = advertising ? url.searchParams.get('service') : endpoint;
  const pushing = found(service?.match(/^git-(upload|receive)-pack$/))[1] === 'receive';
  const token = authenticateToken(world, request.headers.authorization);
  const repository = world.repository(name);
  if (!repository || !reaches(token, repository)) throw new ApiError(404, 'Repository not found.');
  if (!grants(token.permissions, 'contents', pushing ? 'write' : 'read')) {
    throw new ApiError(403, 'Write access to repository not granted.');
  }
  if (pushing && repository.archived) throw new ApiError(403, 'This repository was archived so it is read-only.');

  const protocol = String(request.headers['git-protocol'] ?? '');
  const command = pushing ? 'receive-pack' : 'upload-pack';
  const headers = { 'content-type': `application/x-${service}-${advertising ? 'advertisement' : 'result'}` };
  if (advertising) {
    const refs = await buffer(runService(repository, [command, '--advertise-refs'], protocol, body));
    return { headers, text: Buffer.concat([Buffer.from(`${packet(`# service=${service}\n`)}0000`), refs]) };
  }
  if (!pushing) return { headers, stream: runService(repository, [command], protocol, body) };
  const text = rejectPush(repository, token, body) ?? (await buffer(runService(repository, [command], protocol, body)));
  new Actor(world, repository, world.bot).pushed();
  return { headers, text };
}
