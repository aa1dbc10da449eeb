import type { Permission } from './scopes';

/** What a key or a person may do within a workspace, and to whose mail. */
export interface Grant {
  permissions: readonly Permission[];
  subaccountId?: string;
}

/** What `other` has and `own` has not, in words, or nothing if `own` reaches at least as far. */
export function excessOf(other: Grant, own: Grant): string | undefined {
  if (own.subaccountId !== undefined && other.subaccountId !== own.subaccountId)
    return `mail outside the subaccount "${own.subaccountId}"`;
  const lacking = other.permissions.find((each) => !own.permissions.includes(each));
  return lacking && `the "${lacking}" scope`;
}
