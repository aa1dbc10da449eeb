import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { LIVE } from '../../api/queries';
import type { BlockingRecord } from '../../api/types';
import { useSession } from '../../session/session';
import { REASONS } from '../../suppressions/reasons';
import { isDomain } from '../../suppressions/record';
import {
  blockedBy,
  holdingFor,
  subaccountOf,
  subaccountsIn,
  useCovering,
} from '../../suppressions/standing';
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
  const { subaccount_id } = useSession().caller;
  const { data: records } = check;
  if (check.error) return <CheckFailed address={address} check={check} />;
  if (onlyIfSuppressed && !records?.length) return null;
  if (!records) return <Checking />;
  const blocked = blockedBy(holdingFor(records, subaccount_id));
  const isListed = records.length > 0;
  return (
    <Notice tone={isListed ? (blocked === 'all' ? 'bad' : 'wait') : 'plain'} role="status">
      <span>
        <bdi>{address}</bdi> is {isListed ? 'suppressed' : 'not suppressed'}
        {isListed && !blocked && ` only for ${subaccountsIn(records)}`}
        {blocked && ` for ${blocked === 'all' ? 'all' : 'marketing'} mail: ${reasonsOf(records)}`}.
      </span>
      <Link to={addressLink(address)}>
        {isListed ? 'See why, and all its mail' : 'All mail to this address'}
      </Link>
    </Notice>
  );
}

function reasonsOf(records: BlockingRecord[]): string {
  const reasonOf = (record: BlockingRecord): string => {
    const subaccount = subaccountOf(record);
    return [
      REASONS[record.reason].look[0].toLowerCase(),
      isDomain(record.email) && 'for its whole domain',
      subaccount && `only for ${subaccount}`,
    ]
      .filter(Boolean)
      .join(', ');
  };
  return records.map(reasonOf).join('; ');
}
