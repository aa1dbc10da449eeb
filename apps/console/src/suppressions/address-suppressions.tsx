import type { ReactNode } from 'react';
import type { Suppression } from '../api/types';
import { Notice } from '../ui/notice';
import { Table } from '../ui/table';
import { isDomain } from './record';
import { recordColumns } from './record-columns';
import { blockedBy } from './standing';

const COLUMNS = recordColumns('Record', ({ email }) => (
  <strong>{isDomain(email) ? "Its domain's record" : 'Its own record'}</strong>
));

interface Props {
  address: string;
  /** All the records that cover it. */
  suppressions: Suppression[];
}

/** Whether mail may go to an address, and the records that stand in its way. */
export function AddressSuppressions({ address, suppressions }: Props): ReactNode {
  const blocked = blockedBy(suppressions);
  if (!blocked) {
    return (
      <Notice tone="plain" role="status">
        This address is not suppressed. Mail can be sent to it.
      </Notice>
    );
  }
  return (
    <div className="card">
      <Notice tone={blocked === 'all' ? 'bad' : 'wait'} role="status">
        {blocked === 'all'
          ? 'This address is suppressed. All mail to it is blocked.'
          : 'This address is suppressed for marketing mail. Transactional mail can be sent to it.'}
      </Notice>
      <Table
        label={`Suppressions of ${address}`}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        rows={suppressions}
      />
    </div>
  );
}
