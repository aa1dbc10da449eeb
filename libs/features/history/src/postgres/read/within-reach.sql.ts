import { inWorkspace, type Conditions } from '@mailtrail/database';
import type { Reach } from '@mailtrail/events';
import { IS_OWN_MESSAGE, SUBACCOUNT } from '../rollups/groups.sql';
import { exists, narrowed, type Clause } from '../search/clauses';

/** A condition on a message, or none if no subaccount is given. */
export function isOfSubaccount(id: string | undefined): Clause | undefined {
  return id === undefined ? undefined : [`${SUBACCOUNT} = $?`, id];
}

export function messagesWithin({ workspaceId, subaccountId }: Reach): Conditions {
  return narrowed(inWorkspace(workspaceId), isOfSubaccount(subaccountId));
}

/** Over `recipients r`, or another table of that name whose rows are part of a message. */
export function partsWithin({ workspaceId, subaccountId }: Reach): Conditions {
  const own = `messages m WHERE ${IS_OWN_MESSAGE}`;
  return narrowed(inWorkspace(workspaceId), exists(own, isOfSubaccount(subaccountId)));
}
