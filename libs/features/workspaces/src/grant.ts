import { commandLine, type Actor } from '@mailtrail/audit';
import { PERMISSIONS, type Permission } from './scopes';

/** What a key or a person may do within a workspace, and to whose mail. */
export interface Grant {
  permissions: readonly Permission[];
  subaccountId?: string;
}

/** Somebody who gives or takes away access. */
export interface Administrator extends Actor, Grant {}

/** Somebody would give, or take away, more than they have. */
export class ExcessError extends Error {
  override name = 'ExcessError';
}

/** Whoever can run a command has the database, and so everything. */
export function commandLineAdministrator(workspaceId: string): Administrator {
  return { ...commandLine(workspaceId), permissions: PERMISSIONS };
}

/** Throws if `other` reaches further than `own`. `what` names it, as the start of a sentence. */
export function refuseExcess(what: string, other: Grant, own: Grant): void {
  if (own.subaccountId !== undefined && other.subaccountId !== own.subaccountId) {
    const message = `${what} reaches beyond the subaccount "${own.subaccountId}", to which you are limited.`;
    throw new ExcessError(message);
  }
  const lacking = other.permissions.find((each) => !own.permissions.includes(each));
  if (lacking) throw new ExcessError(`${what} has the "${lacking}" scope, and you have not.`);
}
