import type { Grant, Permission } from '@mailtrail/workspaces';

export const ROLES = ['viewer', 'support', 'developer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

const PERMISSIONS: Record<Role, Permission[]> = {
  viewer: ['read'],
  support: ['read', 'suppress'],
  developer: ['read', 'ingest', 'send', 'suppress', 'manage'],
  admin: ['read', 'ingest', 'send', 'suppress', 'manage', 'administer'],
};

/** A person's place in one workspace. */
export interface Standing {
  role: Role;
  subaccount_id: string | null;
}

export function leadsWorkspace({ role, subaccount_id }: Standing): boolean {
  return role === 'admin' && subaccount_id === null;
}

/** The first workspace is that of those who run the server, so its admins are also operators. */
export function grantOf(standing: Standing, isFirstWorkspace: boolean): Grant {
  const permissions = PERMISSIONS[standing.role];
  const isOperator = isFirstWorkspace && leadsWorkspace(standing);
  return {
    permissions: isOperator ? [...permissions, 'operator'] : permissions,
    subaccountId: standing.subaccount_id ?? undefined,
  };
}
