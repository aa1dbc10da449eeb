export const SCOPES = ['read', 'ingest', 'send', 'suppress', 'manage', 'operator'] as const;
export type Scope = (typeof SCOPES)[number];

/** What a route takes. Only `administer` is no scope: keys have it with `manage`, and people as admins. */
export const PERMISSIONS = [...SCOPES, 'administer'] as const;
export type Permission = (typeof PERMISSIONS)[number];

/** The fewest scopes that allow everything. */
export const FULL_SCOPES = SCOPES.filter((scope) => scope !== 'suppress');

export function permissionsOfKey(scopes: readonly Scope[]): Permission[] {
  return PERMISSIONS.filter((each) => scopesThatGive(each).some((scope) => scopes.includes(scope)));
}

/** The narrowest comes first. */
export function scopesThatGive(permission: Permission): [Scope, ...Scope[]] {
  if (permission === 'administer') return ['manage'];
  return permission === 'suppress' ? ['suppress', 'manage'] : [permission];
}
