import type { Reach } from '@mailtrail/events';
import { ApiError } from '../http/api-error';

/** The subaccount that a request is for. A limited caller need not name its own, and can name no other. */
export function subaccountFor({ subaccountId }: Reach, named?: string | null): string | undefined {
  if (subaccountId === undefined) return named ?? undefined;
  if (!named || named === subaccountId) return subaccountId;
  const param = 'subaccount_id';
  const message = `you are limited to the subaccount "${subaccountId}"`;
  throw new ApiError(403, 'other_subaccount', `${param}: ${message}`, [{ param, message }]);
}
