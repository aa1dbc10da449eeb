import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE } from '../../api/queries';
import type { Suppression } from '../../api/types';
import { REASONS } from '../../suppressions/reasons';
import { isDomain } from '../../suppressions/record';
import { blockedBy, useCovering } from '../../suppressions/standing';
import { Button } from '../../ui/button';
import { Notice } from '../../ui/notice';
import { addressLink } from './address-link';

interface StandingProps {
  address: string;
  /** For what may be no one's address, of which nothing is to be promised. */
  onlyIfSuppressed?: boolean;
}

/** A log also has bare user names, and worse, which the list cannot hold. */
export const canBeSuppressed = (address: string): boolean =>
  /^(?:"[^"]*"|[^\s<>]+)@[^\s<>@]+\.[^\s<>@]+$/.test(address);

/** Says whether mail may go to an address now. */
export function Standing(props: StandingProps): ReactNode {
  if (canBeSuppressed(props.address)) return <Checked {...props} />;
  return <Link to={addressLink(props.address)}>All mail to this address</Link>;
}

interface CheckFailedProps {
  address: string;
  check: Pick<UseQueryResult, 'error' | 'isFetching'> & { refetch(): unknown };
}

/** Silence would be taken for a yes, so a failure is told. */
export function CheckFailed({ address, check }: CheckFailedProps): ReactNode {
  return (
    <Notice tone="wait" role="alert">
      <span>
        Whether <bdi>{address}</bdi> is suppressed could not be checked. {check.error?.message}
      </span>
      <Button isBusy={check.isFetching} onClick={() => void check.refetch()}>
        Check again
      </Button>
    </Notice>
  );
}

export function Checking(): ReactNode {
  return <Notice tone="plain">Checking whether this address is suppressed…</Notice>;
}

function Checked({ address, onlyIfSuppressed }: StandingProps): ReactNode {
  const check = useCovering(address, LIVE);
  const { data: records } = check;
  if (check.error) return <CheckFailed address={address} check={check} />;
  if (onlyIfSuppressed && !records?.length) return null;
  if (!records) return <Checking />;
  const blocked = blockedBy(records);
  return (
    <Notice tone={blocked ? (blocked === 'all' ? 'bad' : 'wait') : 'plain'} role="status">
      <span>
        <bdi>{address}</bdi> is {blocked ? 'suppressed' : 'not suppressed'}
        {blocked && ` for ${blocked === 'all' ? 'all' : 'marketing'} mail: ${reasonsOf(records)}`}.
      </span>
      <Link to={addressLink(address)}>
        {blocked ? 'See why, and all its mail' : 'All mail to this address'}
      </Link>
    </Notice>
  );
}

function reasonsOf(records: Suppression[]): string {
  const reasonOf = ({ reason, email }: Suppression): string =>
    REASONS[reason].look[0].toLowerCase() + (isDomain(email) ? ', for its whole domain' : '');
  return records.map(reasonOf).join('; ');
}
