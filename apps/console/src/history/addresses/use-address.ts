import type { UseQueryResult } from '@tanstack/react-query';
import { useGet } from '../../api/queries';
import type { Address } from '../../api/types';
import { path } from '../../api/url';

export const addressLink = (address: string): string => path`/addresses/${address}`;

/** The server takes the address out of whatever clings to it. */
export function useAddress(paste: string | undefined): UseQueryResult<Address> {
  return useGet<Address>(path`/v1/email/addresses/${paste ?? ''}`, {}, { enabled: !!paste });
}
