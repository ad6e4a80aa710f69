import { ApiError, found } from '../api-error.js';
import { authenticateToken, reachable } from '../auth.js';
import type { Role } from '../records.js';
import { type Answer, paged, type RepositoryCall, type Route, repositoryRoute, route } from '../route.js';
import { userShape } from '../shapes/accounts.js';
import { apiUrl, commitShape, refShape, repositoryShape } from '../shapes/repository.js';

const CONTENTS = ['contents'];
const MAX_INLINE_BYTES = 1024 * 1024;
const LEGACY_PERMISSION: Record<Role, string> = {
  admin: 'admin',
  maintain: 'write',
  write: 'write',
  triage: 'read',
  read: 'read',
};

function permissionOf({ world, repository, params }: RepositoryCall): Answer {
  const login = params.username ?? '';
  const role = found(repository.roles.get(login) ?? (repository.private ? null : 'read'));
  const user = { ...userShape(world, world.account(login)), role_name: role };
  return { json: { permission: LEGACY_PERMISSION[role], role_name: role, user } };
}

function refuseEmpty({ repository }: RepositoryCall): void {
  if (repository.branches.size === 0) throw new ApiError(409, 'Git Repository is empty.');
}

function getContents({ world, repository, params, url, accept }: RepositoryCall): Answer {
  const commit = found(repository.resolve(url.searchParams.get('ref') ?? repository.defaultBranch));
  const entries = (path: string) =>
    repository
      .git('ls-tree', '--long', commit, '--', path)
      .split('\n')
      .filter(Boolean)
      .map((line) => {
        const [meta = '', name = ''] = line.split('\t');
        const [, type, sha = '', size] = meta.split(/ +/);
        const self = `${apiUrl(world, repository)}/contents/${encodeURI(name)}`;
        const urls = {
          url: self,
          git_url: null,
          html_url: null,
          download_url: null,
          _links: { self, git: null, html: null },
        };
        return {
          type: type === 'blob' ? 'file' : 'dir',
          name: name.split('/').at(-1),
          path: name,
          sha,
          size: Number(size) || 0,
          ...urls,
        };
      });
  const entry = found(entries(params.path ?? '')[0]);
  if (entry.type === 'dir') return { json: entries(`${entry.path}/`) };
  const bytes = repository.bytes('cat-file', 'blob', entry.sha);
  if (accept.includes('raw')) return { text: bytes };
  const inline = bytes.length <= MAX_INLINE_BYTES;
  return { json: { ...entry, encoding: inline ? 'base64' : 'none', content: inline ? bytes.toString('base64') : '' } };
}

export const repositoryRoutes: Route[] = [
  repositoryRoute('GET', ['metadata'], ({ world, repository }) => ({ json: repositoryShape(world, repository) })),
  route('GET /repositories/{repository_id}', ({ world, params, authorization }) => {
    const repository = world.repositories.find(({ id }) => id === Number(params.repository_id));
    return { json: repositoryShape(world, reachable(authenticateToken(world, authorization), repository)) };
  }),
  repositoryRoute('GET /collaborators/{username}/permission', ['metadata'], permissionOf),
  repositoryRoute('GET /contents/{path}', CONTENTS, getContents),
  repositoryRoute('GET /git/ref/{ref}', CONTENTS, (call) => {
    refuseEmpty(call);
    const branch = found([...call.repository.branches.keys()].find((name) => `heads/${name}` === call.params.ref));
    return { json: refShape(call.world, call.repository, branch) };
  }),
  repositoryRoute('GET /git/matching-refs/{ref}', CONTENTS, (call) => {
    refuseEmpty(call);
    const branches = [...call.repository.branches.keys()].filter((name) =>
      `heads/${name}`.startsWith(call.params.ref ?? ''),
    );
    return { json: branches.map((branch) => refShape(call.world, call.repository, branch)) };
  }),
  repositoryRoute('GET /commits', CONTENTS, (call) => {
    refuseEmpty(call);
    const { world, repository } = call;
    const tip = found(repository.resolve(call.url.searchParams.get('sha') ?? repository.defaultBranch));
    return paged(call, repository.git('rev-list', tip).split('\n'), (sha) => commitShape(world, repository, sha));
  }),
  repositoryRoute('GET /commits/{ref}', CONTENTS, (call) => {
    refuseEmpty(call);
    return { json: commitShape(call.world, call.repository, found(call.repository.resolve(call.params.ref ?? ''))) };
  }),
];
