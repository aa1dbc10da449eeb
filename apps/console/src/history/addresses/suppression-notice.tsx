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
import { addressLink } from './use-address';

interface SuppressionNoticeProps {
  address: string;
  check: Pick<UseQueryResult<Suppression[]>, 'data' | 'error' | 'isFetching'> & {
    refetch(): unknown;
  };
}

/** Says whether mail may go to an address. Silence would be taken for a yes, so a failure is told. */
export function SuppressionNotice({ address, check }: SuppressionNoticeProps): ReactNode {
  const { data: records, error } = check;
  if (error) {
    return (
      <Notice tone="wait" role="alert">
        <span>
          Whether <bdi>{address}</bdi> is suppressed could not be checked. {error.message}
        </span>
        <Button isBusy={check.isFetching} onClick={() => void check.refetch()}>
          Check again
        </Button>
      </Notice>
    );
  }
  if (!records) {
    return <Notice tone="plain">Checking whether this address is suppressed…</Notice>;
  }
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

export function Standing({ address }: { address: string }): ReactNode {
  // A log also has bare user names, and worse, which the list cannot hold.
  if (/^[^\s<>]+@[^\s<>@]+$/.test(address)) return <Checked address={address} />;
  return <Link to={addressLink(address)}>All mail to this address</Link>;
}

function Checked({ address }: { address: string }): ReactNode {
  return <SuppressionNotice address={address} check={useCovering(address, LIVE)} />;
}
