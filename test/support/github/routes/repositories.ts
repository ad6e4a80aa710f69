import { ApiError, found } from '../api-error.js';
import type { Role } from '../records.js';
import { type Answer, paged, type RepositoryCall, type Route, repositoryRoute } from '../route.js';
import { userShape } from '../shapes/accounts.js';
import { commitShape, repositoryShape } from '../shapes/repository.js';

const CONTENTS = ['contents'];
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

export const repositoryRoutes: Route[] = [
  repositoryRoute('GET', ['metadata'], ({ world, repository }) => ({ json: repositoryShape(world, repository) })),
  repositoryRoute('GET /collaborators/{username}/permission', ['metadata'], permissionOf),
  repositoryRoute('GET /commits', CONTENTS, (call) => {
    refuseEmpty(call);
    const { world, repository } = call;
    const tip = found(repository.resolve(call.url.searchParams.get('sha') ?? repository.defaultBranch));
    return paged(call, repository.git('rev-list', tip).split('\n'), (sha) => commitShape(world, repository, sha));
  }),
];
