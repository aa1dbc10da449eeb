import { useSession } from '../session/session';

/** The subaccount that the caller is limited to. Such a caller cannot reach sources or relays. */
export function useOwnSubaccount(): string | undefined {
  return useSession().caller.subaccount_id ?? undefined;
}
