import type { Account, Installation } from '../records.js';
import type { World } from '../world.js';

export const LONG_AGO = '2026-01-01T00:00:00Z';

/** `{ forks_url: '<base>/forks', … }`: GitHub's objects carry many such links. */
export function links(base: string, names: string): Record<string, string> {
  return Object.fromEntries(names.split(' ').map((name) => [`${name}_url`, `${base}/${name}`]));
}

export function userShape(world: World, { id, login, type }: Account): object {
  const url = `${world.api}/users/${encodeURIComponent(login)}`;
  return {
    id,
    node_id: `U_${id}`,
    login,
    type,
    site_admin: false,
    gravatar_id: '',
    url,
    html_url: `${world.url}/${encodeURIComponent(login)}`,
    ...links(url, 'avatar followers following gists starred subscriptions organizations repos events received_events'),
  };
}

export function appShape(world: World): object {
  return {
    id: world.appId,
    node_id: `A_${world.appId}`,
    client_id: `Iv1.${world.appId}`,
    slug: world.slug,
    name: world.manifest.name,
    description: '',
    owner: userShape(world, world.account('operator')),
    external_url: world.manifest.url ?? world.url,
    html_url: `${world.url}/apps/${world.slug}`,
    created_at: LONG_AGO,
    updated_at: LONG_AGO,
    permissions: world.manifest.default_permissions,
    events: world.manifest.default_events,
  };
}

export function installationShape(
  world: World,
  { id, account, permissions, state }: Installation,
): object & { id: number } {
  const shape = {
    id,
    account: userShape(world, account),
    app_id: world.appId,
    app_slug: world.slug,
    target_id: account.id,
    target_type: account.type,
    repository_selection: 'selected',
    permissions,
    events: world.manifest.default_events,
    access_tokens_url: `${world.api}/app/installations/${id}/access_tokens`,
    repositories_url: `${world.api}/installation/repositories`,
    html_url: `${world.url}/settings/installations/${id}`,
    single_file_name: null,
    created_at: LONG_AGO,
    updated_at: LONG_AGO,
    suspended_at: state === 'suspended' ? LONG_AGO : null,
    suspended_by: state === 'suspended' ? userShape(world, account) : null,
  };
  return shape;
}
