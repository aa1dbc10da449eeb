import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { get, post } from '../api/request';
import type { BlockingRecord, CheckAnswer, SuppressionPage } from '../api/types';
import { withQuery } from '../api/url';
import { useSession } from '../session/session';

const LIST = '/v1/email/suppressions';

/** The subaccount within which alone a record holds. */
export function subaccountOf({ scope }: Pick<BlockingRecord, 'scope'>): string | null {
  return scope.type === 'subaccount' ? scope.id : null;
}

/** Those of some records that stop the mail of a subaccount, or of none. */
export function holdingFor(records: BlockingRecord[], subaccount: string | null): BlockingRecord[] {
  return records.filter((record) => [null, subaccount].includes(subaccountOf(record)));
}

/** Which mail some records stop between them, if any. */
export function blockedBy(records: BlockingRecord[]): BlockingRecord['applies_to'] | undefined {
  return (records.find(({ applies_to }) => applies_to === 'all') ?? records[0])?.applies_to;
}

/** The subaccounts that some records hold for, in words. */
export function subaccountsIn(records: BlockingRecord[]): string {
  const names = [...new Set(records.flatMap((record) => subaccountOf(record) ?? []))];
  if (names.length > 3) return `${names.length} subaccounts`;
  return `the ${names.length > 1 ? 'subaccounts' : 'subaccount'} ${new Intl.ListFormat('en').format(names)}`;
}

/** A record that is another's has no id. */
export const keyOf = (record: BlockingRecord): string => record.id ?? record.reason + record.email;

/** The records that cover an address now: its own, then its domain's, and then those of single subaccounts. */
export function useCovering(
  address: string,
  options?: { refetchInterval: number },
): UseQueryResult<BlockingRecord[]> {
  const isLimited = useSession().caller.subaccount_id !== null;
  return useQuery({
    queryKey: ['covering', address],
    queryFn: async ({ signal }) => {
      const scoped = withQuery(LIST, { covering: address, scope: 'subaccount', limit: 100 });
      const [check, others] = await Promise.all([
        post<CheckAnswer>(`${LIST}/check`, { emails: [address] }, { isQuestion: true, signal }),
        // A limited caller's check has its subaccount's records already.
        isLimited ? undefined : get<SuppressionPage>(scoped, { signal }),
      ]);
      return [...(check.data[0]?.suppressions ?? []), ...(others?.data ?? [])];
    },
    // What it says is acted on, so an earlier answer will not do.
    gcTime: 0,
    ...options,
  });
}
