import type { ReactNode } from 'react';
import { hasStatus } from '../../api/failure';
import { Standing, SuppressionNotice } from '../addresses/suppression-notice';
import { UnsentMail } from '../addresses/unsent-mail';
import { useAddress } from '../addresses/use-address';
import type { Criteria } from './criteria';
import { addressIn } from './pastes';
import type { Found } from './use-recipients';

/** What else there is to know of the person whom a search names, or to whom all its results went. */
export function People({ criteria, found }: { criteria: Criteria; found?: Found }): ReactNode {
  const paste = criteria.filters.address?.[0] ?? addressIn(criteria.q ?? '');
  const named = useAddress(paste);
  if (!found || named.isLoading) return null;

  const { data: person, error } = named;
  const recipients = [...new Set(found.rows.map(({ recipient }) => recipient.toLowerCase()))];
  const [sole] =
    criteria.q && recipients.length === 1 && found.rows.length === found.total ? recipients : [];
  // A sender, a Message-ID or the end of an address looks like an address too.
  const isPerson = person
    ? person.counts.total > 0 || person.suppressions.length > 0 || found.total === 0
    : !!error && !hasStatus(error, 404, 422);
  const address = person?.address ?? paste ?? '';

  return (
    <>
      {isPerson && (
        <SuppressionNotice address={address} check={{ ...named, data: person?.suppressions }} />
      )}
      {sole && !(isPerson && address.toLowerCase() === sole) && <Standing address={sole} />}
      {person && criteria.show === 'all' && <UnsentMail address={person.address} />}
    </>
  );
}
