import type { ReactNode } from 'react';
import { hasStatus } from '../../api/failure';
import { useGet } from '../../api/queries';
import type { PastedAddresses } from '../../api/types';
import { CheckFailed, Standing } from '../addresses/suppression-notice';
import { UnsentMail } from '../addresses/unsent-mail';
import { isNarrowed, type Criteria } from './criteria';
import { OnlyLonger } from './only-longer';
import type { Found } from './use-recipients';

interface PeopleProps {
  criteria: Criteria;
  found?: Found;
  hasFailed: boolean;
}

/** What else there is to know of the people whom a search names, or to whom all its results went. */
export function People({ criteria, found, hasFailed }: PeopleProps): ReactNode {
  const paste = criteria.filters.address?.[0] ?? criteria.q ?? '';
  const pasted = useGet<PastedAddresses>(
    '/v1/email/addresses',
    { q: paste },
    { enabled: /@|%40/.test(paste) },
  );
  if (pasted.isLoading) return null;

  const named = pasted.data?.data.map(({ address }) => address) ?? [];
  const rows = found?.rows ?? [];
  const recipients = [...new Set(rows.map(({ recipient }) => recipient.toLowerCase()))];
  const aliases = rows.flatMap(({ original_recipient: alias }) => alias?.toLowerCase() ?? []);
  const known = [...recipients, ...aliases];
  const isSole = criteria.q && recipients.length === 1 && rows.length === found?.total;
  // The server names an address with its domain in ASCII, and a row has it as it was logged.
  const isNamed = named.some((address) => address.includes('xn--'));
  const sole = isSole && !isNamed ? recipients : [];
  const isOnlyPart = (address: string): boolean =>
    !known.includes(address) && known.some((each) => each.includes(address));

  // A sender, a Message-ID or the end of an address looks like an address too.
  const isPerson = (address: string): boolean => {
    if (criteria.filters.address || known.includes(address)) return true;
    if (!found) return hasFailed;
    if (isOnlyPart(address)) return false;
    return named.length > 1 || (found.total === 0 && !isNarrowed(criteria));
  };

  return (
    <>
      {pasted.error && !pasted.data && !hasStatus(pasted.error, 422) && (
        <CheckFailed address={paste} check={pasted} />
      )}
      {named.filter(isOnlyPart).map((address) => (
        <OnlyLonger key={address} address={address} />
      ))}
      {[...new Set([...named, ...sole])].map((address) => (
        <Standing key={address} address={address} onlyIfSuppressed={!isPerson(address)} />
      ))}
      {named[0] && named.length === 1 && criteria.show === 'all' && (
        <UnsentMail address={named[0]} />
      )}
    </>
  );
}
