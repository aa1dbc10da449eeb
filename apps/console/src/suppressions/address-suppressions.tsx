import type { ReactNode } from 'react';
import type { Suppression } from '../api/types';
import { Badge } from '../ui/badge';
import { Notice } from '../ui/notice';
import { Table, type Column } from '../ui/table';
import { Time } from '../ui/text';
import { REASONS } from './reasons';
import { isDomain, Terms, Why } from './record';
import { RemoveSuppression } from './remove-suppression';
import { blockedBy } from './standing';

const COLUMNS: Column<Suppression>[] = [
  { label: 'Reason', cell: ({ reason }) => <Badge look={REASONS[reason].look} /> },
  {
    label: 'Record',
    kind: 'main',
    cell: (record) => (
      <>
        <strong>{isDomain(record.email) ? "Its domain's record" : 'Its own record'}</strong>
        <small>
          <Terms record={record} />
        </small>
      </>
    ),
  },
  { label: 'Why', kind: 'text', cell: (record) => <Why record={record} /> },
  { label: 'Since', cell: ({ created_at }) => <Time at={created_at} /> },
  { label: 'Actions', kind: 'actions', cell: (record) => <RemoveSuppression record={record} /> },
];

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
