import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { post } from '../api/request';
import type { CheckAnswer, Suppression } from '../api/types';

/** Which mail some records stop between them, if any. */
export function blockedBy(records: Suppression[]): Suppression['applies_to'] | undefined {
  return (records.find(({ applies_to }) => applies_to === 'all') ?? records[0])?.applies_to;
}

/** The records that cover an address now: its own, then its domain's. */
export function useCovering(
  address: string,
  options?: { refetchInterval: number },
): UseQueryResult<Suppression[]> {
  return useQuery({
    queryKey: ['covering', address],
    queryFn: async ({ signal }) => {
      const { data } = await post<CheckAnswer>(
        '/v1/email/suppressions/check',
        { emails: [address] },
        { isQuestion: true, signal },
      );
      return data[0]?.suppressions ?? [];
    },
    // What it says is acted on, so an earlier answer will not do.
    gcTime: 0,
    ...options,
  });
}
